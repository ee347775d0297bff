# Literals, the trail, and clauses with two watches.

cdef enum:
    # A clause is its size, its glue (LBD; 0 unless it is learnt), the conflict that last used it, and its literals.
    SIZE = 0
    GLUE = 1
    USED = 2
    HEADER = 3
    # When clauses are ranked for deletion, a level less of glue is worth this much idleness.
    FAILURES_PER_GLUE = 20


cdef class ClauseDatabase:
    # For each literal: 1, -1, or 0 while it is open.
    cdef vector[signed char] truth
    # For each variable: its level and its reason, which are valid while it is assigned.
    cdef vector[Assignment] assignments
    # For each variable: what it says of an integer.
    cdef vector[Meaning] meanings
    # The true literals, in the order in which they were assigned.
    cdef vector[int] trail
    # For each decision level above 0: where it starts (MiniSat's trail_lim), and its decision.
    cdef vector[Level] levels
    cdef vector[int] decisions
    # The propagators' numbers, as they were before each change.
    cdef vector[Saved] saved
    # For each side of each integer its lower bound, now and at level 0. The upper one is minus that of the other side.
    cdef vector[Bound] bounds, root_bounds
    # The bounds that were replaced above level 0, oldest first.
    cdef vector[BoundChange] bound_changes
    # All clauses of three or more literals, one after another. The first two literals of each are watched.
    cdef vector[int] arena
    # The offsets of the learnt ones.
    cdef vector[int] learnts
    # For each literal, the clauses to visit when it becomes true.
    cdef vector[vector[Watch]] watches
    # Each stated explanation is its length, and then its negated literals. A deferred one is a propagator and a cue.
    cdef vector[int] explanations
    # After a conflict: literals that are all false, though one must hold.
    cdef vector[int] conflict
    # A clause on its way in at level 0.
    cdef vector[int] incoming
    # Whether the empty clause follows (MiniSat's !ok).
    cdef bint is_unsat
    # Whether conflicts are analysed. If not, no explanation is kept.
    cdef public bint learning
    # The conflicts, the decisions, and the literals that were propagated.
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
        cdef Meaning plain
        plain.value, plain.integer, plain.is_equality, plain.weaker[0], plain.weaker[1] = 0, -1, False, 0, 0
        self.truth.resize(self.truth.size() + 2, 0)
        self.watches.resize(self.truth.size())
        self.assignments.push_back(Assignment(0, 0, DECIDED, 0))
        self.meanings.push_back(plain)
        return self.truth.size() - 2

    cdef inline void assign(self, int literal, ReasonKind kind, int data) noexcept:
        """The literal is open. Bounds follow at once, so they are never behind the literals."""
        ensure(self.truth[literal] == 0, "only an open literal is assigned")
        self.truth[literal], self.truth[literal ^ 1] = 1, -1
        self.assignments[literal >> 1] = Assignment(self.levels.size(), self.trail.size(), kind, data)
        self.trail.push_back(literal)
        prefetch(&self.watches[literal])
        cdef Meaning* meaning = &self.meanings[literal >> 1]
        if meaning.integer < 0 or meaning.is_equality:
            return
        cdef int side = 2 * meaning.integer + (literal & 1)
        cdef Value value = 1 - meaning.value if literal & 1 else meaning.value
        if value > self.bounds[side].value:
            self.move_bound(side, value, literal)

    cdef inline void move_bound(self, int side, Value value, int literal) noexcept:
        cdef Bound* bound = &self.bounds[side]
        if self.levels.empty():
            self.root_bounds[side] = bound[0] = Bound(value, literal, -1, -1, bound.steps + 1)
            return
        self.bound_changes.push_back(BoundChange(bound[0], side))
        bound.steps = bound.steps + 1 if bound.position >= self.levels.back().trail else 0
        bound.value, bound.literal = value, literal
        bound.position, bound.previous = self.trail.size() - 1, self.bound_changes.size() - 1

    cdef void attach_watches(self, int first, int second, int clause) noexcept:
        self.watches[first ^ 1].push_back(Watch(clause, second))
        self.watches[second ^ 1].push_back(Watch(clause, first))

    cdef int store_clause(self, vector[int]* literals, int glue) noexcept:
        """Watches the first two literals. Gives the clause's offset, or -1 for a binary one."""
        cdef int clause = -1 if literals.size() == 2 else <int>self.arena.size()
        self.attach_watches(literals[0][0], literals[0][1], clause)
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
        cdef int* clause = literals.data()
        for place in range(min(2, <int>literals.size())):
            best, best_rank = place, -1
            for other in range(place, <int>literals.size()):
                rank = self.assignments[clause[other] >> 1].position if self.fails(clause[other]) else 0x7FFFFFFF
                if rank > best_rank:
                    best, best_rank = other, rank
            clause[place], clause[best] = clause[best], clause[place]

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

    cdef void reduce_learnts(self) noexcept:
        """Drop the worse half of the learnt clauses, and every clause that is true for good."""
        cdef vector[pair[Long, int]] ranked
        cdef int clause, literal, position, kept
        cdef int* header
        for clause in self.learnts:
            header = &self.arena[clause]
            ranked.push_back(pair[Long, int](<Long>header[GLUE] * FAILURES_PER_GLUE - header[USED], clause))
        sort(ranked.begin(), ranked.end())
        for position in range(ranked.size() // 2, ranked.size()):
            self.arena[ranked[position].second + GLUE] = -1
        for literal in self.trail:
            if self.assignments[literal >> 1].level == 0:
                self.assignments[literal >> 1].kind = DECIDED
            elif self.assignments[literal >> 1].kind == CLAUSE:
                header = &self.arena[self.assignments[literal >> 1].data]
                header[GLUE] = header[SIZE] if header[GLUE] < 0 else header[GLUE]
        cdef vector[int] compact
        self.learnts.clear()
        clause = 0
        while clause < <int>self.arena.size():
            header = &self.arena[clause]
            clause += HEADER + header[SIZE]
            # USED now forwards to the clause's new place.
            if header[GLUE] < 0 or self.is_satisfied_at_root(header + HEADER, header[SIZE]):
                header[USED] = -1
                continue
            position = compact.size()
            compact.insert(compact.end(), header, header + HEADER + header[SIZE])
            header[USED] = position
            if header[GLUE]:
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
                elif self.is_satisfied_at_root(&watch.blocker, 1):
                    continue
                self.watches[literal][kept] = watch
                kept += 1
            self.watches[literal].resize(kept)
            if self.watches[literal].capacity() > <size_t>(4 * kept + 16):
                self.watches[literal].shrink_to_fit()
        self.arena.swap(compact)

    cdef bint is_satisfied_at_root(self, int* literals, int size) noexcept:
        cdef int position
        for position in range(size):
            if self.holds(literals[position]) and self.assignments[literals[position] >> 1].level == 0:
                return True
        return False

    def new_literal(self, bint is_decision=True):
        return self.add_variable(is_decision)

    cdef void add_incoming(self) noexcept:
        """Add the clause `incoming`, without its repeated and false literals."""
        cdef int literal, kept = 0
        ensure(self.levels.empty(), "the problem's clauses are added at level 0")
        sort(self.incoming.begin(), self.incoming.end())
        for literal in self.incoming:
            if self.holds(literal) or (kept and self.incoming[kept - 1] == literal ^ 1):
                return
            if not self.fails(literal) and not (kept and self.incoming[kept - 1] == literal):
                self.incoming[kept] = literal
                kept += 1
        self.incoming.resize(kept)
        if kept == 0:
            self.is_unsat = True
        elif kept == 1:
            self.assign(self.incoming[0], DECIDED, 0)
        else:
            self.store_clause(&self.incoming, 0)

    cdef void add_short(self, int first, int second, int third) noexcept:
        self.incoming.assign(1, first)
        self.incoming.push_back(second)
        self.incoming.push_back(third)
        self.add_incoming()

    def add_clause(self, literals):
        """At level 0. The literals may come from a generator that adds clauses itself."""
        cdef int literal
        given = literals if type(literals) in (list, tuple) else list(literals)
        self.incoming.clear()
        for literal in given:
            self.incoming.push_back(literal)
        self.add_incoming()

    def truth_of(self, int literal):
        """True, False, or None while the literal is open."""
        return None if self.truth[literal] == 0 else self.holds(literal)

    def meaning_of(self, int literal):
        """The integer, "==" or ">=", and the value that the positive literal speaks of; or None."""
        cdef Meaning meaning = self.meanings[literal >> 1]
        if meaning.integer < 0:
            return None
        return meaning.integer, "==" if meaning.is_equality else ">=", from_value(meaning.value)
