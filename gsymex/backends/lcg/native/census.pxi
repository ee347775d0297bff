# Counts the least solutions by the orders of their stabilisers, in a tree search that can stop and go on elsewhere.
#
# A path says what is left of the tree. Each of its turns is a literal. Where the turn is open, the other branch is
# still to come; where it is not, that branch is done, or is somebody else's. Below the last turn all is left.
# The search runs under one assumption, so that what it learns from the finished branches can be dropped with that.

cdef struct Turn:
    int literal
    bint is_open

ctypedef unsigned long long Word


@cython.final
cdef class Census(Minimal):
    # The path that is being followed, last turn first.
    cdef vector[Turn] script
    # The first `closed_count` are the closed turns of the present branch, each with its level.
    cdef vector[pair[int, int]] closed
    cdef Long closed_count
    # For each order of a stabiliser, as numbers to multiply, the solutions that have it.
    cdef sorted_map[vector[Word], Long] tally
    cdef vector[Word] order
    # The branches that were finished.
    cdef readonly Long nodes

    def follow(self, path):
        """At level 0, before a search."""
        self.script.clear()
        for literal, is_open in reversed(path):
            self.script.push_back(Turn(literal, is_open))

    cdef void close(self, int literal) noexcept:
        self.closed.resize(self.closed_count)
        self.closed.push_back(pair[int, int](self.solver.level(), literal))
        self.solver.save(&self.closed_count, self.closed_count + 1)

    cdef void refuted(self, int literal) noexcept:
        self.nodes += 1
        self.script.clear()
        self.close(literal ^ 1)

    cdef bint at_fixpoint(self) noexcept:
        cdef Turn turn
        while self.script.size() and self.solver.level():
            turn = self.script.back()
            if self.solver.fails(turn.literal):
                self.script.clear()
                if not turn.is_open:
                    self.solver.because = self.solver.decisions
                    self.solver.running = -1
                    return self.solver.imply(FALSE)
                self.close(turn.literal ^ 1)
            elif turn.is_open and not self.solver.holds(turn.literal):
                return True
            else:
                self.script.pop_back()
                self.close(turn.literal)
                if not self.solver.holds(turn.literal):
                    self.solver.assign(turn.literal, EXPLORED, 0)
                    return True
        return Minimal.at_fixpoint(self)

    cdef int decision(self) noexcept:
        if self.script.empty():
            return Minimal.decision(self)
        cdef int literal = self.script.back().literal
        self.script.pop_back()
        return literal

    def count(self, Long most_work, int most_listed):
        """Go on for a while. Gives the first solutions with their stabilisers; with a limit above 1, it ends there."""
        cdef Engine engine = <Engine>self.solver
        cdef Choice choice
        listed = []
        engine.last_work = engine.work + most_work
        while engine.find_solution(LLONG_MAX):
            self.weigh()
            self.tally[self.order] += 1
            if len(listed) < most_listed:
                listed.append(([from_value(engine.lower(choice.view)) for choice in engine.choices], self.order))
                if len(listed) == most_listed > 1:
                    engine.last_work = -1
        return listed

    cdef void weigh(self) noexcept:
        cdef Minimality check
        cdef int factor
        cdef bint is_least
        self.order.assign(1, 1)
        for check in self.checks:
            if check.is_implied:
                is_least = not check.has_smaller_image(self.solver, check.finder.positions.size())
                ensure(is_least, "constraints that stand for the minimality check leave only least solutions")
            ensure(check.is_implied or check.checked == <Long>check.finder.positions.size(), "a solution is checked")
            for factor in check.finder.stabiliser:
                if self.order.back() >> 32:
                    self.order.push_back(1)
                self.order[self.order.size() - 1] *= factor

    def take_tally(self):
        taken = [(entry.first, entry.second) for entry in self.tally]
        self.tally.clear()
        return taken

    def path(self):
        """After `count`, unless the search is finished."""
        cdef int level, place = 0
        turns = []
        for level in range(1, self.solver.level() + 1):
            if level > 1:
                turns.append((self.solver.decisions[level - 1], True))
            while place < self.closed_count and self.closed[place].first == level:
                turns.append((self.closed[place].second, False))
                place += 1
        return turns + [(turn.literal, turn.is_open) for turn in self.script][::-1]
