# cython: language_level=3

cimport cython

from gsymex.model.domain cimport Domain
from gsymex.model.expr cimport And, Expr, In, Not, Pool, Sum

@cython.locals(condition=Expr)
cpdef list top_level(Pool pool, conditions)

@cython.locals(plain=list)
cpdef list requirements(Pool pool, conditions, dict known)

@cython.locals(core=Expr)
cdef list _plain_parts(Pool pool, Expr condition)

@cython.locals(first=Expr)
cdef bint _may_split(Expr subject) except -1

@cython.locals(arg=Expr)
cdef list _distributed(Pool pool, And forbidden)

cdef list _bounded_arguments(Pool pool, Expr extreme, Domain values)

cdef list _tightened(Pool pool, Sum subject, Domain values)
