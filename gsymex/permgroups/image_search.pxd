# cython: language_level=3
# What the solver sees of the search for smaller images. It is small, as a change here compiles the solver anew.

from libcpp.vector cimport vector


cdef class ImageFinder:
    # For each point the least and the greatest key that it can still have. The caller fills these in.
    cdef vector[int] lower, upper
    # The points in the order in which an assignment is compared with its images.
    cdef vector[int] positions
    # After a success: pairs of a position and the point whose key the image has there. In each pair the second key is
    # at most the first, and in the last it is less.
    cdef vector[int] compared
    # After a failure on a full assignment: numbers whose product is the order of its stabiliser.
    cdef vector[int] stabiliser
    # The keys that all searches have read.
    cdef readonly long long work

    cdef bint is_due(self, int checked, int frontier, long long work_outside) noexcept
    cdef bint find_smaller(self, int frontier) noexcept
