# Literals, the trail, and clauses with two watches.

cdef enum:
    # A clause is its size, its glue (0 for one that is not learnt), the conflict that last used it, and its literals.
    SIZE = 0
    GLUE = 1
    USED = 2
    HEADER = 3
    # When clauses are ranked for deletion, a level less of glue is worth this much idleness.
    FAILURES_PER_GLUE = 20


@cython.no_gc
cdef class Store:
    # For each literal: 1, -1, or 0 while it is open.
    cdef vector[signed char] truth
    cdef vector[Assignment] assignments
    cdef vector[Meaning] meanings
    cdef vector[int] trail
    cdef vector[Level] levels
    cdef vector[int] decisions
    cdef vector[Saved] saved
    # For each side of each integer its lower bound; the upper bound is minus that of the other side.
    cdef vector[Bound] bounds
    cdef vector[BoundChange] bound_changes
    cdef vector[int] arena
    cdef vector[int] learnts
    # For each literal, the clauses to visit when it becomes true.
    cdef vector[vector[Watch]] watches
    # Each stated explanation is its length, and then its negated literals.
    cdef vector[int] explanations
    # After a conflict: literals that are all false, though one must hold.
    cdef vector[int] conflict
    cdef bint is_contradicted
    cdef public bint learning
    cdef readonly Long failures, decision_count, propagations

    def __cinit__(self):
        self.learning = True

    cdef inline int level(self) noexcept:
        return self.levels.size()

    cdef inline bint holds(self, int literal) noexcept:
        return self.truth[literal] > 0

    cdef inline bint fails(self, int literal) noexcept:
        return self.truth[literal] < 0

    cdef inline void save(self, Long* where, Long value) noexcept:
        """Set a number until the search leaves this level."""
        if self.levels.size():
            self.saved.push_back(Saved(where, where[0]))
        where[0] = value

    cdef int add_variable(self, bint is_decision) noexcept:
        self.truth.resize(self.truth.size() + 2, 0)
        self.watches.resize(self.truth.size())
        self.assignments.push_back(Assignment(0, 0, DECIDED, 0))
        self.meanings.push_back(Meaning(0, -1, False))
        return self.truth.size() - 2

    cdef inline void assign(self, int literal, ReasonKind kind, int data) noexcept:
        """The literal is open. Bounds follow at once, so they are never behind the literals."""
        self.truth[literal], self.truth[literal ^ 1] = 1, -1
        self.assignments[literal >> 1] = Assignment(self.levels.size(), self.trail.size(), kind, data)
        self.trail.push_back(literal)
        cdef Meaning* meaning = &self.meanings[literal >> 1]
        if meaning.integer < 0 or meaning.is_equality:
            return
        cdef int side = 2 * meaning.integer + (literal & 1)
        cdef Value value = 1 - meaning.value if literal & 1 else meaning.value
        if value > self.bounds[side].value:
            self.bound_changes.push_back(BoundChange(self.bounds[side], side))
            self.bounds[side] = Bound(value, literal)

    cdef void watch_pair(self, int first, int second, int clause) noexcept:
        self.watches[first ^ 1].push_back(Watch(clause, second))
        self.watches[second ^ 1].push_back(Watch(clause, first))

    cdef int store_clause(self, vector[int]* literals, int glue) noexcept:
        """Watches the first two literals. Gives the clause's offset, or -1 for a binary one."""
        cdef int clause = -1 if literals.size() == 2 else <int>self.arena.size()
        self.watch_pair(literals[0][0], literals[0][1], clause)
        if clause >= 0:
            self.arena.push_back(literals.size())
            self.arena.push_back(glue)
            self.arena.push_back(self.failures & 0x7FFFFFFF)
            self.arena.insert(self.arena.end(), literals.begin(), literals.end())
            if glue:
                self.learnts.push_back(clause)
        return clause

    cdef void choose_watches(self, vector[int]* literals) noexcept:
        """Put first the two literals that are not false, or else were falsified last."""
        cdef int place, other, best, rank, best_rank
        cdef int* own = literals.data()
        for place in range(min(2, <int>literals.size())):
            best, best_rank = place, -1
            for other in range(place, <int>literals.size()):
                rank = self.assignments[own[other] >> 1].position if self.fails(own[other]) else 0x7FFFFFFF
                if rank > best_rank:
                    best, best_rank = other, rank
            own[place], own[best] = own[best], own[place]

    cdef bint post_clause(self, vector[int]* literals, int glue) noexcept:
        """Add a clause of two or more distinct literals at any level, and draw what follows from it at once."""
        self.choose_watches(literals)
        cdef int first = literals[0][0], second = literals[0][1]
        cdef int clause = self.store_clause(literals, glue)
        if self.fails(first):
            self.conflict = literals[0]
            return False
        if self.fails(second) and not self.holds(first):
            self.assign(first, BINARY if clause < 0 else CLAUSE, second if clause < 0 else clause)
        return True

    cdef void forget_learnts(self) noexcept:
        """Drop the worse half of the learnt clauses, and every clause that is true for good."""
        cdef vector[pair[Long, int]] ranked
        cdef int clause, literal, position, kept
        cdef int* own
        for clause in self.learnts:
            own = &self.arena[clause]
            ranked.push_back(pair[Long, int](<Long>own[GLUE] * FAILURES_PER_GLUE - own[USED], clause))
        sort(ranked.begin(), ranked.end())
        for position in range(ranked.size() // 2, ranked.size()):
            self.arena[ranked[position].second + GLUE] = -1
        for literal in self.trail:
            if self.assignments[literal >> 1].level == 0:
                self.assignments[literal >> 1].kind = DECIDED
            elif self.assignments[literal >> 1].kind == CLAUSE:
                own = &self.arena[self.assignments[literal >> 1].data]
                own[GLUE] = own[SIZE] if own[GLUE] < 0 else own[GLUE]
        cdef vector[int] compact
        self.learnts.clear()
        clause = 0
        while clause < <int>self.arena.size():
            own = &self.arena[clause]
            clause += HEADER + own[SIZE]
            # USED now forwards to the clause's new place.
            if own[GLUE] < 0 or self.is_settled(own + HEADER, own[SIZE]):
                own[USED] = -1
                continue
            position = compact.size()
            compact.insert(compact.end(), self.arena.begin() + (own - self.arena.data()), self.arena.begin() + clause)
            own[USED] = position
            if own[GLUE]:
                self.learnts.push_back(position)
        for literal in self.trail:
            if self.assignments[literal >> 1].kind == CLAUSE:
                self.assignments[literal >> 1].data = self.arena[self.assignments[literal >> 1].data + USED]
        cdef Watch watch
        for literal in range(self.watches.size()):
            kept = 0
            for position in range(self.watches[literal].size()):
                watch = self.watches[literal][position]
                if watch.clause >= 0:
                    watch.clause = self.arena[watch.clause + USED]
                    if watch.clause < 0:
                        continue
                elif self.is_settled(&watch.blocker, 1):
                    continue
                self.watches[literal][kept] = watch
                kept += 1
            self.watches[literal].resize(kept)
            if self.watches[literal].capacity() > <size_t>(4 * kept + 16):
                self.watches[literal].shrink_to_fit()
        self.arena.swap(compact)

    cdef bint is_settled(self, int* literals, int size) noexcept:
        cdef int position
        for position in range(size):
            if self.holds(literals[position]) and self.assignments[literals[position] >> 1].level == 0:
                return True
        return False

    def new_literal(self, bint is_decision=True):
        return self.add_variable(is_decision)

    def add_clause(self, literals):
        """At level 0."""
        cdef vector[int] given = literals, own
        cdef int literal
        sort(given.begin(), given.end())
        for literal in given:
            if self.holds(literal) or (own.size() and own.back() == literal ^ 1):
                return
            if not self.fails(literal) and not (own.size() and own.back() == literal):
                own.push_back(literal)
        if own.size() == 0:
            self.is_contradicted = True
        elif own.size() == 1:
            self.assign(own[0], DECIDED, 0)
        else:
            self.store_clause(&own, 0)

    def truth_of(self, int literal):
        """True, False, or None while the literal is open."""
        return None if self.truth[literal] == 0 else self.holds(literal)

    def meaning_of(self, int literal):
        """The integer, "==" or ">=", and the value that the positive literal speaks of; or None."""
        cdef Meaning meaning = self.meanings[literal >> 1]
        if meaning.integer < 0:
            return None
        return meaning.integer, "==" if meaning.is_equality else ">=", from_value(meaning.value)
