# cython: language_level=3

cimport cython

from gsymex.model.expr cimport And, Expr, Not, Sum, Var, Xor
from gsymex.model.linear cimport Linear

@cython.locals(expr=Expr, members=tuple, mentions=Py_ssize_t)
cpdef list plain_terms(Linear linear)


@cython.final
cdef class Bits:
    cdef dict _spans
    cdef object _vertex

    @cython.locals(arg=Expr)
    cpdef int event(self, Expr expr, bint holds) except -2

    @cython.locals(term=Expr, bit=Expr, seen=set, points=list)
    cpdef list counted_points(self, Sum total)

    @cython.locals(rising=bint)
    cpdef dict weights(self, terms, bint up, step, counted)
