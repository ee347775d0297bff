@cython.final
@cython.no_gc
cdef class Linear(Propagator):
    """If the condition holds, the sum of views with positive weights is at least a bound."""

    cdef int condition
    cdef vector[View] views
    cdef vector[Value] weights
    cdef Value bound

    def __init__(self, Propagation solver, int condition, weights, views, bound):
        cdef View view
        self.condition, self.views, self.bound = condition, to_views(views), to_value(bound)
        for weight in weights:
            self.weights.push_back(to_value(weight))
        for view in self.views:
            solver.wake_on_lower(negated(view), self, 0)
        solver.wake_on(condition, self, 0)
        self.attach(solver)

    cdef bint notice(self, int data) noexcept:
        return not self.solver.fails(self.condition)

    cdef bint propagate(self) noexcept:
        cdef Propagation solver = self.solver
        cdef int position
        cdef View view
        cdef Value slack = -self.bound
        for position in range(self.views.size()):
            slack += self.weights[position] * solver.upper(self.views[position])
        if slack < 0:
            self.note_uppers(-1, -slack - 1)
            return solver.imply(self.condition ^ 1)
        for position in range(self.views.size() if solver.holds(self.condition) else 0):
            view = self.views[position]
            if self.weights[position] * (solver.upper(view) - solver.lower(view)) > slack:
                self.note_uppers(position, self.weights[position] - 1 - slack % self.weights[position])
                solver.note(self.condition)
                if not solver.raise_to(view, solver.upper(view) - slack / self.weights[position]):
                    return False
        return True

    cdef void note_uppers(self, int skipped, Value spare) noexcept:
        """The other upper bounds, without those that lose no more in all than can be spared."""
        cdef Propagation solver = self.solver
        cdef int position
        cdef Integer* integer
        cdef View view
        cdef Value lost
        solver.because.clear()
        for position in range(<int>self.views.size() - 1 if solver.explains() else -1, -1, -1):
            view = self.views[position]
            integer = &solver.integers[view.side >> 1]
            lost = view.offset + (-integer.least if view.side & 1 else integer.greatest) - solver.upper(view)
            lost *= self.weights[position]
            if position != skipped and lost > spare:
                solver.note(solver.upper_literal(view))
            elif position != skipped:
                spare -= lost
