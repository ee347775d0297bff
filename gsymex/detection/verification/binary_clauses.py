# cython: language_level=3, wraparound=False, auto_pickle=False, binding=False
# distutils: language = c++
"""A formula's clauses of two literals, as edges between points. They are most of many, and need no hashing."""

import cython
from cython.cimports.cpython import array as carray
from cython.cimports.libcpp.vector import vector


@cython.final
@cython.cclass
class BinaryClauses:
    """Tests whether a permutation maps a formula's binary clauses to each other."""

    # The neighbours of point p are _neighbours[_starts[p]:_starts[p + 1]].
    _starts: vector[cython.int]
    _neighbours: vector[cython.int]
    _images: vector[cython.int]
    # For each point, the last look at a neighbourhood that met it.
    _met_in: vector[cython.longlong]
    _looks: cython.longlong

    def __init__(self, clauses, firsts: carray.array, point_count: cython.int):
        """`firsts` has the point for each variable being false."""
        literal_array: carray.array = clauses.literals
        start_array: carray.array = clauses.starts
        literals, starts = literal_array.data.as_ints, start_array.data.as_ints
        ends = cython.declare(vector[cython.int])
        clause: cython.Py_ssize_t
        at: cython.size_t
        point: cython.int
        for clause in range(len(start_array) - 1):
            if starts[clause + 1] - starts[clause] == 2:
                for at in range(starts[clause], starts[clause + 1]):
                    ends.push_back(firsts.data.as_ints[abs(literals[at]) - 1] + (literals[at] > 0))
        self._starts.resize(point_count + 1)
        self._neighbours.resize(ends.size())
        self._met_in.resize(point_count)
        for point in ends:
            self._starts[point] += 1
        for point in range(point_count):
            self._starts[point + 1] += self._starts[point]
            self._images.push_back(point)
        for at in range(ends.size()):
            self._starts[ends[at]] -= 1
            self._neighbours[self._starts[ends[at]]] = ends[at ^ 1]

    def are_kept(self, permutation: dict) -> bool:
        """Whether the image of each is one too. It must be a permutation of the points."""
        moved = cython.declare(vector[cython.int])
        point: cython.int
        for point, image in permutation.items():
            moved.push_back(point)
            self._images[point] = image
        is_kept: cython.bint = True
        for point in moved:
            is_kept = is_kept and self._keeps_neighbours(point)
        for point in moved:
            self._images[point] = point
        return is_kept

    @cython.cfunc
    @cython.exceptval(check=False)
    def _keeps_neighbours(self, point: cython.int) -> cython.bint:
        at: cython.int
        image: cython.int = self._images[point]
        self._looks += 1
        for at in range(self._starts[image], self._starts[image + 1]):
            self._met_in[self._neighbours[at]] = self._looks
        for at in range(self._starts[point], self._starts[point + 1]):
            if self._met_in[self._images[self._neighbours[at]]] != self._looks:
                return False
        return True
