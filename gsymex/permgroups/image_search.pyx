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


include "native/chain.pxi"
include "native/search.pxi"
