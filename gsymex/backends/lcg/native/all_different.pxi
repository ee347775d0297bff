# Propagators for disequality, among many views and between two.

@cython.final
cdef class AllDifferentByValue(Propagator):
    """Takes each fixed value from the other views."""

    cdef vector[View] views
    # For each view, whether its value has been taken from the others.
    cdef vector[Long] is_done

    def __init__(self, Propagation solver, views):
        cdef int position
        self.views = to_views(views)
        self.is_done.resize(self.views.size(), 0)
        for position in range(self.views.size()):
            solver.wake_on_bounds(self.views[position], self, position)
        self.attach(solver, CHEAP, self.views.size())

    cdef bint wakeup(self, int position) noexcept:
        return self.solver.is_fixed(self.views[position])

    cdef bint propagate(self) noexcept:
        cdef int position
        for position in range(self.views.size()):
            if not self.is_done[position] and self.solver.is_fixed(self.views[position]):
                self.solver.save(&self.is_done[position], 1)
                if not self.take_from_others(position):
                    return False
        return True

    cdef bint take_from_others(self, int position) noexcept:
        cdef Propagation solver = self.solver
        cdef Value value = solver.lower(self.views[position])
        cdef int other, literal
        cdef View view
        solver.reason.clear()
        solver.add_value_reason(self.views[position])
        for other in range(self.views.size()):
            view = self.views[other]
            if other != position and solver.lower(view) <= value <= solver.upper(view):
                literal = solver.equals(view, value)
                if literal == NO_LITERAL:
                    solver.add_bounds_reason(view)
                if not solver.imply(FALSE if literal == NO_LITERAL else literal ^ 1):
                    return False
        return True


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

    cdef bint wakeup(self, int data) noexcept:
        return self.solver.is_fixed(self.left) or self.solver.is_fixed(self.right)

    cdef bint propagate(self) noexcept:
        return self.take(self.left, self.right) and self.take(self.right, self.left)

    cdef bint take(self, View fixed, View other) noexcept:
        cdef Propagation solver = self.solver
        cdef Value value = solver.lower(fixed)
        if not (solver.is_fixed(fixed) and solver.lower(other) <= value <= solver.upper(other)):
            return True
        solver.reason.clear()
        solver.add_value_reason(fixed)
        if solver.is_fixed(other):
            solver.add_value_reason(other)
            return solver.imply(self.condition ^ 1)
        solver.add_reason(self.condition)
        return not solver.holds(self.condition) or solver.imply(solver.equals(other, value) ^ 1)
