# cython: language_level=3, wraparound=False, cdivision=True
"""Tests whether a permutation of the points extends to the parse graph, visiting only what it touches."""

from array import array

import cython

from gsymex.detection.search.adjacency import zeros


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _scramble(number: cython.ulonglong) -> cython.ulonglong:
    number = (number + 1) * cython.cast(cython.ulonglong, 0x1E3779B97F4A7C15)
    number = (number ^ (number >> 30)) * cython.cast(cython.ulonglong, 0x3F58476D1CE4E5B9)
    return number ^ (number >> 27)


@cython.final
@cython.cclass
class AutomorphismTest:
    """Tests whether permutations of the points extend to automorphisms of one graph.

    Vertices are numbered children first, each one's children ascend, and no two have equal colour and children.
    """

    _colours: cython.int[::1]
    _child_starts: cython.int[::1]
    _children: cython.int[::1]
    _parent_starts: cython.int[::1]
    _parents: cython.int[::1]
    # The sum over a vertex's children of their scrambled numbers, and a hash table of the vertices by that.
    _hashes: cython.ulonglong[::1]
    _slots: cython.int[::1]
    # During a test: each vertex's image, its image's hash, and 0 if untouched, 1 if its children stay among
    # themselves, or 2 if they do not.
    _images: cython.int[::1]
    _image_hashes: cython.ulonglong[::1]
    _state: cython.int[::1]
    # The touched vertices, in the order met, and those still to visit as a binary heap.
    _touched: cython.int[::1]
    _touched_count: cython.int
    _heap: cython.int[::1]
    _heap_size: cython.int

    def __init__(self, colours: array, children: tuple, parents: tuple) -> None:
        size: cython.int = len(colours)
        vertex: cython.int
        position: cython.int
        self._colours = colours
        self._child_starts, self._children = children
        self._parent_starts, self._parents = parents
        self._hashes, self._image_hashes = zeros(size, "Q"), zeros(size, "Q")
        self._images, self._state, self._touched, self._heap = zeros(size), zeros(size), zeros(size), zeros(size)
        self._slots = array("i", [-1]) * (2 * size + 1)
        for vertex in range(size):
            self._images[vertex] = vertex
            for position in range(self._child_starts[vertex], self._child_starts[vertex + 1]):
                self._hashes[vertex] += _scramble(self._children[position])
            if self._child_starts[vertex] < self._child_starts[vertex + 1]:
                position = self._hashes[vertex] % self._slots.shape[0]
                while self._slots[position] >= 0:
                    position = (position + 1) % self._slots.shape[0]
                self._slots[position] = vertex

    def keeps_points(self, permutation: dict, partners: cython.int[::1]) -> bool:
        """Whether it is a permutation of the points that keeps their colours and their partners."""
        point: cython.int
        image: cython.int
        position: cython.int
        self._touched_count = 0
        holds: cython.bint = True
        for point, image in permutation.items():
            holds = 0 <= point < partners.shape[0] and 0 <= image < partners.shape[0]
            if not holds:
                break
            self._touch(point)
            self._images[point], self._state[point] = image, 1
        for position in range(self._touched_count if holds else 0):
            point = self._touched[position]
            image = self._images[point]
            partner: cython.int = partners[point] if partners[point] < 0 else self._images[partners[point]]
            holds = self._state[image] == 1 and self._colours[point] == self._colours[image]
            holds = holds and partner == partners[image]
            if not holds:
                break
            self._state[image] = 2
        self._reset()
        return holds

    def extends(self, permutation: dict, moves: dict | None = None) -> bool:
        """The permutation must be one of points, and keep their colours. `moves` receives its extension."""
        vertex: cython.int
        image: cython.int
        position: cython.int
        self._touched_count = self._heap_size = 0
        for vertex, image in permutation.items():
            self._touch(vertex)
            self._state[vertex] = 1
            self._move(vertex, image)
        holds: cython.bint = True
        while holds and self._heap_size:
            vertex = self._pop()
            if self._state[vertex] == 2:
                image = self._find_image(vertex)
                holds = image >= 0
                if holds:
                    self._move(vertex, image)
        for position in range(0 if moves is None else self._touched_count):
            vertex = self._touched[position]
            if self._images[vertex] != vertex:
                moves[vertex] = self._images[vertex]
        self._reset()
        return holds

    @cython.cfunc
    def _reset(self) -> cython.void:
        position: cython.int
        for position in range(self._touched_count):
            vertex: cython.int = self._touched[position]
            self._images[vertex], self._state[vertex] = vertex, 0

    @cython.cfunc
    def _touch(self, vertex: cython.int) -> cython.void:
        self._touched[self._touched_count] = vertex
        self._touched_count += 1

    @cython.cfunc
    def _move(self, vertex: cython.int, image: cython.int) -> cython.void:
        position: cython.int
        self._images[vertex] = image
        change: cython.ulonglong = _scramble(image) - _scramble(vertex)
        for position in range(self._parent_starts[vertex], self._parent_starts[vertex + 1]):
            parent: cython.int = self._parents[position]
            if self._state[parent] == 0:
                self._touch(parent)
                self._push(parent)
                self._state[parent] = 1
                self._image_hashes[parent] = self._hashes[parent]
            self._image_hashes[parent] += change
            if self._state[parent] == 1 and not self._has_child(parent, image):
                self._state[parent] = 2

    @cython.cfunc
    def _has_child(self, parent: cython.int, child: cython.int) -> cython.bint:
        low: cython.int = self._child_starts[parent]
        high: cython.int = self._child_starts[parent + 1]
        while high - low > 1:
            middle: cython.int = low + (high - low) // 2
            if self._children[middle] <= child:
                low = middle
            else:
                high = middle
        return self._children[low] == child

    @cython.cfunc
    def _find_image(self, vertex: cython.int) -> cython.int:
        """The vertex of the same colour whose children are the images of this one's, or -1."""
        position: cython.int
        start: cython.int = self._child_starts[vertex]
        end: cython.int = self._child_starts[vertex + 1]
        slot: cython.int = self._image_hashes[vertex] % self._slots.shape[0]
        while self._slots[slot] >= 0:
            other: cython.int = self._slots[slot]
            if (
                self._hashes[other] == self._image_hashes[vertex]
                and self._colours[other] == self._colours[vertex]
                and self._child_starts[other + 1] - self._child_starts[other] == end - start
            ):
                for position in range(start, end):
                    if not self._has_child(other, self._images[self._children[position]]):
                        break
                else:
                    return other
            slot = (slot + 1) % self._slots.shape[0]
        return -1

    @cython.cfunc
    def _push(self, vertex: cython.int) -> cython.void:
        hole: cython.int = self._heap_size
        self._heap_size += 1
        while hole and self._heap[(hole - 1) // 2] > vertex:
            self._heap[hole] = self._heap[(hole - 1) // 2]
            hole = (hole - 1) // 2
        self._heap[hole] = vertex

    @cython.cfunc
    def _pop(self) -> cython.int:
        least: cython.int = self._heap[0]
        self._heap_size -= 1
        last: cython.int = self._heap[self._heap_size]
        hole: cython.int = 0
        while 2 * hole + 1 < self._heap_size:
            child: cython.int = 2 * hole + 1
            if child + 1 < self._heap_size and self._heap[child + 1] < self._heap[child]:
                child += 1
            if self._heap[child] >= last:
                break
            self._heap[hole] = self._heap[child]
            hole = child
        self._heap[hole] = last
        return least
