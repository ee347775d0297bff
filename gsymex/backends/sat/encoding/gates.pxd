# cython: language_level=3

cimport cython

from gsymex.model.expr cimport And, Expr, Sum, Var

ctypedef long long Literal

cdef Literal _TRUE


@cython.final
cdef class Gates:
    cdef readonly object formula, add_clause
    cdef object _clauses
    cdef dict _ands, _xors, _choices, _majorities

    cpdef fresh(self)

    @cython.locals(inputs=frozenset)
    cpdef all(self, literals)

    @cython.locals(arg=Expr)
    cpdef list counted(self, Sum total, dict known, literal_of)

    @cython.locals(arg=Expr, firsts=list, seconds=list)
    cpdef bint at_most_one_product(self, Sum total, dict known) except -1

    @cython.locals(sign=Literal, a=Literal, b=Literal)
    cpdef Literal xor(self, Literal first, Literal second) except 0

    cpdef Literal choose(self, Literal condition, Literal then, Literal otherwise) except 0

    cpdef Literal majority(self, Literal a, Literal b, Literal c) except 0

    @cython.locals(at=Py_ssize_t, a=Literal, b=Literal)
    cpdef list ripple(self, list left, list right, Literal carry)
