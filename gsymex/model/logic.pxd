# cython: language_level=3

cimport cython

from gsymex.model.domain cimport Domain
from gsymex.model.expr cimport And, Const, Expr, In, Not, Pool, Sum, Var, Xor

@cython.locals(possible=Domain)
cpdef Expr value_in(Pool pool, Expr expr, Domain values)

@cython.locals(var=Var)
cdef bint _has_holes(Expr expr) except -1

@cython.locals(inner=Expr)
cpdef as_membership(Expr condition)

cpdef bint is_difference(Expr expr) except -1

@cython.locals(subject=Expr, refused=Domain)
cpdef tuple different_pair(Expr condition)

cpdef Expr core_of(Expr expr)

cpdef bint is_literal(Expr expr) except -1

@cython.locals(operand=Expr, core=Expr, parts=dict, subjects=set, can_merge=bint, are_literals=bint)
cpdef Expr conjunction(Pool pool, operands)

cpdef Expr disjunction(Pool pool, operands)

cpdef list merge_memberships(Pool pool, conditions)

@cython.locals(values=Domain)
cdef Domain _refused(Expr membership)

@cython.locals(operand=Expr)
cpdef Expr parity(Pool pool, operands, bint odd)

@cython.locals(support=tuple, var=Var, is_single=bint)
cpdef Expr simplest(Pool pool, Expr condition)

cpdef bint is_boolean_pair(support) except -1

@cython.locals(core=Expr, cells=int, cell=int, table=list)
cpdef pair_table(Expr expr, tuple pair)

@cython.locals(cells=int)
cdef int _true_cells(Expr expr, tuple pair) except -2
