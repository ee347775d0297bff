# Tables of literals: the propagator, and the encodings into clauses.

@cython.final
cdef class TableResidues(Propagator):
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
            solver.reason.clear()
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
                solver.add_reason(literal ^ 1)
            else:
                if not solver.imply(self.literals[position] ^ 1):
                    return False
        return True


# Encodings with a clause for each value or each row, which would take long to state from Python. All are for level 0.


def add_conjunction(Engine solver, inputs):
    """Gives a new literal that holds just when all these do."""
    cdef vector[int] clause = inputs
    cdef int position, output = solver.add_variable(True)
    for position in range(clause.size()):
        solver.add_short(output ^ 1, clause[position], FALSE)
        clause[position] ^= 1
    solver.incoming = clause
    solver.incoming.push_back(output)
    solver.add_incoming()
    return output


def add_differing(Engine solver, int condition, left, right):
    """If the condition holds, two views with few values in common differ."""
    cdef View first = to_view(left), second = to_view(right)
    cdef Value value = max(solver.lower(first), solver.lower(second))
    while value <= min(solver.upper(first), solver.upper(second)):
        solver.add_short(condition ^ 1, solver.root_equals(first, value) ^ 1, solver.root_equals(second, value) ^ 1)
        value += 1


def add_following(Engine solver, int condition, left, right):
    """If the condition holds, the right view takes each of the left one's few values just when that does."""
    cdef View first = to_view(left), second = to_view(right)
    cdef Value value = solver.lower(first)
    cdef int cause, effect
    while value <= solver.upper(first):
        cause = solver.root_equals(first, value)
        effect = solver.root_equals(second, value)
        solver.add_short(condition ^ 1, cause ^ 1, effect)
        solver.add_short(condition ^ 1, cause, effect ^ 1)
        value += 1


def add_rows(Engine solver, columns):
    """Some row holds, and each literal needs a row that has it. A column has the literal of its value in each row.

    No two rows are equal. With two columns the other value stands for the row; with more, each row gets a literal.
    """
    cdef vector[vector[int]] cells = columns
    cdef vector[int] rows
    # A literal in the upper half, and one that supports it in the lower.
    cdef vector[Long] supports
    cdef int row, column, width = cells.size(), height = cells[0].size()
    for row in range(0 if width == 2 else height):
        rows.push_back(solver.add_variable(True))
        for column in range(width):
            solver.add_short(rows[row] ^ 1, cells[column][row], FALSE)
    for column in range(width):
        supports.clear()
        for row in range(height):
            supports.push_back(<Long>cells[column][row] << 32 | (cells[1 - column][row] if width == 2 else rows[row]))
        sort(supports.begin(), supports.end())
        solver.incoming.clear()
        for row in range(height):
            solver.incoming.push_back(<int>supports[row])
            if row + 1 == height or supports[row + 1] >> 32 != supports[row] >> 32:
                solver.incoming.push_back(<int>(supports[row] >> 32) ^ 1)
                solver.add_incoming()
                solver.incoming.clear()
