# cython: language_level=3

cimport cython

from gsymex.model.terms cimport Term


@cython.final
cdef class _MentionFinder:
    cdef set found, _variables
    cdef long long _number
    cdef dict _entries

    @cython.locals(is_found=bint)
    cdef bint finds(self, Term term) except -1

    @cython.locals(is_found=bint)
    cdef bint _finds_any(self, operands) except -1


@cython.final
cdef class Mentions:
    cdef dict _users

    @cython.locals(users=list)
    cdef bint _add(self, part, user) except -1

    cdef _add_entries(self, element)


@cython.locals(scan=_MentionFinder, number=Py_ssize_t)
cpdef set mentioning(terms, set variables)
