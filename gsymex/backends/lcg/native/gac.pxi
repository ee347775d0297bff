@cython.final
cdef class Gac(ImageFilter):
    """Arc consistency on each image of a nogood: watches on its first two open literals, the conclusion last."""

    cdef inline int literal_at(self, Image* image, int position) noexcept:
        if position == self.nogoods[image.nogood].depth:
            return self.conclusion(image.symmetry, image.nogood)
        return self.premise(image.symmetry, position)

    cdef bint resume(self, int data) noexcept:
        cdef Image* image = &self.images[data]
        cdef int depth = self.nogoods[image.nogood].depth
        cdef int first = self.first_open(image.symmetry, 0, depth), second, position, literal
        if first == depth:
            return self.enforce(image.symmetry, image.nogood)
        second = self.first_open(image.symmetry, first + 1, depth) if first >= 0 else -1
        if second < 0:
            return True
        literal = self.literal_at(image, second)
        if self.solver.holds(literal):
            self.note_premises(image.symmetry, depth, first)
            self.solver.note(literal)
            return self.solver.imply(self.literal_at(image, first) ^ 1)
        for position in (first, second):
            if position > image.watched:
                self.solver.wake_on(self.literal_at(image, position), self, data)
        self.solver.save(&image.watched, max(image.watched, <Long>second))
        return True
