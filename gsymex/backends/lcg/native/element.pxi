@cython.final
cdef class Element(Propagator):
    """One of the literals holds, and the result equals the entry of each that does."""

    cdef vector[int] literals
    cdef vector[View] entries
    cdef View result

    def __init__(self, Propagation solver, literals, entries, result):
        cdef int position
        self.literals, self.entries, self.result = literals, to_views(entries), to_view(result)
        for position in range(self.literals.size()):
            solver.wake_on(self.literals[position], self, 0)
            solver.wake_on(self.literals[position] ^ 1, self, 0)
            solver.wake_on_bounds(self.entries[position], self, 0, self.literals[position])
        solver.wake_on_bounds(self.result, self, 0)
        self.attach(solver, LINEAR_TIME, self.literals.size())

    cdef bint propagate(self) noexcept:
        return self.from_below(False) and self.from_below(True)

    cdef inline View entry(self, int position, bint mirrored) noexcept:
        return negated(self.entries[position]) if mirrored else self.entries[position]

    cdef bint from_below(self, bint mirrored) noexcept:
        """What follows from lower bounds; mirrored, from upper ones."""
        cdef Propagation solver = self.solver
        cdef View entry, result = negated(self.result) if mirrored else self.result
        cdef int position, literal
        cdef Value least = solver.upper(result) + 1
        for position in range(self.literals.size()):
            literal, entry = self.literals[position], self.entry(position, mirrored)
            if solver.fails(literal):
                continue
            if solver.upper(entry) < solver.lower(result):
                solver.because.clear()
                # The entry is often a constant, so it is the result's bound that is weakened.
                solver.note(solver.upper_literal(entry))
                solver.note_at_least(result, solver.upper(entry) + 1)
                if not solver.imply(literal ^ 1):
                    return False
                continue
            if solver.holds(literal) and not solver.pass_on(result, entry, literal):
                return False
            least = min(least, solver.lower(entry))
        if least <= solver.lower(result):
            return True
        for position in range(self.literals.size()):
            if solver.holds(self.literals[position]):
                return solver.pass_on(self.entry(position, mirrored), result, self.literals[position])
        solver.because.clear()
        for position in range(self.literals.size()):
            literal, entry = self.literals[position], self.entry(position, mirrored)
            if solver.lower(entry) >= least:
                solver.note_at_least(entry, least)
            else:
                solver.note(literal ^ 1)
        return solver.raise_to(result, least)
