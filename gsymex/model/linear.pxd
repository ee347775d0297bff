# cython: language_level=3

cimport cython

from gsymex.model.domain cimport Domain
from gsymex.model.expr cimport And, Const, Expr, Not, Pool, Sum, Var, Xor


@cython.final
cdef class Linear:
    cdef public dict weights
    cdef public object constant

    @cython.locals(weights=tuple, at=Py_ssize_t)
    cpdef add(self, Expr expr, weight)

    @cython.locals(expr=Expr)
    cpdef tuple bounds(self)

    @cython.locals(args=tuple)
    cpdef Expr expr(self, Pool pool)


cpdef Expr compare(Pool pool, Linear difference, str op)

cdef Domain _solutions(str op, constant, lo, hi)

cpdef Expr compare_variable(Pool pool, Var var, str op, constant)

cpdef Expr relate(Pool pool, Expr left, str op, Expr right)

@cython.locals(subject=Expr)
cdef Expr _member(Pool pool, Linear linear, Domain values)

@cython.locals(expr=Expr)
cpdef bint are_truths(tuple exprs) except -1

@cython.locals(args=tuple)
cdef tuple _primitive_sum(Pool pool, Linear linear)

@cython.locals(rest=Domain)
cdef Expr _as_connective(Pool pool, Sum subject, Domain values)

cpdef tuple boolean_pair(Expr expr)

cpdef bint has_entangled_pairs(Linear linear) except -1

cdef Linear _fuse_pairs(Pool pool, Linear linear)
