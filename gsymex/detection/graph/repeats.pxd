# cython: language_level=3

cimport cython

from gsymex.model.expr cimport Expr, Var

cdef Py_ssize_t _LONGEST_OUTLINE


@cython.final
cdef class Repeats:
    cdef dict _spans, _firsts
    cdef object _layers, _build

    @cython.locals(outline=list, places=dict)
    cpdef roots(self, Expr constraint)

    cdef bint _traced(self, Expr expr, list outline, dict places) except -1
