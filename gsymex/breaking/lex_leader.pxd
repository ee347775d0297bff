# cython: language_level=3

cimport cython

from gsymex.model.expr cimport Var


cdef class Leader:
    cdef readonly object points, variables, descending
    cdef readonly dict rank
    cdef list _owner, _value
    cdef dict _terms

    cdef _term(self, Var var)

    @cython.locals(var=Var, other=Var, point=Py_ssize_t, image=Py_ssize_t)
    cpdef list _exchanged_bits(self, dict symmetry)

    @cython.locals(var=Var, point=Py_ssize_t, image=Py_ssize_t, step=Py_ssize_t)
    cpdef bint _only_moves_bits(self, dict symmetry) except -1
