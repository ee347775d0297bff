cdef struct Range:
    Value lo
    Value hi


cdef inline void widen(Range* span, Value lo, Value hi, bint is_first) noexcept:
    span.lo = lo if is_first else min(span.lo, lo)
    span.hi = hi if is_first else max(span.hi, hi)


cdef class Arithmetic(Propagator):
    """A function of two views that is bounded by its values at the corners."""

    cdef View left, right, result

    def __init__(self, Propagation solver, left, right, result):
        self.left, self.right, self.result = to_view(left), to_view(right), to_view(result)
        solver.wake_on_bounds(self.left, self, 0)
        solver.wake_on_bounds(self.right, self, 0)
        solver.wake_on_bounds(self.result, self, 0)
        self.attach(solver)

    cdef inline Value end(self, View view, int which) noexcept:
        return self.solver.upper(view) if which else self.solver.lower(view)

    cdef bint confine(self, View view, Range span, View first, View second) noexcept:
        """The bounds of the other two explain it."""
        self.solver.because.clear()
        self.solver.note_bounds(first)
        self.solver.note_bounds(second)
        return self.solver.raise_to(view, span.lo) and self.solver.lower_to(view, span.hi)


@cython.final
cdef class Product(Arithmetic):
    cdef bint propagate(self) noexcept:
        cdef Range span
        cdef int corner
        cdef Value value
        for corner in range(4):
            value = self.end(self.left, corner & 1) * self.end(self.right, corner >> 1)
            widen(&span, value, value, corner == 0)
        return (
            self.confine(self.result, span, self.left, self.right)
            and self.divide_out(self.left, self.right)
            and self.divide_out(self.right, self.left)
        )

    cdef bint divide_out(self, View factor, View other) noexcept:
        cdef Range span
        cdef int corner
        cdef Value dividend, divisor
        if self.end(other, 0) <= 0 <= self.end(other, 1):
            return True
        for corner in range(4):
            dividend, divisor = self.end(self.result, corner & 1), self.end(other, corner >> 1)
            widen(&span, -floor_divide(-dividend, divisor), floor_divide(dividend, divisor), corner == 0)
        return self.confine(factor, span, self.result, other)
