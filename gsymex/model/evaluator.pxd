# cython: language_level=3

cimport cython

from gsymex.model.terms cimport Term

cdef size_t _STEPS_BETWEEN_PAUSES


@cython.final
cdef class SingleEvaluator:
    cdef object _assignment
    cdef size_t _steps
    cdef dict _known

    @cython.locals(term=Term, op=str, is_long=bint, row=list)
    cpdef value(self, operand)


cdef bint _has_undefined(list row) except -1
