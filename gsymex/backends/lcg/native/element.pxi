@cython.final
@cython.no_gc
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
            solver.wake_on_bounds(self.entries[position], self, 0)
        solver.wake_on_bounds(self.result, self, 0)
        self.attach(solver)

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
            least = min(least, solver.lower(entry))
            solver.because.assign(1, solver.lower_literal(result))
            if solver.upper(entry) < solver.lower(result):
                solver.note(solver.upper_literal(entry))
                if not solver.imply(literal ^ 1):
                    return False
            elif solver.holds(literal):
                solver.note(literal)
                if not solver.raise_to(entry, solver.lower(result)):
                    return False
        solver.because.clear()
        for position in range(self.literals.size() if least > solver.lower(result) else 0):
            literal = self.literals[position]
            solver.note(literal ^ 1 if solver.fails(literal) else solver.lower_literal(self.entry(position, mirrored)))
        return solver.raise_to(result, least)
