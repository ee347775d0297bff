# Propagation: clauses first, then one propagator at a time.

cdef enum:
    # A bound that moves this often in one level is creeping: some constraints push each other on in small steps.
    CREEPING_STEPS = 20000


cdef class Propagation(Integers):
    # All of them, by their numbers. Everywhere else they are borrowed pointers.
    cdef list propagators
    # The trail before this position has been propagated (MiniSat's qhead).
    cdef int queue_head
    # Who watches each literal, and each side of each integer for a rise of its bound.
    cdef vector[vector[Wake]] literal_wakes, bound_wakes
    # The literals whose last wake goes when the search leaves the level that added it.
    cdef vector[int] passing_wakes
    # For each priority, the propagators that must run; and how many they are in all.
    cdef vector[deque[void*]] queues
    cdef int queued
    # The number of the propagator whose steps are being logged, or -1 for steps that no constraint explains.
    cdef int running
    # The literals propagated plus the propagators' efforts, and the amount at which the search pauses.
    cdef readonly Long work
    cdef Long last_work
    # Whether wide variables are fixed before any other decision. If not, whether a bound has just been seen to creep.
    cdef public bint fixes_wide_first
    cdef bint is_creeping
    # For each side: the linear constraint that last raised it, with the term's position as the data.
    cdef vector[Wake] pushers
    # A propagator gathers here the true literals that explain its next step.
    cdef vector[int] reason
    # Literals that hold from now on, but were found above level 0, and so must be set again after each jump back.
    cdef vector[int] pending_units
    # If this is a list, each step of a propagator is added: its number, the antecedents, and the literal.
    cdef public list log

    def __cinit__(self):
        self.propagators = []
        self.queues.resize(PRIORITIES)
        self.last_work = LLONG_MAX
        self.fixes_wide_first = True

    cdef int add_variable(self, bint is_decision) noexcept:
        self.literal_wakes.resize(self.truth.size() + 2)
        return ClauseDatabase.add_variable(self, is_decision)

    cdef inline void schedule(self, void* propagator) noexcept:
        if not (<Propagator>propagator).is_queued:
            (<Propagator>propagator).is_queued = True
            self.queues[(<Propagator>propagator).priority].push_back(propagator)
            self.queued += 1

    cdef void wake_on(self, int literal, Propagator propagator, int data) noexcept:
        self.literal_wakes[literal].push_back(Wake(<void*>propagator, data, TRUE))
        if self.levels.size():
            self.passing_wakes.push_back(literal)

    cdef void wake_on_lower(self, View view, Propagator propagator, int data, int guard=TRUE) noexcept:
        self.bound_wakes.resize(self.bounds.size())
        self.bound_wakes[view.side].push_back(Wake(<void*>propagator, data, guard))

    cdef void wake_on_bounds(self, View view, Propagator propagator, int data, int guard=TRUE) noexcept:
        self.wake_on_lower(view, propagator, data, guard)
        self.wake_on_lower(negated(view), propagator, data, guard)

    cdef inline bint explains(self) noexcept:
        """Whether anyone will read an explanation."""
        return self.learning or self.log is not None

    cdef inline void add_reason(self, int literal) noexcept:
        if literal != TRUE:
            self.reason.push_back(literal)

    cdef inline void add_bounds_reason(self, View view) noexcept:
        self.add_reason(self.lower_literal(view))
        self.add_reason(self.upper_literal(view))

    cdef void add_value_reason(self, View view) noexcept:
        """Of a fixed view."""
        cdef int literal = self.known_equality(view, self.lower(view))
        if literal != NO_LITERAL and self.holds(literal):
            self.add_reason(literal)
        else:
            self.add_bounds_reason(view)

    cdef inline void add_min_reason(self, View view, Value value) noexcept:
        if self.explains():
            self.add_reason(self.weakest(view, value, self.trail.size()))

    cdef inline void add_max_reason(self, View view, Value value) noexcept:
        self.add_min_reason(negated(view), -value)

    cdef bint imply(self, int literal) noexcept:
        """Set a literal, or FALSE for a conflict, for the reasons noted. They stay noted."""
        cdef int antecedent
        if self.holds(literal):
            return True
        if self.log is not None:
            self.log_step(self.running, literal, &self.reason, self.trail.size())
        if self.fails(literal):
            self.conflict.assign(1, literal)
            for antecedent in self.reason:
                self.conflict.push_back(antecedent ^ 1)
            return False
        self.assign(literal, STATED, self.explanations.size())
        if self.learning and self.levels.size():
            self.explanations.push_back(self.reason.size())
            for antecedent in self.reason:
                self.explanations.push_back(antecedent ^ 1)
        return True

    cdef inline void imply_alike(self, int literal, int earlier) noexcept:
        """Set an open literal for the reasons noted, which `imply` has just stored for the earlier literal."""
        if self.log is not None:
            self.log_step(self.running, literal, &self.reason, self.trail.size())
        self.assign(literal, STATED, self.assignments[earlier >> 1].data)

    cdef inline void defer(self, int literal, Propagator propagator, int cue) noexcept:
        """Set an open literal. The propagator explains it only if a conflict leads back to it."""
        if self.log is not None:
            self.reason.clear()
            propagator.explain(literal, cue, self.trail.size(), &self.reason)
            self.log_step(propagator.number, literal, &self.reason, self.trail.size())
        self.assign(literal, DEFERRED, self.explanations.size())
        if self.learning and self.levels.size():
            self.explanations.push_back(propagator.number)
            self.explanations.push_back(cue)

    cdef void log_step(self, source, int literal, vector[int]* antecedents, int before) noexcept:
        cdef int antecedent
        cdef bint all_held = True
        for antecedent in antecedents[0]:
            all_held &= self.holds(antecedent) and self.assignments[antecedent >> 1].position < before
        self.log.append((source, antecedents[0], literal, all_held))

    cdef inline bint set_min(self, View view, Value value) noexcept:
        if value <= self.lower(view):
            return True
        return self.imply(self.upper_literal(view) ^ 1 if value > self.upper(view) else self.at_least(view, value))

    cdef inline bint set_max(self, View view, Value value) noexcept:
        return self.set_min(negated(view), -value)

    cdef inline bint propagate_bound(self, View source, View target, int condition) noexcept:
        """The condition holds, and under it the target is at least the source."""
        cdef Value value = min(self.lower(source), self.upper(target) + 1)
        if value <= self.lower(target):
            return True
        self.reason.clear()
        self.add_reason(condition)
        self.add_min_reason(source, value)
        return self.set_min(target, value)

    cdef bint reassert_units(self) noexcept:
        cdef int literal
        self.reason.clear()
        self.running = -1
        for literal in self.pending_units:
            if not self.imply(literal):
                return False
        if self.levels.empty():
            self.pending_units.clear()
        return True

    cdef inline bint is_paused(self) noexcept:
        return self.work > self.last_work or self.is_creeping

    cdef inline bint is_at_fixpoint(self) noexcept:
        return self.queue_head == <int>self.trail.size() and self.queued == 0

    cdef bint propagate(self) noexcept:
        """Unit propagation and the propagators, to their common fixpoint.

        Before: the literals before `queue_head` have been propagated, and each propagator that they woke is queued.
        After True: the propagation queue is empty, no propagator is queued, and no integer's bounds cross; unless
        `is_paused`, in which case the next call goes on from here.
        After False: `conflict` is a conflicting clause, all of whose literals are false. The queues may be left
        half done, and `backjump` empties them.
        """
        cdef void* propagator
        cdef int priority
        ensure(self.queue_head <= <int>self.trail.size(), "the head of the queue is on the trail")
        while self.propagate_clauses():
            if self.queued == 0 or self.is_paused():
                if IS_CHECKED:
                    self.check_fixpoint()
                return True
            priority = 0
            while self.queues[priority].empty():
                priority += 1
            propagator = self.queues[priority].front()
            self.queues[priority].pop_front()
            self.queued -= 1
            (<Propagator>propagator).is_queued = False
            self.running = (<Propagator>propagator).number
            self.work += (<Propagator>propagator).effort
            self.reason.clear()
            if not (<Propagator>propagator).propagate():
                break
        ensure(self.all_fail(self.conflict.data(), self.conflict.size()), "a conflicting clause is false")
        return False

    cdef bint all_fail(self, int* literals, int size) noexcept:
        cdef int position
        for position in range(size):
            if not self.fails(literals[position]):
                return False
        return True

    cdef void check_fixpoint(self) noexcept:
        """Of the integers whose bounds this level has moved."""
        cdef int position, side
        ensure(self.queue_head == <int>self.trail.size(), "after propagate the whole trail is propagated")
        for position in range(self.levels.back().bounds if self.levels.size() else 0, self.bound_changes.size()):
            side = self.bound_changes[position].side
            ensure(self.bounds[side].value <= -self.bounds[side ^ 1].value, "without a conflict no bounds cross")
            ensure(self.holds(self.bounds[side].literal), "a bound's literal is true")

    cdef void empty_queue(self) noexcept:
        cdef void* propagator
        cdef int priority
        for priority in range(PRIORITIES if self.queued else 0):
            for propagator in self.queues[priority]:
                (<Propagator>propagator).is_queued = False
                (<Propagator>propagator).clear_state()
            self.queues[priority].clear()
        self.queued = 0

    cdef inline void wake_all(self, vector[Wake]* wakes) noexcept:
        cdef Wake wake
        for wake in wakes[0]:
            if not self.fails(wake.guard) and (<Propagator>wake.propagator).wakeup(wake.data):
                self.schedule(wake.propagator)

    cdef bint propagate_clauses(self) noexcept:
        cdef int literal, side
        while self.queue_head < <int>self.trail.size():
            literal = self.trail[self.queue_head]
            self.queue_head += 1
            self.propagations += 1
            self.work += 1
            if self.queue_head < <int>self.trail.size():
                prefetch(self.watches[self.trail[self.queue_head]].data())
                prefetch(&self.literal_wakes[self.trail[self.queue_head]])
            if not self.assign_weaker(literal) or not (self.watches[literal].empty() or self.visit_watches(literal)):
                return False
            self.wake_all(&self.literal_wakes[literal])
            side = 2 * self.meanings[literal >> 1].integer + (literal & 1)
            if 0 <= side < <int>self.bound_wakes.size() and self.bounds[side].literal == literal:
                self.wake_all(&self.bound_wakes[side])
                self.is_creeping |= self.bounds[side].steps > CREEPING_STEPS and not self.fixes_wide_first
        return True

    cdef inline bint assign_weaker(self, int literal) noexcept:
        """The bounds of a narrow integer that this one implies. Each has it as its reason, so no chain is walked."""
        cdef int _, weaker = literal
        for _ in range(self.meanings[literal >> 1].weaker[literal & 1]):
            weaker += 2 if literal & 1 else -2
            if self.holds(weaker):
                break
            if self.fails(weaker):
                self.conflict.assign(1, weaker)
                self.conflict.push_back(literal ^ 1)
                return False
            self.assign(weaker, BINARY, literal ^ 1)
        return True

    cdef inline bint visit_watches(self, int literal) noexcept:
        cdef vector[Watch]* watches = &self.watches[literal]
        cdef Watch* read = watches.data()
        cdef Watch* write = read
        cdef Watch* end = read + watches.size()
        cdef signed char* truth = self.truth.data()
        cdef Watch watch
        cdef int* clause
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
            clause = &self.arena[watch.clause + HEADER]
            size = clause[SIZE - HEADER]
            first = clause[0] ^ clause[1] ^ falsified
            (write - 1).blocker = first
            if truth[first] > 0:
                continue
            clause[0], clause[1] = first, falsified
            for position in range(2, size):
                if truth[clause[position]] >= 0:
                    clause[1], clause[position] = clause[position], falsified
                    self.watches[clause[1] ^ 1].push_back(Watch(watch.clause, first))
                    write -= 1
                    break
            else:
                if truth[first] == 0:
                    self.assign(first, CLAUSE, watch.clause)
                else:
                    self.conflict.assign(clause, clause + size)
                    is_consistent = False
        if write != end:
            watches.resize(write - watches.data())
        return is_consistent
