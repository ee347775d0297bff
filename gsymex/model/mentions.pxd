# cython: language_level=3

cimport cython


@cython.final
cdef class Mentions:
    cdef dict _users

    @cython.locals(users=list)
    cdef bint _add(self, part, user) except -1

    cdef _add_entries(self, element)
