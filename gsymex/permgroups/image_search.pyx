# cython: language_level=3, wraparound=False, cdivision=True, auto_pickle=False, binding=False
# distutils: language = c++
"""The compiled search for an element of a group that makes an assignment smaller. `scan.py` sets it up."""

cimport cython
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

ctypedef long long Long


cdef class ImageFinder:
    """This base is the trivial group."""

    cdef bint is_due(self, int checked, int frontier, long long work_outside) noexcept:
        """Whether a partial assignment is worth a search. Its first open position was `checked` at the last one."""
        return False

    cdef bint find_smaller(self, int frontier) noexcept:
        """The positions before the frontier have their keys. If that is all, the answer is exact; else it may miss."""
        return False


cdef struct Link:
    # The orbit of a point under the stabiliser of the points before it; empty if that is the point alone.
    vector[int] orbit
    # For each point its place in the orbit, or -1.
    vector[int] place
    # For each place, one after another: an element that takes the link's point there.
    vector[int] elements


@cython.final
cdef class Transversals:
    """The coset representatives of a complete stabiliser chain whose base is all points in their order, written out."""

    cdef int degree
    cdef vector[Link] links
    # The strong generators, and the first point that each moves.
    cdef vector[vector[int]] generators
    cdef vector[int] depths

    def __init__(self, int degree, strong_generators):
        cdef vector[int] element
        cdef int point, image
        self.degree = degree
        self.links.resize(degree)
        for generator in strong_generators:
            self.make_identity(element)
            for point, image in generator.items():
                element[point] = image
            self.add(element, min(generator))

    def orbit_sizes(self):
        """For each point with an orbit of more than itself, the size of that."""
        return {k: self.links[k].orbit.size() for k in range(self.degree) if self.links[k].orbit.size()}

    def last_movers(self):
        """For each point: the last base point whose stabiliser is needed to fix it, or -1."""
        cdef vector[int] last = vector[int](self.degree, -1)
        cdef int number, point
        for number in range(self.generators.size()):
            for point in range(self.degree):
                if self.generators[number][point] != point:
                    last[point] = max(last[point], self.depths[number])
        return last

    cdef void make_identity(self, vector[int]& element) noexcept:
        cdef int point
        element.resize(self.degree)
        for point in range(self.degree):
            element[point] = point

    cdef int add(self, vector[int]& generator, int depth) except -1:
        cdef Link* link = &self.links[depth]
        cdef int level, place, number, old
        self.generators.push_back(generator)
        self.depths.push_back(depth)
        if link.orbit.empty():
            link.orbit.push_back(depth)
            link.place.assign(self.degree, -1)
            link.place[depth] = 0
            self.make_identity(link.elements)
        for level in range(depth + 1):
            link = &self.links[level]
            old, place = link.orbit.size(), 0
            while place < <int>link.orbit.size():
                for number in range(self.generators.size() - 1 if place < old else 0, self.generators.size()):
                    if self.depths[number] >= level:
                        self.reach(link, place, self.generators[number].data())
                place += 1
        return 0

    cdef int reach(self, Link* link, int place, int* generator) except -1:
        cdef int point, image = generator[link.orbit[place]]
        if link.place[image] < 0:
            link.place[image] = link.orbit.size()
            link.orbit.push_back(image)
            for point in range(self.degree):
                link.elements.push_back(generator[link.elements[<size_t>place * self.degree + point]])
        return 0


include "native/search.pxi"
