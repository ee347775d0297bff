# cython: language_level=3

cimport cython

from gsymex.model.expr cimport And, Expr, Not, Sum, Var, Xor

@cython.locals(term=Expr, bit=Expr)
cpdef bint is_of_separate_bits(Sum total) except -1

@cython.locals(expr=Expr)
cpdef set mentioning(variables, exprs)


@cython.final
cdef class Connectives:
    cdef dict _points_of
    cdef object _form

    @cython.locals(arg=Expr, left=int, right=int)
    cpdef int truth(self, Expr expr, bint wanted) except -2

    @cython.locals(term=Expr, points=list)
    cpdef list points_to_count(self, Sum total)

    @cython.locals(rises=bint)
    cpdef dict parts(self, weighted, unit, bint upward, distance)
