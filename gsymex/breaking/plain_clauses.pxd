# cython: language_level=3

cimport cython

from gsymex.model.expr cimport Expr, Var
from gsymex.model.terms cimport Term


@cython.locals(constraint=Term, definitions=tuple, is_comparison=bint)
cpdef tuple split_plain(constraints, model)

@cython.locals(var=Expr, term=Term)
cdef _literal(operand, tuple definitions)
