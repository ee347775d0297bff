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


@cython.locals(subject=Expr)
cpdef Expr member(Pool pool, Linear linear, Domain values)

@cython.locals(subject=Expr)
cpdef Expr compare(Pool pool, Linear difference, str op)

@cython.locals(equal=Domain)
cdef Domain _solutions(factor, Expr subject, str op, constant)

cpdef Expr compare_variable(Pool pool, Var var, str op, constant)

cpdef Expr relate(Pool pool, Expr left, str op, Expr right)

cdef Expr _subject_in(Pool pool, Expr subject, Domain values)

@cython.locals(expr=Expr)
cpdef bint are_truths(tuple exprs) except -1

@cython.locals(args=tuple, weights=list, arg=Expr, at=Py_ssize_t)
cdef tuple _factored(Pool pool, Linear linear)

@cython.locals(rest=Domain)
cdef Expr _as_connective(Pool pool, Sum subject, Domain values)

cpdef tuple boolean_pair(Expr expr)

@cython.locals(members=set)
cpdef bint has_entangled_pairs(Linear linear) except -1

cdef Linear _fuse_pairs(Pool pool, Linear linear)
