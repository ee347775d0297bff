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
            if solver.upper(view) > solver.upper(result) and not solver.pass_on(negated(result), negated(view), TRUE):
                return False
        if not solver.pass_on(self.views[highest], result, TRUE):
            return False
        for position in range(self.views.size()):
            greatest = max(greatest, solver.upper(self.views[position]))
            if solver.upper(self.views[position]) >= solver.lower(result):
                contenders, contender = contenders + 1, position
        if greatest < solver.upper(result):
            solver.because.clear()
            for view in self.views:
                solver.note_at_most(view, greatest)
            if not solver.lower_to(result, greatest):
                return False
        if contenders != 1 or solver.lower(self.views[contender]) >= solver.lower(result):
            return True
        solver.because.assign(1, solver.lower_literal(result))
        for position in range(self.views.size()):
            if position != contender:
                solver.note_at_most(self.views[position], solver.lower(result) - 1)
        return solver.raise_to(self.views[contender], solver.lower(result))
