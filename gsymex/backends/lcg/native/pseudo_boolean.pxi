@cython.final
cdef class PseudoBoolean(Propagator):
    """The weights of the true literals add up to at least a bound. Weights are positive, descending and 64-bit."""

    cdef vector[int] literals
    cdef vector[Long] weights
    # How much weight may still be lost, and how much before any literal was false.
    cdef Long slack, first_slack

    def arguments(self):
        """For the checker."""
        return self.weights, self.literals, sum(self.weights) - self.first_slack

    cdef void start(self, Propagation solver, Long bound):
        cdef int position
        self.first_slack = -bound
        for position in range(self.weights.size()):
            self.first_slack += self.weights[position]
        self.slack = self.first_slack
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
            self.explain(FALSE, -1, solver.trail.size(), &solver.because)
            return solver.imply(FALSE)
        for position in range(self.literals.size()):
            if self.weights[position] <= self.slack:
                break
            literal = self.literals[position]
            if solver.truth[literal] == 0:
                solver.defer(literal, self, position)
        return True

    cdef void explain(self, int literal, int cue, int before, vector[int]* antecedents) noexcept:
        """Heavy literals first, until enough weight is lost. The cue is the literal's position, or -1."""
        cdef Propagation solver = self.solver
        cdef int position
        cdef Long slack = self.first_slack - (self.weights[cue] if cue >= 0 else 0)
        for position in range(self.literals.size()):
            if slack < 0:
                break
            if solver.fails(self.literals[position]):
                if solver.assignments[self.literals[position] >> 1].position < before:
                    antecedents.push_back(self.literals[position] ^ 1)
                    slack -= self.weights[position]
