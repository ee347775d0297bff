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

    def __init__(self, Branching solver, Symmetries symmetries, int recursion=PLAIN):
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
                self.solver.note(literal)
            found = self.solver.holds(literal) or self.empties_variable(self.solver.meanings[literal >> 1].integer)
            if found:
                break
        for literal in self.waiting:
            self.is_waiting[literal] = 0
        return found

    cdef bint empties_variable(self, int integer) noexcept:
        cdef Branching solver = <Branching>self.solver
        if not 0 <= integer < <int>solver.choices.size():
            return False
        cdef Choice choice = solver.choices[integer]
        cdef int place
        for place in range(choice.first, choice.end):
            if not self.is_waiting[solver.value_literals[place]] and not solver.fails(solver.value_literals[place]):
                return False
        for place in range(choice.first, choice.end):
            if solver.fails(solver.value_literals[place]):
                solver.note(solver.value_literals[place] ^ 1)
        return choice.first < choice.end
