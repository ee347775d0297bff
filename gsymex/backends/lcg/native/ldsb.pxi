@cython.final
cdef class Ldsb(Sbds):
    """Lightweight dynamic symmetry breaking: only symmetries that keep the decisions, and their compositions."""

    def __init__(self, Propagation solver, Symmetries symmetries):
        Sbds.__init__(self, solver, symmetries, LIGHT)

    cdef bint post(self, int nogood) noexcept:
        return self.post_to_unbroken(nogood)

    cdef bint post_image(self, int symmetry, int nogood) noexcept:
        cdef int depth = self.nogoods[nogood].depth
        return self.first_open(symmetry, 0, depth) != depth or self.enforce(symmetry, nogood)
