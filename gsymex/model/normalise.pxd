# cython: language_level=3

cimport cython

from gsymex.model.domain cimport Domain
from gsymex.model.expr cimport And, Const, Expr, Pool, Var
from gsymex.model.linear cimport Linear


@cython.final
cdef class Normaliser:
    cdef Pool _pool
    cdef object _define
    cdef list _defined
    cdef dict _truths, _numbers, _arrays

    @cython.locals(op=str, value=Expr)
    cpdef Expr truth(self, term)

    cdef Expr _nonzero(self, Expr value)

    @cython.locals(op=str, pool=Pool)
    cdef Expr _connective(self, term)

    @cython.locals(op=str, pool=Pool, difference=Linear)
    cdef Expr _relation(self, term)

    @cython.locals(op=str)
    cdef _collect(self, terms, weight, Linear linear)

    cdef Expr _times(self, Expr first, Expr second)

    @cython.locals(op=str)
    cdef Expr _number(self, term)

    @cython.locals(op=str, pool=Pool)
    cdef Expr _function(self, term)

    cdef list _factors(self, term)
    cdef tuple _entries(self, entries)
    cdef Expr _element(self, lookup, list indices)
