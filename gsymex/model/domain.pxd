# cython: language_level=3

cimport cython

cdef dict _RANGES
cdef Py_ssize_t _MOST_RANGES


@cython.final
cdef class Domain:
    cdef readonly tuple intervals
    cdef readonly object lo, hi, size
    cdef Py_hash_t _hash

    cdef _fill(self, tuple intervals)
    cpdef Domain complement(self, lo, hi)
    cpdef Domain preimage(self, factor, offset)


cdef list _merged(list ascending)

@cython.locals(domain=Domain)
cdef Domain _range(lo, hi)

@cython.locals(domain=Domain)
cdef Domain _of_intervals(list intervals)

@cython.locals(low=Py_ssize_t, high=Py_ssize_t, middle=Py_ssize_t)
cdef Py_ssize_t _first_reaching(tuple intervals, value) except -1

@cython.locals(i=Py_ssize_t, j=Py_ssize_t)
cdef Domain _common(Domain first, Domain second)

@cython.locals(at=Py_ssize_t)
cdef Domain _gaps(Domain domain, lo, hi)
