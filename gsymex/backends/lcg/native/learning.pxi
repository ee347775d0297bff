# Conflict analysis to the first unique implication point, with minimisation, and the activity that it feeds.

cdef double ACTIVITY_DECAY = 0.95

cdef enum:
    # Marks during analysis.
    UNSEEN = 0
    SEEN = 1
    NEEDED = 2


@cython.no_gc
cdef class Learning(Propagation):
    cdef Method method
    cdef vector[double] activity
    cdef double bump
    # A binary heap of the decision variables by activity. A variable's place is -1 outside it, and -2 if it is none.
    cdef vector[int] heap, heap_place
    cdef vector[char] marks
    cdef vector[int] marked, pending, reason_buffer
    # The result of analysis, with the asserting literal first.
    cdef vector[int] clause
    cdef vector[Long] level_stamps

    cdef int add_variable(self, bint is_decision) noexcept:
        self.activity.push_back(0)
        self.marks.push_back(UNSEEN)
        self.heap_place.push_back(is_decision - 2)
        self.offer(self.marks.size() - 1)
        return Propagation.add_variable(self, is_decision)

    cdef inline void offer(self, int variable) noexcept:
        if self.heap_place[variable] == -1:
            self.heap.push_back(variable)
            self.sift_up(variable, self.heap.size() - 1)

    cdef void sift_up(self, int variable, int place) noexcept:
        while place and self.activity[self.heap[(place - 1) >> 1]] < self.activity[variable]:
            self.heap[place] = self.heap[(place - 1) >> 1]
            self.heap_place[self.heap[place]] = place
            place = (place - 1) >> 1
        self.heap[place], self.heap_place[variable] = variable, place

    cdef int most_active(self) noexcept:
        """Takes it out of the heap, which is not empty."""
        cdef int best = self.heap[0], last = self.heap.back(), place = 0, child, size = self.heap.size() - 1
        self.heap.pop_back()
        while 2 * place + 1 < size:
            child = 2 * place + 1
            child += child + 1 < size and self.activity[self.heap[child + 1]] > self.activity[self.heap[child]]
            if self.activity[self.heap[child]] <= self.activity[last]:
                break
            self.heap[place] = self.heap[child]
            self.heap_place[self.heap[place]] = place
            place = child
        if size:
            self.heap[place], self.heap_place[last] = last, place
        self.heap_place[best] = -1
        return best

    cdef inline void reward(self, int variable) noexcept:
        cdef size_t other
        self.activity[variable] += self.bump
        if self.activity[variable] > 1e100:
            for other in range(self.activity.size()):
                self.activity[other] *= 1e-100
            self.bump *= 1e-100
        if self.heap_place[variable] >= 0:
            self.sift_up(variable, self.heap_place[variable])

    cdef int reason_for(self, int variable, int** literals) noexcept:
        """False literals that forced the variable, perhaps with its own among them. They last until the next call."""
        cdef Assignment* own = &self.assignments[variable]
        cdef size_t position
        if own.kind == CLAUSE:
            self.arena[own.data + USED] = self.failures & 0x7FFFFFFF
            literals[0] = &self.arena[own.data + HEADER]
            return self.arena[own.data + SIZE]
        if own.kind == BINARY:
            literals[0] = &own.data
            return 1
        if own.kind == STATED:
            literals[0] = self.explanations.data() + own.data + 1
            return self.explanations[own.data]
        self.reason_buffer.clear()
        if own.kind == EXPLORED:
            self.reason_buffer.assign(self.decisions.begin(), self.decisions.begin() + own.level)
        else:
            (<Propagator>self.propagators[own.data]).explain(self.trail[own.position], &self.reason_buffer)
        for position in range(self.reason_buffer.size()):
            self.reason_buffer[position] ^= 1
        literals[0] = self.reason_buffer.data()
        return self.reason_buffer.size()

    cdef int conflict_level(self) noexcept:
        cdef int literal, level = 0
        for literal in self.conflict:
            level = max(level, self.assignments[literal >> 1].level)
        return level

    cdef inline bint may_stay(self, int literal) noexcept:
        return self.method is None or self.assignments[literal >> 1].kind == DECIDED or self.method.may_learn(literal)

    cdef int absorb(self, int* literals, int size, int level) noexcept:
        """Mark the new literals. Those of earlier levels join the clause; gives the number of the others."""
        cdef int position, variable, count = 0
        for position in range(size):
            variable = literals[position] >> 1
            if self.marks[variable] == UNSEEN and self.assignments[variable].level:
                self.marks[variable] = SEEN
                self.marked.push_back(variable)
                self.reward(variable)
                if self.assignments[variable].level == level:
                    count += 1
                else:
                    self.clause.push_back(literals[position])
        return count

    cdef int analyse(self) noexcept:
        """From `conflict` to `clause`. Gives the level of its first literal; at 0 there is no solution left."""
        cdef int level, open_count, position, literal, size
        cdef int* literals
        while True:
            level = self.conflict_level()
            if level == 0:
                return 0
            self.clause.assign(1, NO_LITERAL)
            open_count = self.absorb(self.conflict.data(), self.conflict.size(), level)
            position = self.levels[level].trail if level < self.level() else self.trail.size()
            while open_count:
                position -= 1
                literal = self.trail[position]
                if self.marks[literal >> 1] == SEEN:
                    if open_count == 1 and self.may_stay(literal):
                        self.clause[0] = literal ^ 1
                        break
                    size = self.reason_for(literal >> 1, &literals)
                    open_count += self.absorb(literals, size, level) - 1
            if open_count:
                break
            # All of this level was explained away, so the conflict is really an earlier level's.
            self.conflict.assign(self.clause.begin() + 1, self.clause.end())
            self.unmark()
        self.explain_away(level)
        self.minimise(level)
        self.unmark()
        self.bump /= ACTIVITY_DECAY
        return level

    cdef void explain_away(self, int level) noexcept:
        """Replace each literal that the method cannot use by its reasons."""
        cdef int position = 1, literal, size
        cdef int* literals
        while self.method is not None and position < <int>self.clause.size():
            literal = self.clause[position]
            if self.may_stay(literal):
                position += 1
                continue
            self.clause[position] = self.clause.back()
            self.clause.pop_back()
            size = self.reason_for(literal >> 1, &literals)
            self.absorb(literals, size, level)

    cdef void minimise(self, int level) noexcept:
        """Drop each literal that the others imply."""
        cdef int position, variable, literal, kept = 1
        cdef unsigned levels = 0
        # A literal that was explained away follows from the clause, but perhaps only through the one under test.
        for variable in self.marked:
            self.marks[variable] = UNSEEN
        for position in range(1, self.clause.size()):
            self.marks[self.clause[position] >> 1] = SEEN
            levels |= 1u << (self.assignments[self.clause[position] >> 1].level & 31)
        for position in range(1, self.clause.size()):
            literal = self.clause[position]
            if not self.follows_from_value(literal) and not self.is_implied(literal >> 1, levels):
                self.clause[kept] = literal
                kept += 1
        self.clause.resize(kept)

    cdef inline bint follows_from_value(self, int literal) noexcept:
        """Whether the nogood's asserting literal gives a value to this literal's integer, and so settles it."""
        cdef Meaning* asserting = &self.meanings[self.clause[0] >> 1]
        cdef Meaning* own = &self.meanings[literal >> 1]
        if not (asserting.is_equality and self.clause[0] & 1 and own.integer == asserting.integer):
            return False
        return (asserting.value == own.value if own.is_equality else asserting.value >= own.value) == literal & 1

    cdef bint is_implied(self, int start, unsigned levels) noexcept:
        cdef int first_new = self.marked.size(), position, size, variable, current
        cdef int* literals
        cdef Assignment* own
        if self.assignments[start].kind == DECIDED:
            return False
        self.pending.assign(1, start)
        while self.pending.size():
            current = self.pending.back()
            self.pending.pop_back()
            size = self.reason_for(current, &literals)
            for position in range(size):
                variable = literals[position] >> 1
                own = &self.assignments[variable]
                if self.marks[variable] == SEEN or own.level == 0:
                    continue
                if self.marks[variable] == NEEDED or own.kind == DECIDED or not levels & (1u << (own.level & 31)):
                    for position in range(first_new, self.marked.size()):
                        self.marks[self.marked[position]] = UNSEEN
                    self.marked.resize(first_new)
                    if current != start:
                        self.marks[current] = NEEDED
                        self.marked.push_back(current)
                    return False
                self.marks[variable] = SEEN
                self.marked.push_back(variable)
                self.pending.push_back(variable)
        return True

    cdef void unmark(self) noexcept:
        cdef int variable
        for variable in self.marked:
            self.marks[variable] = UNSEEN
        self.marked.clear()

    cdef int glue_of(self, vector[int]* literals) noexcept:
        """The number of levels among assigned literals."""
        cdef int literal, glue = 0
        self.level_stamps.resize(max(self.level_stamps.size(), self.levels.size() + 1), -1)
        for literal in literals[0]:
            glue += self.level_stamps[self.assignments[literal >> 1].level] != self.failures
            self.level_stamps[self.assignments[literal >> 1].level] = self.failures
        return max(glue, 1)
