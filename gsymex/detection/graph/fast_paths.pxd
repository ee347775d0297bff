# cython: language_level=3

cimport cython

from gsymex.model.expr cimport And, Expr, Not, Sum, Var, Xor
from gsymex.model.linear cimport Linear

cdef Py_ssize_t _LONGEST_OUTLINE

@cython.locals(expr=Expr, members=tuple, mentions=Py_ssize_t)
cpdef list plain_terms(Linear linear)


@cython.final
cdef class BooleanVertices:
    cdef dict _spans
    cdef object _vertex

    @cython.locals(arg=Expr)
    cpdef int event(self, Expr expr, bint holds) except -2

    @cython.locals(term=Expr, bit=Expr, seen=set, points=list)
    cpdef list counted_points(self, Sum total)

    @cython.locals(rising=bint)
    cpdef dict weights(self, terms, bint up, step, counted)


@cython.final
cdef class RepeatedVertices:
    cdef dict _spans, _firsts
    cdef object _store, _build

    @cython.locals(outline=list, places=dict)
    cpdef roots(self, Expr constraint)

    cdef bint _traced(self, Expr expr, list outline, dict places) except -1
