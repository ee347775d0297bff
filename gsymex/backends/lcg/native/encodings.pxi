# Encodings with a clause for each value or each row, which would take long to state from Python. All are for level 0.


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
    cdef sorted_map[int, vector[int]] supports
    cdef pair[int, vector[int]] support
    cdef int row, column, width = cells.size(), height = cells[0].size()
    for row in range(0 if width == 2 else height):
        rows.push_back(solver.add_variable(True))
        for column in range(width):
            solver.add_short(rows[row] ^ 1, cells[column][row], FALSE)
    for column in range(width):
        supports.clear()
        for row in range(height):
            supports[cells[column][row]].push_back(cells[1 - column][row] if width == 2 else rows[row])
        for support in supports:
            solver.incoming = support.second
            solver.incoming.push_back(support.first ^ 1)
            solver.add_incoming()
