# cython: language_level=3

cimport cython

from gsymex.model.domain cimport Domain
from gsymex.model.expr cimport And, Const, Expr, Pool, Var
from gsymex.model.linear cimport Linear
from gsymex.model.terms cimport Term

cdef size_t _STEPS_BETWEEN_PAUSES


@cython.final
cdef class Normaliser:
    cdef Pool _pool
    cdef object _define
    cdef size_t _steps
    cdef list _defined
    cdef dict _truths, _numbers, _arrays

    @cython.locals(term=Term, op=str, value=Expr, pool=Pool)
    cpdef Expr truth(self, operand)

    cdef Expr _nonzero(self, Expr value)

    @cython.locals(op=str, pool=Pool)
    cdef Expr _connective(self, Term term)

    @cython.locals(op=str, pool=Pool, difference=Linear)
    cdef Expr _relation(self, Term term)

    @cython.locals(term=Term, op=str)
    cdef _collect(self, operand, weight, Linear linear)

    @cython.locals(term=Term)
    cdef Expr _variable(self, operand)

    cdef _step(self)

    cdef Expr _times(self, Expr first, Expr second)

    @cython.locals(term=Term, op=str)
    cdef Expr _number(self, operand)

    @cython.locals(op=str, pool=Pool)
    cdef Expr _function(self, Term term)

    cdef list _factors(self, term)
    cdef tuple _entries(self, entries)
    cdef Expr _element(self, lookup, list indices)
