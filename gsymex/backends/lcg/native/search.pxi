# The search: conflict-driven with restarts, or a plain tree, or any mixture of the two.
#
# When a subtree is finished, its decision is negated one level up. That step is on the trail only, so the search
# never jumps back past it: `floor` is the deepest level that has one. This lists solutions without storing any.

cdef enum:
    RESTART_UNIT = 100
    # The limit on learnt clauses grows by a tenth each time that the failures have grown by half, up to a ceiling.
    FIRST_LEARNT_LIMIT = 200
    LAST_LEARNT_LIMIT = 10000
    # After this many improvements the search asks for larger ones. A tree search then halves a wide range.
    SINGLE_STEPS = 10
    WIDE_RANGE = 10000


cdef Long luby(Long index) noexcept:
    cdef Long size = 1
    while size < index + 1:
        size = 2 * size + 1
    while size - 1 != index:
        size >>= 1
        index %= size
    return (size + 1) >> 1


@cython.final
cdef class Engine(Guidance):
    # The search does not jump back past this level.
    cdef int floor
    # The literals that are the first decisions.
    cdef vector[int] assumptions
    # If set, every conflict finishes a subtree, as in a classical constraint solver.
    cdef public bint is_chronological
    # Whether the trail holds the solution that was given last.
    cdef bint is_at_solution
    # What is minimised, if anything is.
    cdef View cost
    cdef bint has_cost
    # The cost of the last solution, and by how much the search first tries to beat it.
    cdef Value last_cost, stride
    # The most that a solution may cost, as another search has set it.
    cdef Value cap
    cdef bint has_cap
    # The solutions that were left behind for better ones, and all solutions.
    cdef Long improvements, solution_count
    # The restarts so far, and the number of failures at which the next is due.
    cdef Long restarts, next_restart
    # How many learnt clauses may be kept, and the number of failures at which that grows.
    cdef public Long learnt_limit
    cdef Long next_growth
    # Whether nothing is left to find under the assumptions.
    cdef readonly bint is_finished

    def __cinit__(self):
        self.activity_increment = 1
        self.learnt_limit = FIRST_LEARNT_LIMIT
        self.assign(self.add_variable(False), DECIDED, 0)

    def use(self, BreakingMethod method):
        self.method = method

    def minimise_view(self, view):
        """From now on each solution must be cheaper than the last."""
        self.cost, self.has_cost = to_view(view), True

    def cap_cost(self, most):
        """Between searches: no solution may cost more from now on."""
        self.cap, self.has_cap = min(self.cap, to_value(most)) if self.has_cap else to_value(most), True

    def hint(self, views, values):
        """Between searches: make for these values first, and go on preferring them."""
        self.aim_at(views, values)
        if self.has_cost:
            self.aim_low(self.cost)
        self.next_restart = 0

    cdef bint keep_to_cap(self) noexcept:
        """A wide integer's literal can only be made while it is open, so this waits for the search's next step."""
        if self.lower(self.cost) > self.cap:
            self.pending_units.push_back(self.lower_literal(self.cost) ^ 1)
        else:
            self.pending_units.push_back(self.at_least(self.cost, self.cap + 1) ^ 1)
        return self.reassert_units()

    def restart(self, assumptions=()):
        """Go to level 0, where constraints may be added, and search next under these literals."""
        self.backjump(0)
        self.assumptions = assumptions
        self.floor, self.is_at_solution, self.is_finished = 0, False, False

    def search(self, Long most_failures, int most_solutions, most_work=None):
        """Go on until a limit is reached or `is_finished`. Gives the solutions, as the declared variables' values."""
        self.last_work = LLONG_MAX if most_work is None else self.work + <Long>most_work
        cdef Long last_failure = self.failures + most_failures
        cdef Choice choice
        solutions = []
        while len(solutions) < most_solutions and self.find_solution(last_failure):
            solutions.append([from_value(self.lower(choice.view)) for choice in self.choices])
        return solutions

    cdef bint find_solution(self, Long last_failure) noexcept:
        cdef int literal
        cdef bint is_consistent = self.leave_solution() if self.is_at_solution else self.reassert_units()
        self.is_at_solution = False
        self.is_finished |= self.is_unsat
        while not self.is_finished:
            if not (is_consistent and self.propagate_all()):
                is_consistent = self.handle_conflict()
                continue
            if self.is_creeping:
                self.is_creeping, self.fixes_wide_first, self.next_restart = False, True, 0
                if self.learning and not self.is_chronological:
                    self.backjump(self.floor)
                is_consistent = self.reassert_units()
                continue
            if self.failures >= last_failure or self.is_paused():
                return False
            ensure(self.is_at_fixpoint(), "a decision is made only at a fixpoint")
            if self.reduce_or_restart():
                is_consistent = self.reassert_units()
            elif self.level() < <int>self.assumptions.size():
                literal = self.assumptions[self.level()]
                self.is_finished = self.fails(literal)
                if not self.is_finished:
                    self.decide(literal)
            else:
                literal = self.probe_cost()
                literal = self.method_decision() if literal == NO_LITERAL else literal
                literal = self.guided_decision() if literal == NO_LITERAL else literal
                literal = self.next_decision() if literal == NO_LITERAL else literal
                if literal == NO_LITERAL:
                    self.accept_solution()
                    return True
                self.decide(literal)
        return False

    cdef inline int method_decision(self) noexcept:
        cdef int literal = NO_LITERAL if self.method is None else self.method.decision()
        if literal != NO_LITERAL:
            self.last_ordered_level = self.level() + 1
        return literal

    cdef void accept_solution(self) noexcept:
        self.is_at_solution = True
        self.solution_count += 1
        self.tries_wide_first = False
        if IS_CHECKED and self.solution_count & (self.solution_count - 1) == 0:
            self.check_clauses()
        if not self.has_cost:
            return
        ensure(self.is_fixed(self.cost), "a solution fixes the cost")
        self.pending_units.push_back(self.lower_literal(self.cost) ^ 1)
        self.stride = 2 * (self.last_cost - self.lower(self.cost)) if self.improvements >= SINGLE_STEPS else 0
        self.last_cost = self.lower(self.cost)
        if not self.is_chronological:
            self.aim_at_solution()
            self.aim_low(self.cost)

    cdef void check_clauses(self) noexcept:
        cdef int size, clause = 0
        while clause < <int>self.arena.size():
            size = self.arena[clause + SIZE]
            ensure(not self.all_fail(&self.arena[clause + HEADER], size), "a solution breaks no clause")
            clause += HEADER + size

    cdef bint propagate_all(self) noexcept:
        """Propagate, with the cap and the method, until all are at rest or the search is paused."""
        while self.propagate():
            if self.is_paused():
                return True
            if self.has_cap and self.upper(self.cost) > self.cap:
                if not self.keep_to_cap():
                    return False
                continue
            if self.method is not None and not self.method.at_fixpoint():
                return False
            if self.is_at_fixpoint():
                return True
        return False

    cdef int probe_cost(self) noexcept:
        """A decision for a large improvement, so that the cost does not come down in steps of 1; or NO_LITERAL."""
        if self.improvements < SINGLE_STEPS:
            return NO_LITERAL
        cdef Value lower = self.lower(self.cost), upper = self.upper(self.cost), most = (lower + upper) >> 1
        if self.is_chronological or not self.learning:
            return NO_LITERAL if upper - lower < WIDE_RANGE else self.at_least(self.cost, most + 1) ^ 1
        most = max(most, self.last_cost - self.stride)
        if self.level() > <int>self.assumptions.size() or most >= upper:
            return NO_LITERAL
        return self.at_least(self.cost, most + 1) ^ 1

    cdef bint reduce_or_restart(self) noexcept:
        """Delete clauses or restart, when it is time. Says whether it restarted."""
        if self.failures > self.next_growth:
            self.next_growth = 100 + self.failures * 3 // 2
            self.learnt_limit = min(self.learnt_limit * 11 // 10, <Long>LAST_LEARNT_LIMIT)
        # A larger problem keeps more, which also pays for the pass over its watches.
        if <Long>self.learnts.size() > self.learnt_limit + <Long>self.seen.size():
            self.reduce_learnts()
        if self.is_chronological or not self.learning or self.failures < self.next_restart:
            return False
        # The guide and free search take turns of the same length.
        self.next_restart = self.failures + RESTART_UNIT * luby(self.restarts // (2 if self.stages.size() else 1))
        self.start_run(self.restarts % 2 == 0)
        # Other decisions can leave a conflict that a wide variable meets anew at each of its values.
        self.tries_wide_first = self.solution_count == 0 and self.restarts % 8 == 3
        self.restarts += 1
        self.stride /= 4
        self.backjump(self.floor)
        return True

    cdef bint leave_solution(self) noexcept:
        self.improvements += self.has_cost
        if self.has_cost and self.learning and not self.is_chronological:
            self.backjump(self.floor)
            return self.reassert_units()
        return self.finish_subtree(self.last_ordered_level if self.completes_once else self.level(), 0)

    cdef bint handle_conflict(self) noexcept:
        """Deal with a conflict. What follows may be another."""
        self.failures += 1
        cdef int position, level = self.analyze() if self.learning else self.level()
        if level == 0:
            self.is_finished = self.is_unsat = True
            return True
        if not self.learning:
            return self.finish_subtree(level, 0)
        cdef int glue = self.glue_of(&self.clause), target = self.floor
        if self.is_chronological or level <= self.floor:
            return self.finish_subtree(level, glue)
        for position in range(1, self.clause.size()):
            target = max(target, self.assignments[self.clause[position] >> 1].level)
        self.backjump(target)
        return self.keep_clause(glue)

    cdef bint keep_clause(self, int glue) noexcept:
        if self.clause.size() == 1:
            self.pending_units.push_back(self.clause[0])
        elif not self.post_clause(&self.clause, glue):
            return False
        return self.reassert_units() and (self.method is None or self.method.learnt(&self.clause))

    cdef bint finish_subtree(self, int level, int glue) noexcept:
        """Nothing new lies below this level's decision. With a glue, `clause` was learnt from that."""
        if level <= <int>self.assumptions.size():
            self.is_finished = True
            return True
        cdef int decision = self.decisions[level - 1]
        self.backjump(level - 1)
        self.floor = level - 1
        if glue and self.clause[0] == decision ^ 1 and self.clause.size() > 1:
            self.post_clause(&self.clause, glue)
        else:
            self.assign(decision ^ 1, EXPLORED, 0)
            if glue and self.clause.size() > 1:
                self.post_clause(&self.clause, glue)
            elif glue:
                self.pending_units.push_back(self.clause[0])
        if self.method is not None:
            self.method.refuted(decision)
        return self.reassert_units() and (not glue or self.method is None or self.method.learnt(&self.clause))

    def try_decision(self, int literal):
        """One step by hand. Gives the nogoods that it leads to, each with its asserting literal first."""
        self.last_work = LLONG_MAX
        cdef bint is_consistent = self.propagate_all()
        nogoods = []
        if is_consistent:
            self.decide(literal)
        while not self.is_finished and not (is_consistent and self.propagate_all()):
            is_consistent = self.handle_conflict()
            nogoods.append([learnt ^ 1 for learnt in self.clause])
        return nogoods
