# Structural symmetry breaking: a node fails if, up to piecewise symmetry, it extends one that is explored.
#
# A value's signature counts the variables of each class that take it. One assignment dominates another if values can
# be matched, within their classes, so that each signature is at most its match's.


@cython.final
cdef class Signatures:
    """Values are numbered class by class, and `class_ends` says where each class ends."""

    cdef vector[int] class_ends
    cdef int width
    # For each value, a row with its count in each class of variables.
    cdef vector[int] explored, current
    cdef vector[int] match, visited
    cdef int visit

    def __init__(self, class_ends, int variable_classes):
        self.class_ends, self.width = class_ends, variable_classes
        self.match.resize(self.class_ends.back() if self.class_ends.size() else 0)
        self.visited.resize(self.match.size(), 0)
        self.explored.resize(self.match.size() * self.width, 0)
        self.current = self.explored

    def dominates(self, explored, current):
        """For two tables of counts, each flat."""
        self.explored, self.current = explored, current
        return self.is_dominated()

    cdef bint is_dominated(self) noexcept:
        cdef int end, value, start = 0
        for end in self.class_ends:
            for value in range(start, end):
                self.match[value] = -1
            for value in range(start, end):
                self.visit = self.visit % 0x7FFFFFF0 + 1
                if not self.augment(value, start, end):
                    return False
            start = end
        return True

    cdef bint augment(self, int value, int start, int end) noexcept:
        cdef int other, column, is_stealing
        for is_stealing in range(2):
            for other in range(start, end):
                if self.visited[other] == self.visit or (self.match[other] >= 0) != is_stealing:
                    continue
                for column in range(self.width):
                    if self.explored[value * self.width + column] > self.current[other * self.width + column]:
                        break
                else:
                    self.visited[other] = self.visit
                    if not is_stealing or self.augment(self.match[other], start, end):
                        self.match[other] = value
                        return True
        return False


@cython.final
cdef class Dominance(Sbds):
    cdef Signatures signatures
    # The assignments that the symmetry moves, and for each literal its cell in the tables of counts, or -1.
    cdef vector[int] atoms, cells

    def __init__(self, Propagation solver, Signatures signatures, cells):
        self.signatures, self.atoms = signatures, list(cells)
        self.cells.resize(solver.truth.size(), -1)
        for literal, cell in cells.items():
            self.cells[literal] = cell
        Sbds.__init__(self, solver, Symmetries(solver, 0, -1))

    cdef inline int cell_of(self, int literal) noexcept:
        return self.cells[literal] if literal < <int>self.cells.size() else -1

    cdef bint at_fixpoint(self) noexcept:
        cdef Signatures tables = self.signatures
        cdef int literal, number, cell, depth = 0
        tables.explored.assign(tables.explored.size(), 0)
        tables.current = tables.explored
        for literal in self.atoms:
            tables.current[self.cells[literal]] += self.solver.holds(literal)
        for number in range(self.nogood_count):
            while depth < self.nogoods[number].depth:
                cell = self.cell_of(self.solver.decisions[depth])
                depth += 1
                if cell >= 0:
                    tables.explored[cell] += 1
            cell = self.cell_of(self.nogoods[number].literal)
            if cell >= 0:
                tables.explored[cell] += 1
                if tables.is_dominated():
                    self.solver.reason = self.solver.decisions
                    self.solver.running = -1
                    return self.solver.imply(FALSE)
                tables.explored[cell] -= 1
        return True
