@cython.no_gc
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
        self.attach(solver)

    cdef bint propagate(self) noexcept:
        cdef Propagation solver = self.solver
        cdef View view, result = self.result
        cdef int position, contenders = 0, contender = 0
        cdef Value greatest = solver.lower(result) - 1
        for position in range(self.views.size()):
            view = self.views[position]
            solver.because.assign(1, solver.lower_literal(view))
            if not solver.raise_to(result, solver.lower(view)):
                return False
            solver.because.assign(1, solver.upper_literal(result))
            if not solver.lower_to(view, solver.upper(result)):
                return False
        solver.because.clear()
        for position in range(self.views.size()):
            greatest = max(greatest, solver.upper(self.views[position]))
            solver.note(solver.upper_literal(self.views[position]))
            if solver.upper(self.views[position]) >= solver.lower(result):
                contenders, contender = contenders + 1, position
        if not solver.lower_to(result, greatest):
            return False
        if contenders != 1:
            return True
        solver.because.assign(1, solver.lower_literal(result))
        for position in range(self.views.size()):
            if position != contender:
                solver.note(solver.upper_literal(self.views[position]))
        return solver.raise_to(self.views[contender], solver.lower(result))
