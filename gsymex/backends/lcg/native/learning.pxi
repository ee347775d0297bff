# Conflict analysis to the first unique implication point, with minimisation, and the activity that it feeds.

cdef double ACTIVITY_DECAY = 0.95

cdef enum:
    # Marks during analysis.
    UNSEEN = 0
    SEEN = 1
    NEEDED = 2
    # When the remembered reasons have this many literals in all, they are dropped.
    MOST_REMEMBERED = 1 << 18


cdef class Learning(Propagation):
    # The way to break symmetry during search, or None.
    cdef BreakingMethod method
    # For each variable its activity, and what a conflict adds to it (MiniSat's var_inc).
    cdef vector[double] activity
    cdef double activity_increment
    # For each integer: in how many conflicts its literals took part. Empty unless the guide asks.
    cdef vector[Long] conflict_counts
    # A binary heap of the decision variables by activity. A variable's index is -1 outside it, and -2 if it is none.
    cdef vector[int] order_heap, heap_index
    # For each variable its mark, and the variables that have one.
    cdef vector[char] seen
    cdef vector[int] to_clear
    # The variables whose reasons minimisation has yet to read.
    cdef vector[int] analyze_stack
    # The last reason that had to be made on demand.
    cdef vector[int] reason_buffer
    # Deferred reasons that were asked for. Each is the data that it had, its length, and its negated literals.
    cdef vector[int] remembered
    # The result of analysis, with the asserting literal first (out_learnt).
    cdef vector[int] clause
    # For each side: while bounds are merged, the strongest literal on it in the nogood; else NO_LITERAL.
    cdef vector[int] strongest
    # For each level: the last conflict whose clause had it.
    cdef vector[Long] level_stamps

    cdef int add_variable(self, bint is_decision) noexcept:
        self.activity.push_back(0)
        self.seen.push_back(UNSEEN)
        self.heap_index.push_back(is_decision - 2)
        self.insert_in_order(self.seen.size() - 1)
        return Propagation.add_variable(self, is_decision)

    cdef inline void insert_in_order(self, int variable) noexcept:
        if self.heap_index[variable] == -1:
            self.order_heap.push_back(variable)
            self.sift_up(variable, self.order_heap.size() - 1)

    cdef void sift_up(self, int variable, int place) noexcept:
        while place and self.activity[self.order_heap[(place - 1) >> 1]] < self.activity[variable]:
            self.order_heap[place] = self.order_heap[(place - 1) >> 1]
            self.heap_index[self.order_heap[place]] = place
            place = (place - 1) >> 1
        self.order_heap[place], self.heap_index[variable] = variable, place

    cdef int pop_most_active(self) noexcept:
        """Takes it out of the heap, which is not empty."""
        cdef int best = self.order_heap[0], last = self.order_heap.back()
        cdef int place = 0, child, size = self.order_heap.size() - 1
        self.order_heap.pop_back()
        while 2 * place + 1 < size:
            child = 2 * place + 1
            child += child + 1 < size and (
                self.activity[self.order_heap[child + 1]] > self.activity[self.order_heap[child]]
            )
            if self.activity[self.order_heap[child]] <= self.activity[last]:
                break
            self.order_heap[place] = self.order_heap[child]
            self.heap_index[self.order_heap[place]] = place
            place = child
        if size:
            self.order_heap[place], self.heap_index[last] = last, place
        self.heap_index[best] = -1
        return best

    cdef inline void bump_activity(self, int variable) noexcept:
        cdef size_t other
        self.activity[variable] += self.activity_increment
        if self.activity[variable] > 1e100:
            for other in range(self.activity.size()):
                self.activity[other] *= 1e-100
            self.activity_increment *= 1e-100
        if 0 <= self.meanings[variable].integer < <int>self.conflict_counts.size():
            self.conflict_counts[self.meanings[variable].integer] += 1
        if self.heap_index[variable] >= 0:
            self.sift_up(variable, self.heap_index[variable])

    cdef int reason_for(self, int variable, int** literals) noexcept:
        """False literals that forced the variable, perhaps with its own among them. They last until the next call."""
        cdef Assignment* assignment = &self.assignments[variable]
        cdef int position, number, data = assignment.data
        ensure(assignment.kind != DECIDED, "a decision has no reason")
        if assignment.kind == CLAUSE:
            self.arena[data + USED] = self.failures & 0x7FFFFFFF
            literals[0] = &self.arena[data + HEADER]
            return self.arena[data + SIZE]
        if assignment.kind == BINARY:
            literals[0] = &assignment.data
            return 1
        if assignment.kind == STATED:
            literals[0] = self.explanations.data() + data + 1
            return self.explanations[data]
        if assignment.kind == REMEMBERED:
            literals[0] = self.remembered.data() + data + 2
            return self.remembered[data + 1]
        self.reason_buffer.clear()
        if assignment.kind == EXPLORED:
            self.reason_buffer.assign(self.decisions.begin(), self.decisions.begin() + assignment.level)
        else:
            number, position = self.explanations[data], assignment.position
            (<Propagator>self.propagators[number]).explain(
                self.trail[position], self.explanations[data + 1], position, &self.reason_buffer
            )
            if self.log is not None:
                self.log_step(number, self.trail[position], &self.reason_buffer, position)
        for position in range(self.reason_buffer.size()):
            self.reason_buffer[position] ^= 1
        if assignment.kind == DEFERRED:
            assignment.kind, assignment.data = REMEMBERED, self.remembered.size()
            self.remembered.push_back(data)
            self.remembered.push_back(self.reason_buffer.size())
            self.remembered.insert(self.remembered.end(), self.reason_buffer.begin(), self.reason_buffer.end())
        literals[0] = self.reason_buffer.data()
        return self.reason_buffer.size()

    cdef void forget_reasons(self) noexcept:
        cdef int literal
        cdef Assignment* assignment
        for literal in self.trail:
            assignment = &self.assignments[literal >> 1]
            if assignment.kind == REMEMBERED:
                assignment.kind, assignment.data = DEFERRED, self.remembered[assignment.data]
        self.remembered.clear()

    cdef bint is_reason(self, int literal, int* literals, int size) noexcept:
        """Whether the others were all false before the literal was assigned."""
        cdef int position, before = self.assignments[literal >> 1].position
        for position in range(size):
            if literals[position] != literal:
                if not self.fails(literals[position]) or self.assignments[literals[position] >> 1].position >= before:
                    return False
        return True

    cdef int conflict_level(self) noexcept:
        cdef int literal, level = 0
        for literal in self.conflict:
            level = max(level, self.assignments[literal >> 1].level)
        return level

    cdef inline bint may_stay(self, int literal) noexcept:
        return self.method is None or self.assignments[literal >> 1].kind == DECIDED or self.method.may_learn(literal)

    cdef int mark_literals(self, int* literals, int size, int level) noexcept:
        """Mark the new literals. Those of earlier levels join the clause; gives the number of the others."""
        cdef int position, variable, count = 0
        for position in range(size):
            variable = literals[position] >> 1
            if self.seen[variable] == UNSEEN and self.assignments[variable].level:
                self.seen[variable] = SEEN
                self.to_clear.push_back(variable)
                self.bump_activity(variable)
                if self.assignments[variable].level == level:
                    count += 1
                else:
                    self.clause.push_back(literals[position])
        return count

    cdef int analyze(self) noexcept:
        """From `conflict` to the learnt clause. Gives the conflict's level; at 0 there is no solution left.

        Before: all literals of `conflict` are false, and no variable is marked. Unlike in MiniSat, the conflict
        may belong to a level below the present one.
        After, if the level is not 0: `clause` follows from the reasons, and all its literals are false. The first
        is the asserting literal, and the only one of that level; the rest are of levels between it and 0. No
        variable is marked, and the trail is as it was.
        """
        cdef int level, open_count, position, literal, size
        cdef int* literals
        ensure(self.to_clear.empty(), "before analyze no variable is marked")
        ensure(self.all_fail(self.conflict.data(), self.conflict.size()), "analyze starts from a false clause")
        if self.remembered.size() > MOST_REMEMBERED + self.trail.size():
            self.forget_reasons()
        while True:
            level = self.conflict_level()
            if level == 0:
                return 0
            self.clause.assign(1, NO_LITERAL)
            open_count = self.mark_literals(self.conflict.data(), self.conflict.size(), level)
            position = self.levels[level].trail if level < self.level() else self.trail.size()
            while open_count:
                position -= 1
                literal = self.trail[position]
                if self.seen[literal >> 1] == SEEN:
                    if open_count == 1 and self.may_stay(literal):
                        self.clause[0] = literal ^ 1
                        break
                    size = self.reason_for(literal >> 1, &literals)
                    ensure(self.is_reason(literal, literals, size), "a reason is false before its literal is set")
                    open_count += self.mark_literals(literals, size, level) - 1
            if open_count:
                break
            # All of this level was explained away, so the conflict is really an earlier level's.
            self.conflict.assign(self.clause.begin() + 1, self.clause.end())
            self.unmark()
        self.explain_away(level)
        self.minimise(level)
        self.merge_bounds()
        self.unmark()
        self.activity_increment /= ACTIVITY_DECAY
        ensure(self.is_asserting(level), "a learnt clause is false, with one literal of the conflict's level")
        return level

    cdef bint is_asserting(self, int level) noexcept:
        cdef int position
        for position in range(1, self.clause.size()):
            if not 0 < self.assignments[self.clause[position] >> 1].level < level:
                return False
        if self.assignments[self.clause[0] >> 1].level != level:
            return False
        return self.all_fail(self.clause.data(), self.clause.size())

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
            self.mark_literals(literals, size, level)

    cdef void minimise(self, int level) noexcept:
        """Drop each literal that the others imply."""
        cdef int position, variable, literal, kept = 1
        cdef unsigned levels = 0
        # A literal that was explained away follows from the clause, but perhaps only through the one under test.
        for variable in self.to_clear:
            self.seen[variable] = UNSEEN
        for position in range(1, self.clause.size()):
            self.seen[self.clause[position] >> 1] = SEEN
            levels |= 1u << (self.assignments[self.clause[position] >> 1].level & 31)
        for position in range(1, self.clause.size()):
            literal = self.clause[position]
            if not self.follows_from_value(literal) and not self.is_redundant(literal >> 1, levels):
                self.clause[kept] = literal
                kept += 1
        self.clause.resize(kept)

    cdef void merge_bounds(self) noexcept:
        """Of the nogood's bounds on one side of an integer, the strongest says all."""
        cdef int position, literal, side, rival, kept = 1
        cdef Meaning* meaning
        self.strongest.resize(self.bounds.size(), NO_LITERAL)
        for literal in self.clause:
            meaning = &self.meanings[literal >> 1]
            if meaning.integer >= 0 and not meaning.is_equality:
                side = 2 * meaning.integer + (~literal & 1)
                rival = self.strongest[side]
                if rival == NO_LITERAL or (meaning.value > self.meanings[rival >> 1].value) != side & 1:
                    self.strongest[side] = literal
        for position in range(self.clause.size()):
            literal = self.clause[position]
            meaning = &self.meanings[literal >> 1]
            if meaning.integer >= 0 and not meaning.is_equality:
                side = 2 * meaning.integer + (~literal & 1)
                if self.strongest[side] != literal:
                    continue
                self.strongest[side] = NO_LITERAL
            if position:
                self.clause[kept] = literal
                kept += 1
        self.clause.resize(kept)

    cdef inline bint follows_from_value(self, int literal) noexcept:
        """Whether the nogood's asserting literal gives a value to this literal's integer, and so settles it."""
        cdef Meaning* asserting = &self.meanings[self.clause[0] >> 1]
        cdef Meaning* meaning = &self.meanings[literal >> 1]
        if not (asserting.is_equality and self.clause[0] & 1 and meaning.integer == asserting.integer):
            return False
        if meaning.is_equality:
            return (asserting.value == meaning.value) == literal & 1
        return (asserting.value >= meaning.value) == literal & 1

    cdef bint is_redundant(self, int start, unsigned levels) noexcept:
        cdef int first_new = self.to_clear.size(), position, size, variable, current
        cdef int* literals
        cdef Assignment* assignment
        cdef bint is_apart
        if self.assignments[start].kind == DECIDED:
            return False
        self.analyze_stack.assign(1, start)
        while self.analyze_stack.size():
            current = self.analyze_stack.back()
            self.analyze_stack.pop_back()
            size = self.reason_for(current, &literals)
            for position in range(size):
                variable = literals[position] >> 1
                assignment = &self.assignments[variable]
                if self.seen[variable] == SEEN or assignment.level == 0:
                    continue
                is_apart = not levels & (1u << (assignment.level & 31))
                if self.seen[variable] == NEEDED or assignment.kind == DECIDED or is_apart:
                    for position in range(first_new, self.to_clear.size()):
                        self.seen[self.to_clear[position]] = UNSEEN
                    self.to_clear.resize(first_new)
                    if current != start:
                        self.seen[current] = NEEDED
                        self.to_clear.push_back(current)
                    return False
                self.seen[variable] = SEEN
                self.to_clear.push_back(variable)
                self.analyze_stack.push_back(variable)
        return True

    cdef void unmark(self) noexcept:
        cdef int variable
        for variable in self.to_clear:
            self.seen[variable] = UNSEEN
        self.to_clear.clear()

    cdef int glue_of(self, vector[int]* literals) noexcept:
        """The number of levels among assigned literals."""
        cdef int literal, glue = 0
        self.level_stamps.resize(max(self.level_stamps.size(), self.levels.size() + 1), -1)
        for literal in literals[0]:
            glue += self.level_stamps[self.assignments[literal >> 1].level] != self.failures
            self.level_stamps[self.assignments[literal >> 1].level] = self.failures
        return max(glue, 1)
