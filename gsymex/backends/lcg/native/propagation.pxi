# Propagation: clauses first, then one propagator at a time.


@cython.no_gc
cdef class Propagation(Integers):
    cdef list propagators
    # The trail before this position has been propagated.
    cdef int head
    # Who watches each literal, and each side of each integer for a rise of its bound.
    cdef vector[vector[Wake]] literal_wakes, bound_wakes
    # The literals whose last wake goes when the search leaves the level that added it.
    cdef vector[int] passing_wakes
    cdef deque[void*] queue
    cdef int running
    # A propagator gathers here the true literals that explain its next step.
    cdef vector[int] because
    # Literals that hold from now on, but were found above level 0, and so must be set again after each jump back.
    cdef vector[int] facts
    # If this is a list, each step of a propagator is added: its number, the antecedents, and the literal.
    cdef public list log

    def __cinit__(self):
        self.propagators = []

    cdef int add_variable(self, bint is_decision) noexcept:
        self.literal_wakes.resize(self.truth.size() + 2)
        return Store.add_variable(self, is_decision)

    cdef inline void schedule(self, void* propagator) noexcept:
        if not (<Propagator>propagator).is_queued:
            (<Propagator>propagator).is_queued = True
            self.queue.push_back(propagator)

    cdef void wake_on(self, int literal, Propagator propagator, int data) noexcept:
        self.literal_wakes[literal].push_back(Wake(<void*>propagator, data))
        if self.levels.size():
            self.passing_wakes.push_back(literal)

    cdef void wake_on_lower(self, View view, Propagator propagator, int data) noexcept:
        self.bound_wakes.resize(self.bounds.size())
        self.bound_wakes[view.side].push_back(Wake(<void*>propagator, data))

    cdef void wake_on_bounds(self, View view, Propagator propagator, int data) noexcept:
        self.wake_on_lower(view, propagator, data)
        self.wake_on_lower(negated(view), propagator, data)

    cdef inline bint explains(self) noexcept:
        """Whether anyone will read an explanation."""
        return self.learning or self.log is not None

    cdef inline void note(self, int literal) noexcept:
        if literal != TRUE:
            self.because.push_back(literal)

    cdef inline void note_bounds(self, View view) noexcept:
        self.note(self.lower_literal(view))
        self.note(self.upper_literal(view))

    cdef bint imply(self, int literal) noexcept:
        """Set a literal, or FALSE for a conflict, for the reasons noted. They stay noted."""
        cdef int antecedent
        if self.holds(literal):
            return True
        if self.log is not None:
            self.record(literal, &self.because)
        if self.fails(literal):
            self.conflict.assign(1, literal)
            for antecedent in self.because:
                self.conflict.push_back(antecedent ^ 1)
            return False
        self.assign(literal, STATED, self.explanations.size())
        if self.learning and self.levels.size():
            self.explanations.push_back(self.because.size())
            for antecedent in self.because:
                self.explanations.push_back(antecedent ^ 1)
        return True

    cdef void record(self, int literal, vector[int]* antecedents) noexcept:
        cdef int antecedent
        cdef bint all_hold = True
        for antecedent in antecedents[0]:
            all_hold &= self.holds(antecedent)
        self.log.append((self.running, antecedents[0], literal, all_hold))

    cdef inline bint raise_to(self, View view, Value value) noexcept:
        if value <= self.lower(view):
            return True
        return self.imply(self.upper_literal(view) ^ 1 if value > self.upper(view) else self.at_least(view, value))

    cdef inline bint lower_to(self, View view, Value value) noexcept:
        return self.raise_to(negated(view), -value)

    cdef bint restate_facts(self) noexcept:
        cdef int literal
        self.because.clear()
        self.running = -1
        for literal in self.facts:
            if not self.imply(literal):
                return False
        if self.levels.empty():
            self.facts.clear()
        return True

    cdef bint propagate(self) noexcept:
        """Afterwards every clause and propagator is at rest, or there is a conflict."""
        cdef void* propagator
        while self.propagate_clauses():
            if self.queue.empty():
                return True
            propagator = self.queue.front()
            self.queue.pop_front()
            (<Propagator>propagator).is_queued = False
            self.running = (<Propagator>propagator).number
            self.because.clear()
            if not (<Propagator>propagator).propagate():
                break
        return False

    cdef void empty_queue(self) noexcept:
        cdef void* propagator
        for propagator in self.queue:
            (<Propagator>propagator).is_queued = False
            (<Propagator>propagator).abandon()
        self.queue.clear()

    cdef inline void wake_all(self, vector[Wake]* wakes) noexcept:
        cdef Wake wake
        for wake in wakes[0]:
            if (<Propagator>wake.propagator).notice(wake.data):
                self.schedule(wake.propagator)

    cdef bint propagate_clauses(self) noexcept:
        cdef int literal, side
        while self.head < <int>self.trail.size():
            literal = self.trail[self.head]
            self.head += 1
            self.propagations += 1
            if not self.visit_watches(literal):
                return False
            self.wake_all(&self.literal_wakes[literal])
            side = 2 * self.meanings[literal >> 1].integer + (literal & 1)
            if 0 <= side < <int>self.bound_wakes.size() and self.bounds[side].literal == literal:
                self.wake_all(&self.bound_wakes[side])
        return True

    cdef inline bint visit_watches(self, int literal) noexcept:
        cdef vector[Watch]* watches = &self.watches[literal]
        cdef Watch* read = watches.data()
        cdef Watch* write = read
        cdef Watch* end = read + watches.size()
        cdef signed char* truth = self.truth.data()
        cdef Watch watch
        cdef int* own
        cdef int first, position, size, falsified = literal ^ 1
        cdef bint is_consistent = True
        while read != end:
            watch = write[0] = read[0]
            read += 1
            write += 1
            if truth[watch.blocker] > 0 or not is_consistent:
                continue
            if watch.clause < 0:
                if truth[watch.blocker] == 0:
                    self.assign(watch.blocker, BINARY, falsified)
                else:
                    self.conflict.assign(1, watch.blocker)
                    self.conflict.push_back(falsified)
                    is_consistent = False
                continue
            own = &self.arena[watch.clause + HEADER]
            size = own[SIZE - HEADER]
            first = own[0] ^ own[1] ^ falsified
            (write - 1).blocker = first
            if truth[first] > 0:
                continue
            own[0], own[1] = first, falsified
            for position in range(2, size):
                if truth[own[position]] >= 0:
                    own[1], own[position] = own[position], falsified
                    self.watches[own[1] ^ 1].push_back(Watch(watch.clause, first))
                    write -= 1
                    break
            else:
                if truth[first] == 0:
                    self.assign(first, CLAUSE, watch.clause)
                else:
                    self.conflict.assign(own, own + size)
                    is_consistent = False
        watches.resize(write - watches.data())
        return is_consistent
