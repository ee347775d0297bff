# cython: language_level=3

cimport cython

from gsymex.model.domain cimport Domain
from gsymex.model.expr cimport And, Expr, In, Not, Pool, Sum, Var, Xor

@cython.locals(condition=Expr)
cpdef list top_level(Pool pool, conditions)

@cython.locals(plain=list)
cpdef list requirements(Pool pool, conditions, dict known)

@cython.locals(constraint=Expr, core=Expr)
cpdef list on_few_variables(list constraints)

cdef list _plain_parts(Pool pool, Expr condition)

@cython.locals(core=Expr, subject=Expr, first=Expr)
cdef bint _may_split(Expr condition) except -1

@cython.locals(arg=Expr)
cdef Expr _only_clause_in(Expr conjunction)

@cython.locals(arg=Expr)
cdef list _distributed(Pool pool, Expr forbidden)

cdef list _bounded_arguments(Pool pool, Expr extreme, Domain values)

cdef list _tightened(Pool pool, Sum subject, Domain values)
