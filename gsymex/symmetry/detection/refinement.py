# cython: language_level=3, wraparound=False, cdivision=True
"""Colour refinement: the coarsest partition in which vertices of one cell have equally many neighbours in each."""

from array import array

import cython
from cython.cimports.libc.stdlib import qsort

from gsymex.symmetry.detection.adjacency import zeros
from gsymex.symmetry.detection.hashing import first_alike


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _ascending(left: cython.p_const_void, right: cython.p_const_void) -> cython.int:
    difference: cython.longlong = cython.cast(cython.p_longlong, left)[0] - cython.cast(cython.p_longlong, right)[0]
    return (difference > 0) - (difference < 0)


@cython.final
@cython.cclass
class Refinement:
    """Every automorphism keeps each cell, so a cell's size bounds an orbit's."""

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
    _is_pending: cython.int[::1]
    # While a cell splits the others: each vertex's neighbours in it, the vertices and cells that have any, and how
    # many of a cell's vertices do.
    _count: cython.int[::1]
    _met: cython.int[::1]
    _met_count: cython.int
    _met_cells: cython.int[::1]
    _met_in_cell: cython.int[::1]
    _keys: cython.longlong[::1]

    def __init__(self, colours: array, children: tuple, parents: tuple, partners: array) -> None:
        size: cython.int = len(colours)
        self._child_starts, self._children = children
        self._parent_starts, self._parents = parents
        self._partners = partners
        self._order, self._position, self._cell, self._end = zeros(size), zeros(size), zeros(size), zeros(size)
        self._pending, self._is_pending, self._keys = zeros(size), zeros(size), zeros(size, "q")
        self._met, self._met_cells, self._met_in_cell = zeros(size), zeros(size), zeros(size)
        self._count, self._is_alone = zeros(size), zeros(size, "b")
        self._lay_out(first_alike(colours, children, partners))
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
        if size > 1:
            self._place(vertex, cell + size - 1)
            self._split(cell, cell + size - 1)
            self._refine()
        return size

    @cython.cfunc
    def _schedule(self, cell: cython.int) -> cython.void:
        if not self._is_pending[cell]:
            self._is_pending[cell] = 1
            self._pending[self._pending_count] = cell
            self._pending_count += 1

    @cython.cfunc
    def _place(self, vertex: cython.int, position: cython.int) -> cython.void:
        other: cython.int = self._order[position]
        self._order[self._position[vertex]], self._position[other] = other, self._position[vertex]
        self._order[position], self._position[vertex] = vertex, position

    @cython.cfunc
    @cython.inline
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
            self._pending_count -= 1
            cell = self._pending[self._pending_count]
            self._is_pending[cell] = 0
            self._met_count = 0
            for index in range(cell, self._end[cell]):
                vertex = self._order[index]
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
    def _split(self, cell: cython.int, first: cython.int) -> cython.void:
        """Split off the vertices from `first` on, by their counts. The cost is theirs alone."""
        end: cython.int = self._end[cell]
        index: cython.int
        is_mixed: cython.bint = False
        for index in range(first, end):
            count: cython.longlong = self._count[self._order[index]]
            self._keys[index] = count << 32 | self._order[index]
            is_mixed |= count != self._count[self._order[first]]
        if is_mixed:
            qsort(cython.address(self._keys[first]), end - first, cython.sizeof(cython.longlong), _ascending)
        start: cython.int = cell
        for index in range(first, end):
            vertex: cython.int = self._keys[index] & 0x7FFFFFFF
            if index > cell and (index == first or self._keys[index] >> 32 != self._keys[index - 1] >> 32):
                self._end[start] = index
                start = index
            self._order[index], self._position[vertex], self._cell[vertex] = vertex, index, start
        self._end[start] = end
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
            start = self._end[start]
