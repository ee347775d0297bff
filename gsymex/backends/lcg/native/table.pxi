@cython.final
cdef class Table(Propagator):
    """All literals of some row hold. A literal that is in no possible row is false."""

    # The rows that have no FALSE, one after another.
    cdef vector[int] cells
    cdef int width, height
    # The distinct literals, the rows of each, and the one among those that was last found possible.
    cdef vector[int] literals, residues
    cdef vector[vector[int]] rows_of

    def __init__(self, Propagation solver, given):
        """A column has the literal of its value in each row."""
        cdef vector[vector[int]] columns = given
        cdef sorted_map[int, int] places
        cdef int row, column, literal
        cdef bint is_possible
        self.width = columns.size()
        for row in range(columns[0].size() if self.width else 0):
            is_possible = True
            for column in range(self.width):
                is_possible &= columns[column][row] != FALSE
            for column in range(self.width):
                self.enter(&places, columns[column][row], self.height if is_possible else -1)
                if is_possible:
                    self.cells.push_back(columns[column][row])
            self.height += is_possible
        # TRUE stands for the table as a whole, and has all rows.
        self.enter(&places, TRUE, -1)
        self.rows_of[places[TRUE]] = range(self.height)
        self.residues.resize(self.literals.size(), 0)
        for literal in self.literals:
            solver.wake_on(literal ^ 1, self, 0)
        self.attach(solver, LINEAR_TIME, self.literals.size())

    cdef void enter(self, sorted_map[int, int]* places, int literal, int row) noexcept:
        """The row is -1 if it is not possible."""
        if not places.count(literal):
            places[0][literal] = self.literals.size()
            self.literals.push_back(literal)
            self.rows_of.resize(self.literals.size())
        cdef vector[int]* rows = &self.rows_of[places[0][literal]]
        if row >= 0 and (rows.empty() or rows.back() != row):
            rows.push_back(row)

    def arguments(self):
        """For the checker: the possible rows, and those of each literal."""
        cells = list(self.cells)
        rows = [cells[row * self.width : (row + 1) * self.width] for row in range(self.height)]
        return rows, dict(zip(self.literals, self.rows_of))

    cdef int obstacle(self, int row) noexcept:
        cdef size_t at
        for at in range(<size_t>row * self.width, <size_t>(row + 1) * self.width):
            if self.solver.fails(self.cells[at]):
                return self.cells[at]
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
                solver.work += 1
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
