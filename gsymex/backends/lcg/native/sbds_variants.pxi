# Two variants of SBDS: LDSB, and SBDS on the 1UIP nogoods.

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


cdef enum:
    # An image with more open literals than this would only lie in the way.
    MOST_OPEN_LITERALS = 1


@cython.final
cdef class OneUip(Gwic):
    """Posts the images of each learnt clause, as learnt clauses themselves. Finished subtrees are left to the base.

    If crippled, it uses only the symmetries that plain SBDS could: those under which all decisions hold.
    """

    cdef bint is_crippled
    # For each variable: 1 if it has an image under every symmetry, -1 if not, and 0 if nobody has asked.
    cdef vector[signed char] is_mapped
    cdef vector[int] image

    def __init__(self, Propagation solver, Symmetries symmetries, bint is_crippled):
        self.is_crippled = is_crippled
        Gwic.__init__(self, solver, symmetries)

    cdef bint may_learn(self, int literal) noexcept:
        cdef int symmetry, variable = literal >> 1
        cdef Meaning meaning = self.solver.meanings[variable]
        if <int>self.is_mapped.size() <= variable:
            self.is_mapped.resize(self.solver.meanings.size(), 0)
        if self.is_mapped[variable] == 0:
            self.is_mapped[variable] = 1
            for symmetry in range(self.symmetries.size):
                if not self.has_image(symmetry, variable, meaning):
                    self.is_mapped[variable] = -1
                    break
        return self.is_mapped[variable] > 0

    cdef bint has_image(self, int symmetry, int variable, Meaning meaning) noexcept:
        """Without making literals of wide integers, which may be new variables under the analysis's feet."""
        if meaning.integer >= 0 and self.symmetries.target(symmetry, meaning.integer).side != TORN:
            return True
        return self.symmetries.image(symmetry, 2 * variable) != NO_LITERAL

    cdef bint learnt(self, vector[int]* clause) noexcept:
        cdef int symmetry, level = self.solver.level()
        for symmetry in range(self.symmetries.size):
            if self.is_crippled and self.first_open(symmetry, 0, level) != level:
                continue
            if self.map_clause(symmetry, clause) and not self.post_clause():
                return False
        return True

    cdef bint map_clause(self, int symmetry, vector[int]* clause) noexcept:
        """Gives up as soon as the symmetry shows itself broken, by an image that holds."""
        cdef int literal, image, open_count = 0
        self.image.clear()
        for literal in clause[0]:
            image = self.symmetries.image(symmetry, literal)
            if image == NO_LITERAL or self.solver.holds(image):
                return False
            open_count += not self.solver.fails(image)
            if open_count > MOST_OPEN_LITERALS:
                return False
            self.image.push_back(image)
        return True

    cdef bint post_clause(self) noexcept:
        cdef int position, kept = 1
        # Two wide bounds may share a stand-in.
        sort(self.image.begin(), self.image.end())
        for position in range(1, self.image.size()):
            if self.image[position] != self.image[kept - 1]:
                self.image[kept] = self.image[position]
                kept += 1
        self.image.resize(kept)
        if kept > 1:
            return self.solver.post_clause(&self.image, kept)
        self.solver.pending_units.push_back(self.image[0])
        return self.solver.reassert_units()
