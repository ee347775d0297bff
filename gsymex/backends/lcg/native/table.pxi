@cython.final
cdef class Table(Propagator):
    """All literals of some row hold. A literal that is in no possible row is false."""

    cdef vector[vector[int]] rows
    # The distinct literals, the rows of each, and the one among those that was last found possible.
    cdef vector[int] literals, residues
    cdef vector[vector[int]] rows_of

    def __init__(self, Propagation solver, rows, rows_of):
        cdef int literal
        self.rows, self.literals, self.rows_of = rows, list(rows_of), list(rows_of.values())
        self.residues.resize(self.literals.size(), 0)
        for literal in self.literals:
            solver.wake_on(literal ^ 1, self, 0)
        self.attach(solver, LINEAR_TIME, self.literals.size())

    cdef int obstacle(self, int row) noexcept:
        cdef int literal
        for literal in self.rows[row]:
            if self.solver.fails(literal):
                return literal
        return NO_LITERAL

    cdef bint propagate(self) noexcept:
        cdef Propagation solver = self.solver
        cdef int position, step, place, count, literal
        for position in range(self.literals.size()):
            if solver.fails(self.literals[position]):
                continue
            solver.because.clear()
            count = self.rows_of[position].size()
            if count and self.obstacle(self.rows_of[position][self.residues[position]]) == NO_LITERAL:
                continue
            for step in range(count):
                place = (self.residues[position] + step) % count
                literal = self.obstacle(self.rows_of[position][place])
                if literal == NO_LITERAL:
                    self.residues[position] = place
                    break
                solver.note(literal ^ 1)
            else:
                if not solver.imply(self.literals[position] ^ 1):
                    return False
        return True
