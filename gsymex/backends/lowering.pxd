# cython: language_level=3

cimport cython

from gsymex.model.domain cimport Domain
from gsymex.model.expr cimport And, Const, Expr, In, Not, Sum, Var, Xor

cdef Py_ssize_t _LITERALS_BETWEEN_PAUSES


cdef class Lowering:
    cdef readonly object model, pool, normaliser
    cdef readonly dict _literals
    cdef object _true
    cdef Py_ssize_t _depth

    cpdef negated(self, literal)
    cpdef add_clause(self, literals)
    cpdef all(self, literals)
    cpdef bit(self, Expr expr)
    cpdef member(self, Expr subject, Domain values)
    cpdef require_member(self, Expr subject, Domain values, condition)
    cpdef require_at_once(self, Expr constraint, condition)
    cpdef literal_at_once(self, Expr expr)

    @cython.locals(core=Expr, clause=list)
    cpdef require(self, Expr constraint, condition=*)

    cpdef literal(self, Expr expr)
    cdef _lower_from_below(self, Expr expr)
    cdef _new_literal(self, Expr expr)
