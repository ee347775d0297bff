# cython: language_level=3

cimport cython

from gsymex.model.domain cimport Domain

cdef Py_ssize_t _NARROW_SUPPORT, _LEVELS_AT_ONCE, _FEW_TO_SORT, _NODES_BETWEEN_PAUSES


cdef class Expr:
    cdef readonly Py_ssize_t id
    cdef readonly tuple args
    cdef readonly object data, lo, hi
    cdef readonly bint is_boolean
    cdef tuple _support

    cdef _fill(self, Py_ssize_t number, tuple args, data, lo, hi)

    @cython.locals(expr=Expr)
    cdef tuple _narrow_support(self)


@cython.final
cdef class Const(Expr):
    pass


@cython.final
cdef class Var(Expr):
    cdef readonly object index
    cdef readonly Domain domain


@cython.final
cdef class Sum(Expr):
    pass


@cython.final
cdef class Not(Expr):
    pass


@cython.final
cdef class And(Expr):
    pass


@cython.final
cdef class Xor(Expr):
    pass


@cython.final
cdef class In(Expr):
    pass


cdef class Pool:
    cdef dict _made
    cdef readonly dict simplified, remembered
    cdef readonly Expr false "false_", true "true_"

    cpdef Expr make(self, kind, tuple args, data=*, lo=*, hi=*)
    cdef Expr _add(self, key, kind, tuple args, data, lo, hi)
    cpdef Expr var(self, index, Domain domain)
    cpdef Expr negate(self, Expr expr)


@cython.locals(expr=Expr)
cdef tuple _joint_support(tuple exprs, int levels)

@cython.locals(expr=Expr)
cdef list _unasked(tuple exprs)

@cython.locals(variables=list)
cdef tuple _united(tuple first, tuple second)

@cython.locals(expr=Expr)
cdef bint _are_bits(tuple exprs) except -1

cdef Expr _blank(type kind)

@cython.locals(expr=Expr, var=Var)
cpdef Expr _new(type kind, Py_ssize_t number, tuple args, data, lo, hi)

@cython.locals(expr=Expr, earlier=Expr, at=Py_ssize_t, place=Py_ssize_t)
cdef tuple _in_order(list exprs)

cpdef tuple by_id(exprs)

cpdef Domain possible_values(Expr expr)

@cython.locals(expr=Expr)
cpdef tuple joint_bounds(exprs)

@cython.locals(expr=Expr)
cpdef tuple reachable(roots)
