# cython: language_level=3, wraparound=False, cdivision=True
"""Colour refinement: the coarsest partition in which vertices of one cell have equally many neighbours in each."""

from array import array

import cython
from cython.cimports.libc.math import frexp
from cython.cimports.libc.stdlib import qsort

from gsymex.detection.search.adjacency import first_alike, zeros


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _ascending(left: cython.p_const_void, right: cython.p_const_void) -> cython.int:
    difference: cython.longlong = cython.cast(cython.p_longlong, left)[0] - cython.cast(cython.p_longlong, right)[0]
    return (difference > 0) - (difference < 0)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _lowest_bit(word: cython.ulonglong) -> cython.int:
    """A power of two is exact as a double, and its exponent is its bit."""
    power: cython.double = word & (~word + 1)
    exponent: cython.int = 0
    frexp(power, cython.address(exponent))
    return exponent - 1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _paired(first: cython.ulonglong, second: cython.ulonglong) -> cython.ulonglong:
    odd: cython.ulonglong = 0x1E3779B97F4A7C15
    code: cython.ulonglong = ((first << 32 | second) + 1) * odd
    code = (code ^ code >> 32) * odd
    return code ^ code >> 29


@cython.final
@cython.cclass
class Refinement:
    """An equitable partition of a graph, in which vertices can be individualised and that undone.

    Every automorphism keeps each cell, so a cell's size bounds an orbit's.

    Individualising is canonical: for two vertices that an automorphism relates, it gives cells of the same names and
    the same trace.
    """

    _child_starts: cython.int[::1]
    _children: cython.int[::1]
    _parent_starts: cython.int[::1]
    _parents: cython.int[::1]
    # Each point's partner, or -1.
    _partners: cython.int[::1]
    # The vertices cell by cell, and where each stands. A cell is named by where it starts.
    _order: cython.int[::1]
    _position: cython.int[::1]
    _cell: cython.int[::1]
    _end: cython.int[::1]
    # Most vertices of a large graph are soon alone in their cells. A byte for each keeps that test in the cache.
    _is_alone: cython.char[::1]
    # The cells that have yet to split the others.
    _pending: cython.int[::1]
    _pending_count: cython.int
    _is_pending: cython.char[::1]
    # Once vertices are individualised, the first pending cell goes next. That is canonical, and goes through memory
    # in order. They are then kept as bits, under a tree with a bit for each word that is not zero.
    _pending_bits: cython.ulonglong[::1]
    _first_word: cython.int
    # While a cell splits the others: each vertex's neighbours in it, the vertices and cells that have any, and how
    # many of a cell's vertices do.
    _count: cython.int[::1]
    _met: cython.int[::1]
    _met_count: cython.int
    _met_cells: cython.int[::1]
    _met_in_cell: cython.int[::1]
    _keys: cython.longlong[::1]
    # For each split since the start: the cell, and where it ended. A mark is a length of this trail.
    _split_cells: cython.int[::1]
    _split_ends: cython.int[::1]
    _is_started: cython.bint
    mark = cython.declare(cython.int, visibility="readonly")
    # A hash of the splits that the last individualised vertex caused.
    trace = cython.declare(cython.ulonglong, visibility="readonly")
    # What they added to a hash of who is in which cell, in which vertices that are alone have no part.
    drift = cython.declare(cython.ulonglong, visibility="readonly")
    # The vertices and edges visited so far.
    work = cython.declare(cython.longlong, visibility="readonly")
    # The vertex that stood alone at each position when it was last remembered.
    _remembered: cython.int[::1]
    # While a map is tested: each vertex's image less itself, and the number that marks neighbours in `_keys`.
    _shift: cython.int[::1]
    _stamp: cython.longlong

    def __init__(
        self, colours: array, children: tuple, parents: tuple, partners: array, is_acyclic: bool = True
    ) -> None:
        """Unless the graph `is_acyclic`, an automorphism may turn an edge round."""
        size: cython.int = len(colours)
        self._child_starts, self._children = children
        self._parent_starts, self._parents = parents
        self._partners = partners
        self._order, self._position, self._cell, self._end = zeros(size), zeros(size), zeros(size), zeros(size)
        self._pending, self._is_pending, self._keys = zeros(size), zeros(size, "b"), zeros(size, "q")
        self._met, self._met_cells, self._met_in_cell = zeros(size), zeros(size), zeros(size)
        self._count, self._is_alone = zeros(size), zeros(size, "b")
        self._lay_out(first_alike(colours, children if is_acyclic else (zeros(size + 1), zeros(0)), partners))
        self._schedule_splitters()
        self._refine()

    @cython.cfunc
    def _lay_out(self, first: cython.int[::1]) -> cython.void:
        """Make a cell of the vertices that name the same first."""
        vertex: cython.int
        start: cython.int = 0
        for vertex in range(first.shape[0]):
            self._count[first[vertex]] += 1
        for vertex in range(first.shape[0]):
            if first[vertex] == vertex:
                self._cell[vertex] = self._end[start] = start
                self._is_alone[vertex] = self._count[vertex] == 1
                start += self._count[vertex]
                self._count[vertex] = 0
            cell: cython.int = self._cell[first[vertex]]
            self._cell[vertex], self._position[vertex] = cell, self._end[cell]
            self._order[self._end[cell]] = vertex
            self._end[cell] += 1

    @cython.cfunc
    def _schedule_splitters(self) -> cython.void:
        """A cell can split nothing if all of its neighbours are alone."""
        vertex: cython.int
        edge: cython.int
        for vertex in range(self._cell.shape[0]):
            if not self._is_alone[vertex]:
                for edge in range(self._child_starts[vertex], self._child_starts[vertex + 1]):
                    self._schedule(self._cell[self._children[edge]])
                for edge in range(self._parent_starts[vertex], self._parent_starts[vertex + 1]):
                    self._schedule(self._cell[self._parents[edge]])
                if vertex < self._partners.shape[0] and self._partners[vertex] >= 0:
                    self._schedule(self._cell[self._partners[vertex]])

    def cells(self) -> array:
        """Each vertex's cell."""
        result = zeros(self._cell.shape[0])
        view: cython.int[::1] = result
        view[:] = self._cell
        return result

    def movable(self) -> list:
        """The vertices that share their cell, ascending."""
        vertex: cython.int
        found = []
        for vertex in range(self._cell.shape[0]):
            if self._end[self._cell[vertex]] - self._cell[vertex] > 1:
                found.append(vertex)
        return found

    def individualise(self, vertex: cython.int) -> int:
        """Give a vertex a cell of its own, and refine. Returns the size that its cell had."""
        cell: cython.int = self._cell[vertex]
        size: cython.int = self._end[cell] - cell
        self._start()
        self.trace = self.drift = 0
        if size > 1:
            self._place(vertex, cell + size - 1)
            self._split(cell, cell + size - 1)
            self._refine()
        return size

    def set_apart(self, vertices: list) -> None:
        """Give some vertices of one cell a cell of their own, and refine."""
        if not vertices:
            return
        vertex: cython.int = vertices[0]
        cell: cython.int = self._cell[vertex]
        first: cython.int = self._end[cell]
        self._start()
        for vertex in vertices:
            first -= 1
            self._place(vertex, first)
        self._split(cell, first)
        self._refine()

    @cython.cfunc
    def _start(self) -> cython.void:
        """Make room for splits that can be undone."""
        if not self._is_started:
            room = self._cell.shape[0]
            self._split_cells, self._split_ends = zeros(room), zeros(room)
            self._remembered, self._shift = zeros(room), zeros(room)
            while 63 * self._first_word + 1 < room // 64 + 1:
                self._first_word = 64 * self._first_word + 1
            self._pending_bits = zeros(self._first_word + room // 64 + 1, "Q")
            self._is_started = True

    def undo(self, mark: cython.int) -> None:
        """Merge the cells that were split since the mark."""
        index: cython.int
        while self.mark > mark:
            self.mark -= 1
            cell: cython.int = self._split_cells[self.mark]
            self._is_alone[self._order[cell]] = 0
            for index in range(self._end[cell], self._split_ends[self.mark]):
                self._cell[self._order[index]], self._is_alone[self._order[index]] = cell, 0
            self._end[cell] = self._split_ends[self.mark]

    def cell_of(self, vertex: cython.int) -> int:
        return self._cell[vertex]

    def size(self, cell: cython.int) -> int:
        return self._end[cell] - cell

    def members(self, cell: cython.int) -> list:
        """Ascending."""
        index: cython.int
        self.work += self._end[cell] - cell
        found = []
        for index in range(cell, self._end[cell]):
            found.append(self._order[index])
        found.sort()
        return found

    def open_cells_since(self, mark: cython.int, below: cython.int) -> list:
        """The cells made since the mark that hold several vertices, all `below` this one."""
        index: cython.int
        found = []
        for index in range(self._gather_cells(mark, below)):
            if not self._is_alone[self._order[self._met_cells[index]]]:
                found.append(self._met_cells[index])
        return found

    @cython.cfunc
    def _gather_cells(self, mark: cython.int, below: cython.int) -> cython.int:
        """Puts the cells made since the mark in `_met_cells`, and gives their number."""
        step: cython.int
        count: cython.int = 0
        for step in range(mark, self.mark):
            cell: cython.int = self._split_cells[step]
            # A later split may lie within an earlier one, whose walk has covered it.
            while cell < self._split_ends[step] and self._order[cell] < below and not self._met_in_cell[cell]:
                self._met_in_cell[cell], self._met_cells[count] = 1, cell
                count += 1
                cell = self._end[cell]
        for step in range(count):
            self._met_in_cell[self._met_cells[step]] = 0
        self.work += self.mark - mark
        return count

    def remember(self, mark: cython.int) -> None:
        """Note which vertex stands in each cell made since the mark."""
        index: cython.int
        for index in range(self._gather_cells(mark, self._cell.shape[0])):
            self._remembered[self._met_cells[index]] = self._order[self._met_cells[index]]

    def remembered(self, vertex: cython.int) -> int:
        """The vertex that stood where this one now stands alone, or -1."""
        return self._remembered[self._cell[vertex]] if self._is_alone[vertex] else -1

    def automorphism(self, mark: cython.int, names: list) -> dict | None:
        """The map from the remembered vertices to those that have become alone since the mark, if it is one.

        It is given on the first vertices only, by their `names`. The graph must have no partners.
        """
        index: cython.int
        vertex: cython.int
        count: cython.int = 0
        for index in range(self._gather_cells(mark, self._cell.shape[0])):
            cell: cython.int = self._met_cells[index]
            if self._is_alone[self._order[cell]] and self._remembered[cell] != self._order[cell]:
                self._met[count] = self._remembered[cell]
                self._shift[self._met[count]] = self._order[cell] - self._met[count]
                count += 1
        found: dict = {}
        is_kept: cython.bint = True
        for index in range(count):
            vertex = self._met[index]
            image: cython.int = vertex + self._shift[vertex]
            if not self._shift[image] or not self._keeps_edges(vertex, image):
                is_kept = False
                break
            if vertex < len(names):
                found[names[vertex]] = names[image]
        for index in range(count):
            self._shift[self._met[index]] = 0
        return found if is_kept else None

    @cython.cfunc
    def _keeps_edges(self, vertex: cython.int, image: cython.int) -> cython.bint:
        """The two have equally many neighbours, as they shared a cell."""
        edge: cython.int
        self._stamp += 1
        for edge in range(self._child_starts[image], self._child_starts[image + 1]):
            self._keys[self._children[edge]] = -self._stamp
        for edge in range(self._parent_starts[image], self._parent_starts[image + 1]):
            self._keys[self._parents[edge]] = -self._stamp
        for edge in range(self._child_starts[vertex], self._child_starts[vertex + 1]):
            if self._keys[self._children[edge] + self._shift[self._children[edge]]] != -self._stamp:
                return False
        for edge in range(self._parent_starts[vertex], self._parent_starts[vertex + 1]):
            if self._keys[self._parents[edge] + self._shift[self._parents[edge]]] != -self._stamp:
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _schedule(self, cell: cython.int) -> cython.void:
        if not self._is_pending[cell]:
            self._is_pending[cell] = 1
            self._pending[self._pending_count] = cell
            self._pending_count += 1
            word: cython.int = self._first_word + (cell >> 6)
            bit: cython.int = cell & 63
            while self._is_started:
                before: cython.ulonglong = self._pending_bits[word]
                self._pending_bits[word] = before | cython.cast(cython.ulonglong, 1) << bit
                if before or not word:
                    break
                word, bit = (word - 1) >> 6, (word - 1) & 63

    @cython.cfunc
    @cython.exceptval(check=False)
    def _next_splitter(self) -> cython.int:
        self._pending_count -= 1
        if not self._is_started:
            return self._pending[self._pending_count]
        word: cython.int = 0
        while word < self._first_word:
            word = 64 * word + 1 + _lowest_bit(self._pending_bits[word])
        cell: cython.int = 64 * (word - self._first_word) + _lowest_bit(self._pending_bits[word])
        while True:
            self._pending_bits[word] &= self._pending_bits[word] - 1
            if self._pending_bits[word] or not word:
                return cell
            word = (word - 1) >> 6

    @cython.cfunc
    @cython.exceptval(check=False)
    def _place(self, vertex: cython.int, position: cython.int) -> cython.void:
        other: cython.int = self._order[position]
        self._order[self._position[vertex]], self._position[other] = other, self._position[vertex]
        self._order[position], self._position[vertex] = vertex, position

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _meet(self, vertex: cython.int) -> cython.void:
        if self._is_alone[vertex]:
            return
        if self._count[vertex] == 0:
            self._met[self._met_count] = vertex
            self._met_count += 1
        self._count[vertex] += 1

    @cython.cfunc
    def _refine(self) -> cython.void:
        index: cython.int
        edge: cython.int
        vertex: cython.int
        cell: cython.int
        while self._pending_count:
            cell = self._next_splitter()
            self._is_pending[cell] = 0
            self._met_count = 0
            for index in range(cell, self._end[cell]):
                vertex = self._order[index]
                self.work += 1 + self._child_starts[vertex + 1] - self._child_starts[vertex]
                self.work += self._parent_starts[vertex + 1] - self._parent_starts[vertex]
                for edge in range(self._child_starts[vertex], self._child_starts[vertex + 1]):
                    self._meet(self._children[edge])
                for edge in range(self._parent_starts[vertex], self._parent_starts[vertex + 1]):
                    self._meet(self._parents[edge])
                if vertex < self._partners.shape[0] and self._partners[vertex] >= 0:
                    self._meet(self._partners[vertex])
            cell_count: cython.int = 0
            for index in range(self._met_count):
                vertex = self._met[index]
                cell = self._cell[vertex]
                if self._met_in_cell[cell] == 0:
                    self._met_cells[cell_count] = cell
                    cell_count += 1
                self._met_in_cell[cell] += 1
                self._place(vertex, self._end[cell] - self._met_in_cell[cell])
            for index in range(cell_count):
                cell = self._met_cells[index]
                self._split(cell, self._end[cell] - self._met_in_cell[cell])
                self._met_in_cell[cell] = 0
            for index in range(self._met_count):
                self._count[self._met[index]] = 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _split(self, cell: cython.int, first: cython.int) -> cython.void:
        """Split off the vertices from `first` on, by their counts. The cost is theirs alone."""
        end: cython.int = self._end[cell]
        index: cython.int
        is_mixed: cython.bint = False
        for index in range(first, end):
            count: cython.longlong = self._count[self._order[index]]
            self._keys[index] = count << 32 | self._order[index]
            is_mixed |= count != self._count[self._order[first]]
        if first == cell and not is_mixed:
            return
        if is_mixed:
            qsort(cython.address(self._keys[first]), end - first, cython.sizeof(cython.longlong), _ascending)
        start: cython.int = cell
        for index in range(first, end):
            vertex: cython.int = self._keys[index] & 0x7FFFFFFF
            if index > cell and (index == first or self._keys[index] >> 32 != self._keys[index - 1] >> 32):
                self._end[start] = index
                start = index
            self._order[index], self._position[vertex], self._cell[vertex] = vertex, index, start
            self.drift += _paired(vertex, start) - _paired(vertex, cell)
        self._end[start] = end
        if self._is_started:
            self._split_cells[self.mark], self._split_ends[self.mark] = cell, end
            self.mark += 1
        # If the whole cell has split the others already, all of its parts but one are enough: leave out the largest.
        largest: cython.int = cell
        start = cell
        while start < end and not self._is_pending[cell]:
            if self._end[start] - start > self._end[largest] - largest:
                largest = start
            start = self._end[start]
        start = cell
        while start < end:
            if start != largest:
                self._schedule(start)
            if self._end[start] == start + 1:
                self._is_alone[self._order[start]] = 1
                self.drift -= _paired(self._order[start], start)
            # A sum, as the order in which cells are met is not canonical.
            self.trace += _paired(self._count[self._order[start]], start)
            start = self._end[start]
