# The search: conflict-driven with restarts, or a plain tree, or any mixture of the two.
#
# When a subtree is finished, its decision is negated one level up. That step is on the trail only, so the search
# never jumps back past it: `floor` is the deepest level that has one. This lists solutions without storing any.

cdef enum:
    RESTART_UNIT = 100
    # The limit on learnt clauses grows by a tenth each time that the failures have grown by half, up to a ceiling.
    FIRST_LEARNT_LIMIT = 200
    LAST_LEARNT_LIMIT = 10000
    # After this many improvements of a wide objective, the search halves its range.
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
@cython.no_gc
cdef class Engine(Branching):
    cdef int floor
    cdef vector[int] assumptions
    # If set, every conflict finishes a subtree, as in a classical constraint solver.
    cdef public bint is_chronological
    cdef bint has_cost, is_at_solution
    cdef View cost
    # The most that a solution may cost, as another search has set it.
    cdef Value cap
    cdef bint has_cap
    cdef Long improvements, restarts, next_restart, learnt_limit, next_growth
    cdef readonly bint is_finished

    def __cinit__(self):
        self.bump = 1
        self.learnt_limit = FIRST_LEARNT_LIMIT
        self.assign(self.add_variable(False), DECIDED, 0)

    def use(self, Method method):
        self.method = method

    def minimise_view(self, view):
        """From now on each solution must be cheaper than the last."""
        self.cost, self.has_cost = to_view(view), True

    def cap_cost(self, most):
        """Between searches: no solution may cost more from now on."""
        self.cap, self.has_cap = to_value(most), True

    cdef bint keep_to_cap(self) noexcept:
        """A wide integer's literal can only be made while it is open, so this waits for the search's next step."""
        if self.lower(self.cost) > self.cap:
            self.facts.push_back(self.lower_literal(self.cost) ^ 1)
        else:
            self.facts.push_back(self.at_least(self.cost, self.cap + 1) ^ 1)
        return self.restate_facts()

    def restart(self, assumptions=()):
        """Go to level 0, where constraints may be added, and search next under these literals."""
        self.jump_back(0)
        self.assumptions = assumptions
        self.floor, self.is_at_solution, self.is_finished = 0, False, False

    def search(self, Long most_failures, int most_solutions):
        """Go on until a limit is reached or `is_finished`. Gives the solutions, as the declared variables' values."""
        cdef Long last_failure = self.failures + most_failures
        cdef Choice choice
        solutions = []
        while len(solutions) < most_solutions and self.find_solution(last_failure):
            solutions.append([from_value(self.lower(choice.view)) for choice in self.choices])
        return solutions

    cdef bint find_solution(self, Long last_failure) noexcept:
        cdef int literal
        cdef bint is_consistent = self.leave_solution() if self.is_at_solution else self.restate_facts()
        self.is_at_solution = False
        self.is_finished |= self.is_contradicted
        while not self.is_finished:
            if not (is_consistent and self.settle()):
                is_consistent = self.resolve()
                continue
            if self.failures >= last_failure:
                return False
            if self.tidy():
                is_consistent = self.restate_facts()
            elif self.level() < <int>self.assumptions.size():
                literal = self.assumptions[self.level()]
                self.is_finished = self.fails(literal)
                if not self.is_finished:
                    self.decide(literal)
            else:
                literal = self.halve_cost()
                literal = self.next_decision() if literal == NO_LITERAL else literal
                if literal == NO_LITERAL:
                    self.is_at_solution = True
                    if self.has_cost:
                        self.facts.push_back(self.lower_literal(self.cost) ^ 1)
                    return True
                self.decide(literal)
        return False

    cdef bint settle(self) noexcept:
        while self.propagate():
            if self.has_cap and self.upper(self.cost) > self.cap:
                if not self.keep_to_cap():
                    return False
                continue
            if self.method is not None and not self.method.at_fixpoint():
                return False
            if self.head == <int>self.trail.size() and self.queue.empty():
                return True
        return False

    cdef int halve_cost(self) noexcept:
        if self.improvements <= SINGLE_STEPS or self.upper(self.cost) - self.lower(self.cost) < WIDE_RANGE:
            return NO_LITERAL
        return self.at_least(self.cost, floor_divide(self.lower(self.cost) + self.upper(self.cost), 2) + 1) ^ 1

    cdef bint tidy(self) noexcept:
        """Delete clauses or restart, when it is time. Says whether it restarted."""
        if self.failures > self.next_growth:
            self.next_growth = 100 + self.failures * 3 // 2
            self.learnt_limit = min(self.learnt_limit * 11 // 10, <Long>LAST_LEARNT_LIMIT)
        # A larger problem keeps more, which also pays for the pass over its watches.
        if <Long>self.learnts.size() > self.learnt_limit + <Long>self.marks.size():
            self.forget_learnts()
        if self.is_chronological or not self.learning or self.failures < self.next_restart:
            return False
        self.next_restart = self.failures + RESTART_UNIT * luby(self.restarts)
        self.restarts += 1
        self.jump_back(self.floor)
        return True

    cdef bint leave_solution(self) noexcept:
        self.improvements += self.has_cost
        if self.has_cost and self.learning and not self.is_chronological:
            self.jump_back(self.floor)
            return self.restate_facts()
        return self.finish_subtree(self.last_ordered_level if self.completes_once else self.level(), 0)

    cdef bint resolve(self) noexcept:
        """Deal with a conflict. What follows may be another."""
        self.failures += 1
        cdef int position, level = self.analyse() if self.learning else self.level()
        if level == 0:
            self.is_finished = self.is_contradicted = True
            return True
        if not self.learning:
            return self.finish_subtree(level, 0)
        cdef int glue = self.glue_of(&self.clause), target = self.floor
        if self.is_chronological or level <= self.floor:
            return self.finish_subtree(level, glue)
        for position in range(1, self.clause.size()):
            target = max(target, self.assignments[self.clause[position] >> 1].level)
        self.jump_back(target)
        return self.keep_clause(glue)

    cdef bint keep_clause(self, int glue) noexcept:
        if self.clause.size() == 1:
            self.facts.push_back(self.clause[0])
        elif not self.post_clause(&self.clause, glue):
            return False
        return self.restate_facts() and (self.method is None or self.method.learnt(&self.clause))

    cdef bint finish_subtree(self, int level, int glue) noexcept:
        """Nothing new lies below this level's decision. With a glue, `clause` was learnt from that."""
        if level <= <int>self.assumptions.size():
            self.is_finished = True
            return True
        cdef int decision = self.decisions[level - 1]
        self.jump_back(level - 1)
        self.floor = level - 1
        if glue and self.clause[0] == decision ^ 1 and self.clause.size() > 1:
            self.post_clause(&self.clause, glue)
        else:
            self.assign(decision ^ 1, EXPLORED, 0)
            if glue and self.clause.size() > 1:
                self.post_clause(&self.clause, glue)
            elif glue:
                self.facts.push_back(self.clause[0])
        if self.method is not None:
            self.method.refuted(decision)
        return self.restate_facts() and (not glue or self.method is None or self.method.learnt(&self.clause))

    def try_decision(self, int literal):
        """One step by hand. Gives the nogoods that it leads to, each with its asserting literal first."""
        cdef bint is_consistent = self.settle()
        nogoods = []
        if is_consistent:
            self.decide(literal)
        while not self.is_finished and not (is_consistent and self.settle()):
            is_consistent = self.resolve()
            nogoods.append([own ^ 1 for own in self.clause])
        return nogoods
