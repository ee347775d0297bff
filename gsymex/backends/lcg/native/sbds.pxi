# Symmetry breaking during search: once the decisions A and a literal d are explored, so is each image of them.
#
# All nogoods on a branch share its decisions, so each is just a literal and a depth. A subclass filters their images.

cdef struct Nogood:
    int literal
    int depth

cdef enum:
    # What else becomes a nogood: nothing; what an image of a nogood rules out; or that, whatever rules it out.
    PLAIN = 0
    LIGHT = 1
    RECURSIVE = 2


cdef class Sbds(BreakingMethod):
    cdef Symmetries symmetries
    cdef int recursion
    cdef vector[Nogood] nogoods
    # The nogoods of this branch, and how many of them the filter has seen.
    cdef Long nogood_count, seen_count
    # For each literal, whether it is a nogood's on this branch. A deque keeps their addresses.
    cdef deque[Long] is_refuted
    # The data of the watches that have fired. A negative one is ~literal, which has just been ruled out.
    cdef vector[int] fired
    # A window of symmetries that a filter keeps at hand. It moves on as it shrinks, and so backtracks for free.
    cdef vector[int] window
    cdef Long window_start, window_end

    def __init__(self, Propagation solver, Symmetries symmetries, int recursion=PLAIN):
        self.symmetries, self.recursion = symmetries, recursion
        self.window = list(range(symmetries.size))
        self.window_end = symmetries.size
        self.attach(solver)

    cdef bint wakeup(self, int data) noexcept:
        self.fired.push_back(data)
        return True

    cdef void clear_state(self) noexcept:
        self.fired.clear()

    cdef void refuted(self, int literal) noexcept:
        self.add_nogood(literal)
        self.solver.schedule(<void*>self)

    cdef void add_nogood(self, int literal) noexcept:
        while <int>self.is_refuted.size() <= literal:
            self.is_refuted.push_back(0)
        if not self.is_refuted[literal]:
            self.solver.save(&self.is_refuted[literal], 1)
            self.nogoods.resize(self.nogood_count)
            self.nogoods.push_back(Nogood(literal, self.solver.level()))
            self.solver.save(&self.nogood_count, self.nogood_count + 1)

    cdef bint propagate(self) noexcept:
        cdef int data
        cdef bint is_consistent = self.follow_decisions()
        while is_consistent and (self.fired.size() or self.seen_count < self.nogood_count):
            if self.fired.size():
                data = self.fired.back()
                self.fired.pop_back()
                if data < 0:
                    self.add_nogood(~data)
                else:
                    is_consistent = self.resume(data)
            else:
                self.solver.save(&self.seen_count, self.seen_count + 1)
                is_consistent = self.post(self.seen_count - 1)
        self.fired.clear()
        return is_consistent

    cdef bint follow_decisions(self) noexcept:
        return True

    cdef bint post(self, int nogood) noexcept:
        """Take in the images of a new nogood."""
        return True

    cdef bint resume(self, int data) noexcept:
        """A watch has fired."""
        return True

    cdef inline int premise(self, int symmetry, int position) noexcept:
        return self.symmetries.image(symmetry, self.solver.decisions[position])

    cdef inline int conclusion(self, int symmetry, int nogood) noexcept:
        return self.symmetries.image(symmetry, self.nogoods[nogood].literal)

    cdef int first_open(self, int symmetry, int start, int end) noexcept:
        """The first decision from `start` whose image is not true: `end` if there is none, or -1 if it is false."""
        cdef int position, image
        for position in range(start, end):
            image = self.premise(symmetry, position)
            if not self.solver.holds(image):
                return -1 if self.solver.fails(image) else position
        return end

    cdef void note_premises(self, int symmetry, int end, int skipped) noexcept:
        cdef int position
        self.solver.reason.clear()
        self.solver.running = -1
        for position in range(end if self.solver.explains() else 0):
            if position != skipped:
                self.solver.add_reason(self.premise(symmetry, position))

    cdef bint enforce(self, int symmetry, int nogood) noexcept:
        """The images of the nogood's decisions all hold."""
        cdef int image = self.conclusion(symmetry, nogood)
        if not self.solver.fails(image):
            self.note_premises(symmetry, self.nogoods[nogood].depth, -1)
            if not self.solver.imply(image ^ 1):
                return False
        if self.recursion != PLAIN:
            self.add_nogood(image)
        return True

    cdef void await_conclusion(self, int symmetry, int nogood) noexcept:
        """For ReSBDS: the image's conclusion becomes a nogood as soon as anything rules it out."""
        cdef int image = self.conclusion(symmetry, nogood)
        if self.solver.fails(image):
            self.add_nogood(image)
        elif not self.solver.holds(image):
            self.solver.wake_on(image ^ 1, self, ~image)

    cdef bint post_to_unbroken(self, int nogood) noexcept:
        """For filters whose window holds the symmetries that are not known to be broken."""
        cdef int place, symmetry, position, image, end = self.window_end, depth = self.nogoods[nogood].depth
        self.window.resize(end)
        for place in range(self.window_start, end):
            symmetry = self.window[place]
            for position in range(depth):
                image = self.premise(symmetry, position)
                if self.solver.fails(image):
                    break
            else:
                self.window.push_back(symmetry)
                if self.recursion == RECURSIVE:
                    self.await_conclusion(symmetry, nogood)
                if not self.post_image(symmetry, nogood):
                    return False
        self.move_window()
        return True

    cdef void move_window(self) noexcept:
        """The window becomes what was appended after it, unless that is all of it."""
        if <Long>self.window.size() - self.window_end < self.window_end - self.window_start:
            self.solver.save(&self.window_start, self.window_end)
            self.solver.save(&self.window_end, self.window.size())

    cdef bint post_image(self, int symmetry, int nogood) noexcept:
        return True
