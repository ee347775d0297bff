@cython.final
cdef class AllDifferent(Propagator):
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

    cdef bint notice(self, int position) noexcept:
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
        solver.because.clear()
        solver.note_value(self.views[position])
        for other in range(self.views.size()):
            view = self.views[other]
            if other != position and solver.lower(view) <= value <= solver.upper(view):
                literal = solver.equals(view, value)
                if literal == NO_LITERAL:
                    solver.note_bounds(view)
                if not solver.imply(FALSE if literal == NO_LITERAL else literal ^ 1):
                    return False
        return True
