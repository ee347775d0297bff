@cython.final
cdef class Absolute(Maximum):
    """The greater of a view and its negation. The result's own bounds keep it from being negative."""

    def __init__(self, Propagation solver, view, result):
        Maximum.__init__(self, solver, [view, (view[0] ^ 1, -view[1])], result)
