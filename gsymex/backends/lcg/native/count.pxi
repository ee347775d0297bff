@cython.final
cdef class Count(Propagator):
    """The result is the number of true literals. Several on one list of variables make a global cardinality."""

    cdef vector[int] literals
    cdef View result
    # How many of the literals have been noticed to be true, and to be false.
    cdef Long counts[2]

    def __init__(self, Propagation solver, literals, result):
        cdef int literal, sign
        self.literals, self.result = literals, to_view(result)
        for literal in self.literals:
            for sign in range(2):
                solver.wake_on(literal ^ sign, self, sign)
                # One that is still on its way along the trail will be noticed.
                if solver.holds(literal ^ sign) and solver.assignments[literal >> 1].position < solver.head:
                    self.counts[sign] += 1
        solver.wake_on_bounds(self.result, self, -1)
        self.attach(solver, LINEAR_TIME, 1 + self.literals.size() // 4)

    cdef inline View counted(self, int sign) noexcept:
        """The number of true literals, or of false ones."""
        return View(self.result.side ^ 1, <Value>self.literals.size() - self.result.offset) if sign else self.result

    cdef inline bint has_news(self, int sign) noexcept:
        if self.counts[sign] > self.solver.lower(self.counted(sign)):
            return True
        cdef bint has_open = self.counts[0] + self.counts[1] < <Long>self.literals.size()
        return has_open and self.counts[sign] == self.solver.upper(self.counted(sign))

    cdef bint notice(self, int sign) noexcept:
        if sign >= 0:
            self.solver.save(&self.counts[sign], self.counts[sign] + 1)
        return self.has_news(0) or self.has_news(1)

    cdef bint propagate(self) noexcept:
        return (not self.has_news(0) or self.bound(0)) and (not self.has_news(1) or self.bound(1))

    cdef bint bound(self, int sign) noexcept:
        """The count is at least the number of literals that hold with this sign; at its limit, no more may."""
        cdef Propagation solver = self.solver
        cdef View count = self.counted(sign)
        cdef int literal, holding = 0, first = NO_LITERAL
        solver.because.clear()
        for literal in self.literals:
            if solver.holds(literal ^ sign) and holding <= solver.upper(count):
                holding += 1
                solver.note(literal ^ sign)
        if not solver.raise_to(count, holding):
            return False
        if solver.upper(count) == holding:
            solver.note(solver.upper_literal(count))
            for literal in self.literals:
                if solver.truth[literal] == 0 and first == NO_LITERAL:
                    first = literal
                    solver.imply(literal ^ sign ^ 1)
                elif solver.truth[literal] == 0:
                    solver.imply_alike(literal ^ sign ^ 1, first)
        return True
