# The four ways to propagate the images of SBDS's nogoods.

cdef class Gwic(Sbds):
    """Generalised weak-incNGs consistency: two numbers and one watch for all nogoods of a symmetry.

    The window holds the symmetries under which all decisions so far are true, and which so have nothing to watch.
    """

    # For each symmetry: how many decisions have true images, and how many nogoods are enforced.
    cdef vector[Long] reached, enforced
    cdef Long followed

    def __init__(self, Propagation solver, Symmetries symmetries, int recursion=PLAIN):
        self.reached.resize(symmetries.size, 0)
        self.enforced.resize(symmetries.size, 0)
        Sbds.__init__(self, solver, symmetries, recursion)

    cdef void decided(self) noexcept:
        if self.window_start < self.window_end:
            self.solver.schedule(<void*>self)

    cdef bint follow_decisions(self) noexcept:
        cdef int place, start = self.window_start, end = self.window_end
        if self.followed == self.solver.level():
            return True
        self.solver.save(&self.followed, self.solver.level())
        self.solver.save(&self.window_start, end)
        for place in range(start, end):
            if not self.resume(self.window[place]):
                return False
        return True

    cdef bint post(self, int nogood) noexcept:
        cdef int place, symmetry
        for symmetry in range(self.symmetries.size if self.recursion == RECURSIVE else 0):
            if self.is_unbroken(symmetry, self.nogoods[nogood].depth):
                self.await_conclusion(symmetry, nogood)
        for place in range(self.window_start, self.window_end):
            if not self.catch_up(self.window[place]):
                return False
        return True

    cdef bint is_unbroken(self, int symmetry, int depth) noexcept:
        cdef int position, image
        for position in range(self.reached[symmetry], depth):
            image = self.premise(symmetry, position)
            if self.solver.fails(image):
                return False
        return True

    cdef bint resume(self, int symmetry) noexcept:
        cdef int image = TRUE, position = self.reached[symmetry]
        while position < self.solver.level():
            image = self.premise(symmetry, position)
            if not self.solver.holds(image):
                break
            position += 1
        if position != self.reached[symmetry]:
            self.solver.save(&self.reached[symmetry], position)
        if position == self.solver.level():
            self.window.resize(self.window_end)
            self.window.push_back(symmetry)
            self.solver.save(&self.window_end, self.window_end + 1)
        elif not self.solver.fails(image):
            self.solver.wake_on(image, self, symmetry)
        return self.catch_up(symmetry)

    cdef bint catch_up(self, int symmetry) noexcept:
        cdef int nogood = self.enforced[symmetry]
        while nogood < self.nogood_count and self.nogoods[nogood].depth <= self.reached[symmetry]:
            if not self.enforce(symmetry, nogood):
                return False
            nogood += 1
        if nogood != self.enforced[symmetry]:
            self.solver.save(&self.enforced[symmetry], nogood)
        return True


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
            self.solver.add_reason(literal)
            return self.solver.imply(self.literal_at(image, first) ^ 1)
        for position in (first, second):
            if position > image.watched:
                self.solver.wake_on(self.literal_at(image, position), self, data)
        self.solver.save(&image.watched, max(image.watched, <Long>second))
        return True


@cython.final
cdef class IncNgs(Sbds):
    """The increasing-nogoods constraint: all images under one symmetry together.

    It enforces the nogoods whose premises hold. It rules out the first open premise if, with it, the nogoods that
    wait for nothing else would rule out a true literal, or all that is left of a variable.
    """

    # For each symmetry: how many nogoods are enforced, and how many premises and conclusions have been watched.
    cdef vector[Long] enforced, premises_watched, conclusions_watched
    cdef vector[int] waiting
    cdef vector[char] is_waiting

    def __init__(self, Decisions solver, Symmetries symmetries, int recursion=PLAIN):
        self.enforced.resize(symmetries.size, 0)
        self.premises_watched.resize(symmetries.size, 0)
        self.conclusions_watched.resize(symmetries.size, 0)
        Sbds.__init__(self, solver, symmetries, recursion)

    cdef bint post(self, int nogood) noexcept:
        return self.post_to_unbroken(nogood)

    cdef bint post_image(self, int symmetry, int nogood) noexcept:
        return self.resume(symmetry)

    cdef bint resume(self, int symmetry) noexcept:
        cdef int image, second, first = 0, nogood = self.enforced[symmetry]
        cdef int count = self.nogood_count, depth = self.nogoods[count - 1].depth
        while first < depth:
            image = self.premise(symmetry, first)
            if not self.solver.holds(image):
                break
            first += 1
        while nogood < count and self.nogoods[nogood].depth <= first:
            if not self.enforce(symmetry, nogood):
                return False
            nogood += 1
        self.solver.save(&self.enforced[symmetry], nogood)
        if first == depth:
            return True
        image = self.premise(symmetry, first)
        if self.solver.truth[image]:
            return self.solver.fails(image) or self.resume(symmetry)
        self.watch_premise(symmetry, first)
        second = first + 1
        while second < depth and self.solver.holds(self.premise(symmetry, second)):
            second += 1
        if second < depth:
            self.watch_premise(symmetry, second)
        self.waiting.clear()
        while nogood < count and self.nogoods[nogood].depth <= second:
            self.waiting.push_back(self.conclusion(symmetry, nogood))
            if nogood >= self.conclusions_watched[symmetry] and self.solver.truth[self.waiting.back()] == 0:
                self.solver.wake_on(self.waiting.back(), self, symmetry)
            nogood += 1
        self.solver.save(&self.conclusions_watched[symmetry], max(self.conclusions_watched[symmetry], <Long>nogood))
        self.note_premises(symmetry, second, first)
        return not self.is_impossible() or self.solver.imply(image ^ 1)

    cdef void watch_premise(self, int symmetry, int position) noexcept:
        if position >= self.premises_watched[symmetry]:
            self.solver.save(&self.premises_watched[symmetry], position + 1)
            self.solver.wake_on(self.premise(symmetry, position), self, symmetry)

    cdef bint is_impossible(self) noexcept:
        """Whether the waiting conclusions cannot all be false. If so, the reasons are noted."""
        cdef int literal
        cdef bint found = False
        self.is_waiting.resize(self.solver.truth.size(), 0)
        for literal in self.waiting:
            self.is_waiting[literal] = 1
        for literal in self.waiting:
            if self.solver.holds(literal):
                self.solver.add_reason(literal)
            found = self.solver.holds(literal) or self.empties_variable(self.solver.meanings[literal >> 1].integer)
            if found:
                break
        for literal in self.waiting:
            self.is_waiting[literal] = 0
        return found

    cdef bint empties_variable(self, int integer) noexcept:
        cdef Decisions solver = <Decisions>self.solver
        if not 0 <= integer < <int>solver.choices.size():
            return False
        cdef Choice choice = solver.choices[integer]
        cdef int place
        for place in range(choice.first, choice.end):
            if not self.is_waiting[solver.value_literals[place]] and not solver.fails(solver.value_literals[place]):
                return False
        for place in range(choice.first, choice.end):
            if solver.fails(solver.value_literals[place]):
                solver.add_reason(solver.value_literals[place] ^ 1)
        return choice.first < choice.end
