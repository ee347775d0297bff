# cython: language_level=3

cimport cython


@cython.final
cdef class SingleEvaluator:
    cdef object _assignment
    cdef dict _known

    @cython.locals(op=str, is_long=bint, row=list)
    cpdef value(self, term)


cdef bint _has_undefined(list row) except -1
