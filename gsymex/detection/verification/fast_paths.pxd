# cython: language_level=3

cimport cython

from gsymex.model.expr cimport And, Expr, Not, Sum, Var, Xor

cdef Py_ssize_t _MOST_NODES

@cython.locals(term=Expr, bit=Expr)
cpdef bint is_of_separate_bits(Sum total) except -1

@cython.locals(expr=Expr)
cpdef set mentioning(variables, exprs)


@cython.final
cdef class BooleanForms:
    cdef dict _points_of
    cdef object _form

    @cython.locals(arg=Expr, left=int, right=int)
    cpdef int truth(self, Expr expr, bint wanted) except -2

    @cython.locals(term=Expr, points=list)
    cpdef list points_to_count(self, Sum total)

    @cython.locals(rises=bint)
    cpdef dict parts(self, weighted, unit, bint upward, distance)


@cython.final
cdef class RepeatedForms:
    cdef dict _points_of, _by_digest
    cdef object _store
    cdef Py_ssize_t _nodes_left

    @cython.locals(digest=Py_hash_t)
    cdef Py_hash_t _digest(self, Expr expr) except? -1

    @cython.locals(at=Py_ssize_t, is_alike=bint)
    cdef bint _matches(self, Expr first, Expr later, dict renaming) except -1
