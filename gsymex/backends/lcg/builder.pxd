# cython: language_level=3

cimport cython

from gsymex.model.domain cimport Domain


@cython.final
cdef class Builder:
    cdef readonly bint is_mapped
    cdef readonly object engine, add_clause
    cdef readonly list audits, definitions
    cdef readonly dict posted, places
    cdef bint _keeps_posted
    cdef dict _numbers, _made

    cpdef note(self, propagator)
    cpdef tuple integer(self, lo, hi)
    cdef tuple _key(self, tag, parts)
    cdef _number(self, name)
    cdef _define(self, tuple key, made)

    @cython.locals(given=list, inputs=set)
    cpdef all(self, literals)

    cpdef any(self, literals)
    cpdef member(self, view, Domain values)
    cdef span(self, view)
    cpdef equal(self, condition, left, right)
    cpdef different(self, condition, left, right)
    cpdef reaches(self, terms, bound)
    cpdef at_least(self, condition, terms, bound)


cpdef tuple negated(view)
cpdef shifted(view, offset)
cpdef list scaled(terms, factor)
cdef _checked(number)
cdef bint _is_small_and_boolean(terms, bound) except -1
