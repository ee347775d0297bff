# cython: language_level=3

cimport cython

from gsymex.model.expr cimport And, Expr, Sum, Var


@cython.final
cdef class Gates:
    cdef readonly object formula, add_clause
    cdef object _clauses
    cdef dict _ands, _others

    cpdef fresh(self)

    @cython.locals(inputs=frozenset)
    cpdef all(self, literals)

    @cython.locals(arg=Expr)
    cpdef list counted(self, Sum total, dict known, literal_of)

    @cython.locals(arg=Expr, firsts=list, seconds=list)
    cpdef bint at_most_one_product(self, Sum total, dict known) except -1
