cdef struct Image:
    int symmetry
    int nogood
    # The position of the last literal watched.
    Long watched


cdef class ImageFilter(Sbds):
    """A filter with a record for each image of a nogood."""

    cdef deque[Image] images
    cdef Long image_count

    cdef bint post(self, int nogood) noexcept:
        return self.post_to_unbroken(nogood)

    cdef bint post_image(self, int symmetry, int nogood) noexcept:
        self.images.resize(self.image_count)
        self.images.push_back(Image(symmetry, nogood, -1))
        self.solver.save(&self.image_count, self.image_count + 1)
        return self.resume(self.image_count - 1)


@cython.final
cdef class Wnc(ImageFilter):
    """Weak nogood consistency: one watch on the first open premise, whose image is made only then."""

    cdef bint resume(self, int data) noexcept:
        cdef Image* image = &self.images[data]
        cdef int depth = self.nogoods[image.nogood].depth
        cdef int position = self.first_open(image.symmetry, image.watched + 1, depth)
        if position == depth:
            return self.enforce(image.symmetry, image.nogood)
        if position >= 0:
            self.solver.save(&image.watched, position)
            self.solver.wake_on(self.premise(image.symmetry, position), self, data)
        return True
