# cython: language_level=3


cdef class Term:
    cdef public object op, args, data
    # Belongs to `mentions.mentioning`.
    cdef long long mark


cdef inline Term new_term(op, tuple args, data):
    """`Term(op, args, data)`, for compiled code."""
    cdef Term term = Term.__new__(Term)
    term.op, term.args, term.data = op, args, data
    return term
