# cython: language_level=3, wraparound=False, cdivision=True, auto_pickle=False, binding=False
# distutils: language = c++
"""The vertices of a growing acyclic graph in flat storage. Each colour over each set of children is there once."""

from array import array

import cython
from cython.cimports.libcpp.algorithm import sort, unique
from cython.cimports.libcpp.vector import vector

Code = cython.typedef(cython.ulonglong)

_REQUESTS_BETWEEN_CHECKS = cython.declare(cython.int, 512)
_MOST_EDGES = cython.declare(cython.size_t, 2**31 - 1)
_MULTIPLIER = cython.declare(Code, 0x1E3779B97F4A7C15)


@cython.cclass
class VertexStore:
    """Stores the vertices of a growing graph, and gives equal ones the same number.

    The first vertices are the points. Children come before their parents. It raises OutOfTime past the deadline.
    """

    deadline = cython.declare(object, visibility="readonly")
    point_count = cython.declare(cython.int, visibility="readonly")
    _requests: cython.int
    # The colours by number, and the reverse.
    _palette: list
    _colour_numbers: dict
    # For each vertex: its colour's number, its hash code, and where its ascending children start.
    _colours: vector[cython.int]
    _codes: vector[cython.uint]
    _starts: vector[cython.int]
    _children: vector[cython.int]
    # An open hash table of the vertices that are not points, each plus one.
    _slots: vector[cython.int]
    # The children of the vertex that is being looked up.
    _wanted: vector[cython.int]
    # While vertices are copied: each one's copy plus one, those that have one, and how many more edges may be copied.
    _copies: vector[cython.int]
    _copied: vector[cython.int]
    _edges_left: cython.Py_ssize_t

    def __init__(self, point_colours, deadline):
        self.deadline, self.point_count = deadline, len(point_colours)
        self._palette, self._colour_numbers = [], {}
        for colour in point_colours:
            self._colours.push_back(self._number_of(colour))
        self._codes.resize(self.point_count)
        self._starts.resize(self.point_count + 1)
        self._slots.resize(1024)

    def vertex(self, colour, children=()):
        # Drawing the children may make other vertices, so that comes first.
        members: tuple = tuple(children)
        self._wanted.clear()
        for child in members:
            self._want(child)
        return self._found_or_added(self._number_of(colour))

    def pairs(self, colour, children: list, shift: cython.int):
        """A vertex over each two children, shifted. Where the two are the same, that child stands for itself."""
        number: cython.int = self._number_of(colour)
        at: cython.Py_ssize_t
        vertices = []
        for at in range(1, len(children), 2):
            first: cython.int = children[at - 1]
            second: cython.int = children[at]
            self._wanted.clear()
            self._want(first + shift)
            self._want(second + shift)
            vertices.append(first + shift if first == second else self._found_or_added(number))
        return vertices

    def copies(self, roots: list, sources: list, targets: list, most_edges: cython.Py_ssize_t):
        """The same vertices over other ranges of points. None if they have more edges, or reach any other point."""
        vertex: cython.int
        offset: cython.int
        self._copies.resize(self._colours.size())
        self._edges_left = most_edges
        try:
            for source, target in zip(sources, targets):
                start: cython.int = source.start
                target_start: cython.int = target.start
                for offset in range(len(source)):
                    self._copies[start + offset] = target_start + offset + 1
                    self._copied.push_back(start + offset)
            copies = [self._copy(vertex) for vertex in roots]
        finally:
            for vertex in self._copied:
                self._copies[vertex] = 0
            self._copied.clear()
        return None if -1 in copies else copies

    @cython.cfunc
    @cython.exceptval(-2)
    def _copy(self, vertex: cython.int) -> cython.int:
        at: cython.int
        if self._copies[vertex] or vertex < self.point_count:
            return self._copies[vertex] - 1
        self._edges_left -= self._starts[vertex + 1] - self._starts[vertex]
        for at in range(self._starts[vertex], self._starts[vertex + 1]):
            if self._edges_left < 0 or self._copy(self._children[at]) < 0:
                return -1
        self._wanted.clear()
        for at in range(self._starts[vertex], self._starts[vertex + 1]):
            self._wanted.push_back(self._copies[self._children[at]] - 1)
        copy: cython.int = self._found_or_added(self._colours[vertex])
        self._copies[vertex] = copy + 1
        self._copied.push_back(vertex)
        return copy

    @cython.cfunc
    def _want(self, child: cython.int) -> cython.void:
        if not 0 <= child < cython.cast(cython.int, self._colours.size()):
            raise IndexError(f"there is no vertex {child}")
        self._wanted.push_back(child)

    @cython.cfunc
    def _number_of(self, colour) -> cython.int:
        number = self._colour_numbers.get(colour)
        if number is None:
            number = self._colour_numbers[colour] = len(self._palette)
            self._palette.append(colour)
        return number

    @cython.cfunc
    def _found_or_added(self, colour: cython.int) -> cython.int:
        child: cython.int
        self._requests += 1
        if self._requests == _REQUESTS_BETWEEN_CHECKS:
            self._requests = 0
            self.deadline.check()
        sort(self._wanted.begin(), self._wanted.end())
        self._wanted.erase(unique(self._wanted.begin(), self._wanted.end()), self._wanted.end())
        mixed: Code = (colour + 1) * _MULTIPLIER
        for child in self._wanted:
            mixed = ((mixed ^ mixed >> 29) + child) * _MULTIPLIER
        code: cython.uint = mixed >> 32
        mask: cython.size_t = self._slots.size() - 1
        slot: cython.size_t = code & mask
        while self._slots[slot]:
            vertex: cython.int = self._slots[slot] - 1
            if self._codes[vertex] == code and self._colours[vertex] == colour and self._has_wanted_children(vertex):
                return vertex
            slot = (slot + 1) & mask
        if self._children.size() + self._wanted.size() + self._colours.size() >= _MOST_EDGES:
            raise MemoryError("a parse graph has its vertices and edges numbered in 32 bits")
        for child in self._wanted:
            self._children.push_back(child)
        self._colours.push_back(colour)
        self._codes.push_back(code)
        self._starts.push_back(self._children.size())
        self._slots[slot] = self._colours.size()
        if 2 * (self._colours.size() - self.point_count) > self._slots.size():
            self._grow()
        return self._colours.size() - 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def _has_wanted_children(self, vertex: cython.int) -> cython.bint:
        at: cython.size_t
        if self._starts[vertex + 1] - self._starts[vertex] != self._wanted.size():
            return False
        for at in range(self._wanted.size()):  # noqa: SIM110
            if self._children[self._starts[vertex] + at] != self._wanted[at]:
                return False
        return True

    @cython.cfunc
    def _grow(self) -> cython.void:
        vertex: cython.int
        self._slots.assign(4 * self._slots.size(), 0)
        mask: cython.size_t = self._slots.size() - 1
        for vertex in range(self.point_count, self._colours.size()):
            slot: cython.size_t = self._codes[vertex] & mask
            while self._slots[slot]:
                slot = (slot + 1) & mask
            self._slots[slot] = vertex + 1

    def reached_from(self, roots):
        """The points and what the roots reach, renumbered in order: their colours, a legend of those, their children.

        A colour now also tells whether a vertex is a root, and its height, by which undirected edges still tell a
        child from a parent.
        """
        vertex: cython.int
        at: cython.int
        # For each vertex, 0 if it is left out, 1 if it is reached, and 2 for a root.
        roles = cython.declare(vector[cython.char])
        roles.resize(self._colours.size())
        for vertex in roots:
            if not 0 <= vertex < cython.cast(cython.int, roles.size()):
                raise IndexError(f"there is no vertex {vertex}")
            roles[vertex] = 2
        for vertex in range(cython.cast(cython.int, roles.size()) - 1, -1, -1):
            if vertex < self.point_count and not roles[vertex]:
                roles[vertex] = 1
            for at in range(self._starts[vertex], self._starts[vertex + 1] if roles[vertex] else 0):
                if not roles[self._children[at]]:
                    roles[self._children[at]] = 1
        renumbered = cython.declare(vector[cython.int])
        heights = cython.declare(vector[cython.int])
        colours = cython.declare(vector[cython.int])
        starts = cython.declare(vector[cython.int])
        children = cython.declare(vector[cython.int])
        renumbered.resize(roles.size())
        heights.resize(roles.size())
        starts.push_back(0)
        numbers, legend = {}, []
        for vertex in range(roles.size()):
            if roles[vertex]:
                for at in range(self._starts[vertex], self._starts[vertex + 1]):
                    children.push_back(renumbered[self._children[at]])
                    heights[vertex] = max(heights[vertex], heights[self._children[at]] + 1)
                starts.push_back(children.size())
                key = (cython.cast(Code, heights[vertex]) << 31 | self._colours[vertex]) << 1 | (roles[vertex] == 2)
                if key not in numbers:
                    numbers[key] = len(legend)
                    legend.append((self._palette[self._colours[vertex]], roles[vertex] == 2))
                renumbered[vertex] = colours.size()
                colours.push_back(numbers[key])
        return _as_array(colours), legend, (_as_array(starts), _as_array(children))


@cython.cfunc
def _as_array(numbers: vector[cython.int]):
    if numbers.empty():
        return array("i")
    return array("i", cython.cast(cython.p_char, numbers.data())[: numbers.size() * cython.sizeof(cython.int)])
