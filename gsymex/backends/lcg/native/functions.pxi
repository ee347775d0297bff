# Bounds propagators for the integer functions.

@cython.final
cdef class ElementBounds(Propagator):
    """One of the literals holds, and the result equals the entry of each that does."""

    cdef vector[int] literals
    cdef vector[View] entries
    cdef View result

    def __init__(self, Propagation solver, literals, entries, result):
        cdef int position
        self.literals, self.entries, self.result = literals, to_views(entries), to_view(result)
        for position in range(self.literals.size()):
            solver.wake_on(self.literals[position], self, 0)
            solver.wake_on(self.literals[position] ^ 1, self, 0)
            solver.wake_on_bounds(self.entries[position], self, 0, self.literals[position])
        solver.wake_on_bounds(self.result, self, 0)
        self.attach(solver, LINEAR_TIME, self.literals.size())

    cdef bint propagate(self) noexcept:
        return self.from_below(False) and self.from_below(True)

    cdef inline View entry(self, int position, bint mirrored) noexcept:
        return negated(self.entries[position]) if mirrored else self.entries[position]

    cdef bint from_below(self, bint mirrored) noexcept:
        """What follows from lower bounds; mirrored, from upper ones."""
        cdef Propagation solver = self.solver
        cdef View entry, result = negated(self.result) if mirrored else self.result
        cdef int position, literal
        cdef Value least = solver.upper(result) + 1
        for position in range(self.literals.size()):
            literal, entry = self.literals[position], self.entry(position, mirrored)
            if solver.fails(literal):
                continue
            if solver.upper(entry) < solver.lower(result):
                solver.reason.clear()
                # The entry is often a constant, so it is the result's bound that is weakened.
                solver.add_reason(solver.upper_literal(entry))
                solver.add_min_reason(result, solver.upper(entry) + 1)
                if not solver.imply(literal ^ 1):
                    return False
                continue
            if solver.holds(literal) and not solver.propagate_bound(result, entry, literal):
                return False
            least = min(least, solver.lower(entry))
        if least <= solver.lower(result):
            return True
        for position in range(self.literals.size()):
            if solver.holds(self.literals[position]):
                return solver.propagate_bound(self.entry(position, mirrored), result, self.literals[position])
        solver.reason.clear()
        for position in range(self.literals.size()):
            literal, entry = self.literals[position], self.entry(position, mirrored)
            if solver.lower(entry) >= least:
                solver.add_min_reason(entry, least)
            else:
                solver.add_reason(literal ^ 1)
        return solver.set_min(result, least)


cdef class Maximum(Propagator):
    """The result is the greatest of the views. Over negated views it is a minimum."""

    cdef vector[View] views
    cdef View result

    def __init__(self, Propagation solver, views, result):
        cdef View view
        self.views, self.result = to_views(views), to_view(result)
        for view in self.views:
            solver.wake_on_bounds(view, self, 0)
        solver.wake_on_bounds(self.result, self, 0)
        self.attach(solver, CHEAP if self.views.size() <= 2 else LINEAR_TIME, self.views.size())

    cdef bint propagate(self) noexcept:
        cdef Propagation solver = self.solver
        cdef View view, result = self.result
        cdef int position, contenders = 0, contender = 0, highest = 0
        cdef Value greatest = solver.lower(result) - 1
        for position in range(self.views.size()):
            view = self.views[position]
            if solver.lower(view) > solver.lower(self.views[highest]):
                highest = position
            if solver.upper(view) > solver.upper(result) and not solver.propagate_bound(
                negated(result), negated(view), TRUE
            ):
                return False
        if not solver.propagate_bound(self.views[highest], result, TRUE):
            return False
        for position in range(self.views.size()):
            greatest = max(greatest, solver.upper(self.views[position]))
            if solver.upper(self.views[position]) >= solver.lower(result):
                contenders, contender = contenders + 1, position
        if greatest < solver.upper(result):
            solver.reason.clear()
            for view in self.views:
                solver.add_max_reason(view, greatest)
            if not solver.set_max(result, greatest):
                return False
        if contenders != 1 or solver.lower(self.views[contender]) >= solver.lower(result):
            return True
        solver.reason.assign(1, solver.lower_literal(result))
        for position in range(self.views.size()):
            if position != contender:
                solver.add_max_reason(self.views[position], solver.lower(result) - 1)
        return solver.set_min(self.views[contender], solver.lower(result))


@cython.final
cdef class Absolute(Maximum):
    """The greater of a view and its negation. The result's own bounds keep it from being negative."""

    def __init__(self, Propagation solver, view, result):
        Maximum.__init__(self, solver, [view, (view[0] ^ 1, -view[1])], result)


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
        self.solver.reason.clear()
        self.solver.add_bounds_reason(first)
        self.solver.add_bounds_reason(second)
        return self.solver.set_min(view, span.lo) and self.solver.set_max(view, span.hi)


@cython.final
cdef class ProductBounds(Arithmetic):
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


@cython.final
cdef class Division(Arithmetic):
    """The quotient truncated toward zero, and 0 for a divisor of 0."""

    cdef bint propagate(self) noexcept:
        cdef Range span
        cdef Value divisors[5]
        cdef Value divisor, value, lo, hi
        cdef int corner
        divisors[:] = [self.end(self.right, 0), self.end(self.right, 1), -1, 0, 1]
        for corner in range(10):
            divisor = divisors[corner >> 1]
            if divisors[0] <= divisor <= divisors[1]:
                value = self.end(self.left, corner & 1) / divisor if divisor else 0
                widen(&span, value, value, corner == 0)
        if not self.confine(self.result, span, self.left, self.right):
            return False
        if divisors[0] != divisors[1] or divisors[0] == 0:
            return True
        # With the divisor known, a quotient stands for a run of dividends; 0 for one on each side of zero.
        divisor = max(divisors[0], -divisors[0])
        lo, hi = self.end(self.result, 0), self.end(self.result, 1)
        if divisors[0] < 0:
            lo, hi = -hi, -lo
        span.lo = lo * divisor - (divisor - 1 if lo <= 0 else 0)
        span.hi = hi * divisor + (divisor - 1 if hi >= 0 else 0)
        return self.confine(self.left, span, self.result, self.right)
