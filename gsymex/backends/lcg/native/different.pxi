@cython.final
cdef class Different(Propagator):
    """If the condition holds, two views differ. It is for domains too large to have a clause for each value."""

    cdef int condition
    cdef View left, right

    def __init__(self, Propagation solver, int condition, left, right):
        self.condition, self.left, self.right = condition, to_view(left), to_view(right)
        solver.wake_on_bounds(self.left, self, 0, condition)
        solver.wake_on_bounds(self.right, self, 0, condition)
        if condition != TRUE:
            solver.wake_on(condition, self, 0)
        self.attach(solver)

    cdef bint notice(self, int data) noexcept:
        return self.solver.is_fixed(self.left) or self.solver.is_fixed(self.right)

    cdef bint propagate(self) noexcept:
        return self.take(self.left, self.right) and self.take(self.right, self.left)

    cdef bint take(self, View fixed, View other) noexcept:
        cdef Propagation solver = self.solver
        cdef Value value = solver.lower(fixed)
        if not (solver.is_fixed(fixed) and solver.lower(other) <= value <= solver.upper(other)):
            return True
        solver.because.clear()
        solver.note_value(fixed)
        if solver.is_fixed(other):
            solver.note_value(other)
            return solver.imply(self.condition ^ 1)
        solver.note(self.condition)
        return not solver.holds(self.condition) or solver.imply(solver.equals(other, value) ^ 1)
