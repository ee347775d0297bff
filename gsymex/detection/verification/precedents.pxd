# cython: language_level=3

cimport cython

from gsymex.model.expr cimport Expr, Var

cdef Py_ssize_t _MOST_NODES


@cython.final
cdef class Precedents:
    cdef dict _points_of, _by_digest
    cdef object _store
    cdef Py_ssize_t _nodes_left

    @cython.locals(digest=Py_hash_t)
    cdef Py_hash_t _digest(self, Expr expr) except? -1

    @cython.locals(at=Py_ssize_t, is_alike=bint)
    cdef bint _matches(self, Expr first, Expr later, dict renaming) except -1
