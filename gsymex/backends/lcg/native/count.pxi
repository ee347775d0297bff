@cython.final
@cython.no_gc
cdef class Count(Propagator):
    """The result is the number of true literals. Several on one list of variables make a global cardinality."""

    cdef vector[int] literals
    cdef View result

    def __init__(self, Propagation solver, literals, result):
        cdef int literal
        self.literals, self.result = literals, to_view(result)
        for literal in self.literals:
            solver.wake_on(literal, self, 0)
            solver.wake_on(literal ^ 1, self, 0)
        solver.wake_on_bounds(self.result, self, 0)
        self.attach(solver)

    cdef bint propagate(self) noexcept:
        cdef View others = negated(self.result)
        others.offset += self.literals.size()
        return self.bound(self.result, 0) and self.bound(others, 1)

    cdef bint bound(self, View count, int sign) noexcept:
        """The count is at least the number of literals that hold with this sign; at its limit, no more may."""
        cdef Propagation solver = self.solver
        cdef int literal, holding = 0
        solver.because.clear()
        for literal in self.literals:
            if solver.holds(literal ^ sign):
                holding += 1
                solver.note(literal ^ sign)
        if not solver.raise_to(count, holding):
            return False
        if solver.upper(count) == holding:
            solver.note(solver.upper_literal(count))
            for literal in self.literals:
                if solver.truth[literal] == 0:
                    solver.imply(literal ^ sign ^ 1)
        return True
