# The minimality check: an assignment fails if an element of the group makes it smaller, whatever the open variables
# become. The search for that element is in permgroups/image_search.pyx, and sees only a range of keys for each point.

cdef enum:
    # Reading this many keys takes about as long as propagating a literal.
    KEYS_PER_WORK = 8


@cython.final
cdef class Minimality:
    """The check for one factor. A point's key is 0 if its literal holds, and else 1; or it is the value of its view."""

    cdef ImageFinder finder
    # NO_LITERAL for a point with a view.
    cdef vector[int] literals
    cdef vector[View] views
    cdef bint has_views
    # Whether other constraints leave only least assignments, so that this is needed only for their stabilisers.
    cdef bint is_implied
    # Whether decisions follow the positions.
    cdef bint leads
    # The first position that is open, now and at the last search on this branch.
    cdef Long frontier, checked
    cdef vector[Value] bounds
    # If this is a list, each failure is added: its antecedents, and the element.
    cdef public list log

    def __init__(self, ImageFinder finder, literals, views, bint is_implied, bint leads):
        self.finder, self.literals, self.views = finder, literals, to_views(views)
        self.has_views, self.is_implied, self.leads = NO_LITERAL in literals, is_implied, leads

    cdef inline bint is_open(self, Propagation solver, int point) noexcept:
        if self.literals[point] == NO_LITERAL:
            return not solver.is_fixed(self.views[point])
        return solver.truth[self.literals[point]] == 0

    cdef bint check(self, Propagation solver, Long work_outside) noexcept:
        cdef int frontier = self.frontier, end = self.finder.positions.size()
        while frontier < end and not self.is_open(solver, self.finder.positions[frontier]):
            frontier += 1
        if frontier != self.frontier:
            solver.save(&self.frontier, frontier)
        if self.checked == end or self.is_implied:
            return True
        if frontier < end and not self.finder.is_due(self.checked, frontier, work_outside):
            return True
        if self.has_smaller_image(solver, frontier):
            return self.fail(solver)
        solver.save(&self.checked, frontier)
        return True

    cdef bint has_smaller_image(self, Propagation solver, int frontier) noexcept:
        cdef int point
        cdef int* lower = self.finder.lower.data()
        cdef int* upper = self.finder.upper.data()
        cdef signed char* truth = solver.truth.data()
        for point in range(self.literals.size()):
            if self.literals[point] != NO_LITERAL:
                lower[point], upper[point] = truth[self.literals[point]] < 0, truth[self.literals[point]] <= 0
        if self.has_views:
            self.rank_bounds(solver)
        return self.finder.find_smaller(frontier)

    cdef void rank_bounds(self, Propagation solver) noexcept:
        """Only their order counts, and ranks fit an int."""
        cdef int point
        self.bounds.clear()
        for point in range(self.literals.size()):
            if self.literals[point] == NO_LITERAL:
                self.bounds.push_back(solver.lower(self.views[point]))
                self.bounds.push_back(solver.upper(self.views[point]))
        sort(self.bounds.begin(), self.bounds.end())
        for point in range(self.literals.size()):
            if self.literals[point] == NO_LITERAL:
                self.finder.lower[point] = self.rank(solver.lower(self.views[point]))
                self.finder.upper[point] = self.rank(solver.upper(self.views[point]))

    cdef inline int rank(self, Value bound) noexcept:
        return lower_bound(self.bounds.begin(), self.bounds.end(), bound) - self.bounds.begin()

    cdef bint fail(self, Propagation solver) noexcept:
        """A tie between literals needs only one of them: that the assignment's fails, or that the image's holds."""
        cdef int pair, point, image, size = self.finder.compared.size()
        solver.reason.clear()
        for pair in range(0, size, 2):
            point, image = self.finder.compared[pair], self.finder.compared[pair + 1]
            if self.literals[point] == NO_LITERAL:
                solver.add_reason(solver.lower_literal(self.views[point]))
                solver.add_reason(solver.upper_literal(self.views[image]))
                continue
            if solver.fails(self.literals[point]):
                self.note_failing(solver, self.literals[point])
            if pair + 2 == size or not solver.fails(self.literals[point]):
                solver.add_reason(self.literals[image])
        if self.log is not None:
            self.log.append((solver.reason, self.finder.element()))
        solver.running = -1
        return solver.imply(FALSE)

    cdef inline void note_failing(self, Propagation solver, int literal) noexcept:
        """A variable's value stands for all those that it has not."""
        cdef Meaning* meaning = &solver.meanings[literal >> 1]
        cdef View view = View(2 * meaning.integer, 0)
        if meaning.is_equality and solver.is_fixed(view):
            solver.add_value_reason(view)
        else:
            solver.add_reason(literal ^ 1)

    cdef int decision(self, Propagation solver) noexcept:
        """Toward the least key at the first open position."""
        if not self.leads or self.frontier == <Long>self.finder.positions.size():
            return NO_LITERAL
        cdef int point = self.finder.positions[self.frontier]
        if self.literals[point] != NO_LITERAL:
            return self.literals[point]
        cdef View view = self.views[point]
        return solver.at_least(view, ((solver.lower(view) + solver.upper(view)) >> 1) + 1) ^ 1


cdef class Minimal(BreakingMethod):
    cdef list checks
    # Those that must look at each node.
    cdef vector[void*] active
    # How much of the solver's work was the checks'.
    cdef Long work_inside

    def __init__(self, Propagation solver, checks):
        cdef Minimality check
        self.solver, self.checks = solver, list(checks)
        for check in self.checks:
            if check.leads or not check.is_implied:
                self.active.push_back(<void*>check)

    cdef bint at_fixpoint(self) noexcept:
        cdef void* check
        cdef Long work
        cdef bint may_be_least
        for check in self.active:
            work = (<Minimality>check).finder.work
            may_be_least = (<Minimality>check).check(self.solver, self.solver.work - self.work_inside)
            work = ((<Minimality>check).finder.work - work) // KEYS_PER_WORK
            self.solver.work += work
            self.work_inside += work
            if not may_be_least:
                return False
        return True

    cdef int decision(self) noexcept:
        cdef void* check
        cdef int literal
        for check in self.active:
            literal = (<Minimality>check).decision(self.solver)
            if literal != NO_LITERAL:
                return literal
        return NO_LITERAL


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
                    self.solver.reason = self.solver.decisions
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
