@cython.final
@cython.no_gc
cdef class PseudoBoolean(Propagator):
    """The weights of the true literals add up to at least a bound. Weights are positive, descending and 64-bit."""

    cdef vector[int] literals
    cdef vector[Long] weights
    # How much weight may still be lost.
    cdef Long slack, first_slack

    def __init__(self, Propagation solver, weights, literals, Long bound):
        cdef int position
        self.literals, self.weights = literals, weights
        self.slack = self.first_slack = sum(weights) - bound
        for position in range(self.literals.size()):
            solver.wake_on(self.literals[position] ^ 1, self, position)
            # A literal that is false but still on its way along the trail will be noticed.
            if solver.fails(self.literals[position]):
                if solver.assignments[self.literals[position] >> 1].position < solver.head:
                    self.slack -= self.weights[position]
        self.attach(solver)

    cdef bint notice(self, int position) noexcept:
        self.solver.save(&self.slack, self.slack - self.weights[position])
        return self.slack < self.weights[0]

    cdef bint propagate(self) noexcept:
        cdef int position, literal
        cdef Propagation solver = self.solver
        if self.slack < 0:
            self.explain(FALSE, &solver.because)
            return solver.imply(FALSE)
        for position in range(self.literals.size()):
            if self.weights[position] <= self.slack:
                break
            literal = self.literals[position]
            if solver.truth[literal] == 0:
                solver.assign(literal, DEFERRED, self.number)
                if solver.log is not None:
                    solver.because.clear()
                    self.explain(literal, &solver.because)
                    solver.record(literal, &solver.because)
        return True

    cdef void explain(self, int literal, vector[int]* antecedents) noexcept:
        """Heavy literals first, until enough weight is lost."""
        cdef Propagation solver = self.solver
        cdef int position, before = solver.trail.size()
        cdef Long slack = self.first_slack
        if literal != FALSE:
            before = solver.assignments[literal >> 1].position
            for position in range(self.literals.size()):
                if self.literals[position] == literal:
                    slack -= self.weights[position]
                    break
        for position in range(self.literals.size()):
            if slack < 0:
                break
            if solver.fails(self.literals[position]):
                if solver.assignments[self.literals[position] >> 1].position < before:
                    antecedents.push_back(self.literals[position] ^ 1)
                    slack -= self.weights[position]
