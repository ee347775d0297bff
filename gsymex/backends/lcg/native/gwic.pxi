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
