# cython: language_level=3

cimport cython

from gsymex.backends.lcg.builder cimport Builder
from gsymex.backends.lowering cimport Lowering
from gsymex.model.domain cimport Domain
from gsymex.model.expr cimport And, Const, Expr, In, Sum, Var, Xor


cdef class Leaves(Lowering):
    cdef readonly bint is_free
    cdef readonly Builder builder
    cdef readonly object engine
    cdef readonly dict views, value_literals
    cdef dict _function_views

    cdef _list_values(self, Var var)
    cdef _exclude_holes(self, Var var)
    cpdef negated(self, literal)
    cpdef add_clause(self, literals)
    cpdef all(self, literals)
    cpdef bit(self, Expr expr)
    cpdef require_at_once(self, Expr constraint, condition)
    cpdef literal_at_once(self, Expr expr)
    cdef bint _may_go_by_cells(self, Expr condition) except -1

    @cython.locals(builder=Builder)
    cpdef require_member(self, Expr subject, Domain values, condition)

    cdef tuple _as_count(self, Expr expr, total)
    cdef tuple _sides(self, Expr expr)

    @cython.locals(builder=Builder)
    cpdef member(self, Expr subject, Domain values)

    cdef _reaches(self, Expr total, terms, constant, bound)

    @cython.locals(args=tuple, weights=tuple, at=Py_ssize_t, arg=Expr, terms=list)
    cdef tuple _terms(self, Expr expr)

    cpdef view(self, Expr expr)
    cdef _computed(self, Expr expr)


@cython.locals(total=Expr, arg=Expr)
cdef bint _is_linear_or_logical(Expr condition) except -1
