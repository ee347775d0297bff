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
