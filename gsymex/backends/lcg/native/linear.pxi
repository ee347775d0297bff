# Propagators for sums: of weighted literals, of weighted views, and the count of true literals.

@cython.final
cdef class PseudoBoolean(Propagator):
    """The weights of the true literals add up to at least a bound. Weights are positive, descending and 64-bit."""

    cdef vector[int] literals
    cdef vector[Long] weights
    # How much weight may still be lost, and how much before any literal was false.
    cdef Long slack, first_slack

    def arguments(self):
        """For the checker."""
        return self.weights, self.literals, sum(self.weights) - self.first_slack

    cdef void start(self, Propagation solver, Long bound):
        cdef int position
        self.first_slack = -bound
        for position in range(self.weights.size()):
            self.first_slack += self.weights[position]
        self.slack = self.first_slack
        for position in range(self.literals.size()):
            solver.wake_on(self.literals[position] ^ 1, self, position)
            # A literal that is false but still on its way along the trail will be noticed.
            if solver.fails(self.literals[position]):
                if solver.assignments[self.literals[position] >> 1].position < solver.queue_head:
                    self.slack -= self.weights[position]
        self.attach(solver)

    cdef bint wakeup(self, int position) noexcept:
        self.solver.save(&self.slack, self.slack - self.weights[position])
        return self.slack < self.weights[0]

    cdef bint propagate(self) noexcept:
        cdef int position, literal
        cdef Propagation solver = self.solver
        if self.slack < 0:
            self.explain(FALSE, -1, solver.trail.size(), &solver.reason)
            return solver.imply(FALSE)
        for position in range(self.literals.size()):
            if self.weights[position] <= self.slack:
                break
            literal = self.literals[position]
            if solver.truth[literal] == 0:
                solver.defer(literal, self, position)
        return True

    cdef void explain(self, int literal, int cue, int before, vector[int]* antecedents) noexcept:
        """Heavy literals first, until enough weight is lost. The cue is the literal's position, or -1."""
        cdef Propagation solver = self.solver
        cdef int position
        cdef Long slack = self.first_slack - (self.weights[cue] if cue >= 0 else 0)
        for position in range(self.literals.size()):
            if slack < 0:
                break
            if solver.fails(self.literals[position]):
                if solver.assignments[self.literals[position] >> 1].position < before:
                    antecedents.push_back(self.literals[position] ^ 1)
                    slack -= self.weights[position]


cdef enum:
    # A sum of up to this many terms is looked at before it is queued.
    SHORT_SUM = 3
    # A bound that has moved this often in one level, or twice or four times as often and so on, may lie on a cycle.
    SUSPECT_STEPS = 16


@cython.final
cdef class LinearAtLeast(Propagator):
    """If the condition holds, the sum of views with positive weights is at least a bound."""

    cdef int condition
    cdef vector[View] views
    cdef vector[Value] weights
    cdef Value bound
    # For a long sum: the trail's length when it last ran, and how much more it may lose before it has to run again.
    cdef Long seen, headroom

    def arguments(self):
        """For the checker."""
        views = [(view.side, from_value(view.offset)) for view in self.views]
        return self.condition, [from_value(weight) for weight in self.weights], views, from_value(self.bound)

    cdef void start(self, Propagation solver):
        """No integer stands in two of the views."""
        cdef int position, condition = self.condition
        for position in range(self.views.size()):
            solver.wake_on_lower(negated(self.views[position]), self, position, condition)
        if condition != TRUE:
            solver.wake_on(condition, self, -1)
        solver.pushers.resize(solver.bounds.size(), Wake(NULL, 0, TRUE))
        self.attach(solver, CHEAP if self.views.size() <= SHORT_SUM else LINEAR_TIME, self.views.size())

    cdef inline Value slack(self) noexcept:
        """By how much the upper bounds pass the bound."""
        cdef int position
        cdef Value slack = -self.bound
        for position in range(self.views.size()):
            slack += self.weights[position] * self.solver.upper(self.views[position])
        return slack

    cdef inline Value reach(self, int position) noexcept:
        cdef View view = self.views[position]
        return self.weights[position] * (self.solver.upper(view) - self.solver.lower(view))

    cdef bint wakeup(self, int data) noexcept:
        cdef int position
        if self.is_queued or data < 0:
            return True
        if self.priority != CHEAP:
            return self.uses_up_headroom(data)
        cdef Value slack = self.slack()
        for position in range(self.views.size() if self.solver.holds(self.condition) else 0):
            if self.reach(position) > slack:
                return True
        return slack < 0

    cdef inline bint uses_up_headroom(self, int position) noexcept:
        """A term that falls twice is counted too heavily, which only makes the sum run early."""
        cdef int side = self.views[position].side ^ 1
        cdef Value lost = self.solver.bounds[side].value - self.solver.bound_before(side, self.seen).value
        lost *= self.weights[position]
        if lost > self.headroom or self.solver.levels.empty():
            return True
        self.solver.save(&self.headroom, self.headroom - <Long>lost)
        return False

    cdef bint propagate(self) noexcept:
        cdef Propagation solver = self.solver
        cdef int position, steps
        cdef View view
        if solver.fails(self.condition):
            return True
        cdef Value value, widest = 0, slack = self.slack()
        if slack < 0 and solver.holds(self.condition):
            self.explain(FALSE, -1, solver.trail.size(), &solver.reason)
            return solver.imply(self.condition ^ 1)
        if slack < 0:
            solver.defer(self.condition ^ 1, self, -1)
        for position in range(self.views.size() if solver.holds(self.condition) else 0):
            widest = max(widest, min(self.reach(position), slack))
            if self.reach(position) <= slack:
                continue
            view = self.views[position]
            value = solver.upper(view) - floor_divide(slack, self.weights[position])
            solver.defer(solver.at_least(view, value), self, position)
            solver.pushers[view.side] = Wake(<void*>self, position, TRUE)
            steps = solver.bounds[view.side].steps & ~1
            if steps >= SUSPECT_STEPS and steps & (steps - 1) == 0 and not refute_cycle(solver, view.side):
                return False
        if self.priority != CHEAP and slack >= 0:
            solver.save(&self.seen, solver.trail.size())
            solver.save(&self.headroom, <Long>min(slack - widest, <Value>LLONG_MAX))
        return True

    cdef void explain(self, int literal, int cue, int before, vector[int]* antecedents) noexcept:
        """The other terms' upper bounds, weakened by all that can be spared. The cue is the term's position, or -1."""
        cdef Propagation solver = self.solver
        cdef int position, side, first = antecedents.size(), size = self.views.size()
        cdef Value lost, room, spare = self.bound - 1
        if not solver.explains():
            return
        for position in range(size):
            side = self.views[position].side ^ 1
            if position != cue:
                room = self.views[position].offset - solver.bound_before(side, before).value
            else:
                room = self.views[position].offset + solver.bound_said_by(literal) - 1
            spare -= self.weights[position] * room
        ensure(spare >= 0, "the bounds that a sum saw explain its step")
        # Whole terms go first, as that shortens the clause. The positions of the others wait among the antecedents.
        for position in range(size - 1, -1, -1):
            side = self.views[position].side ^ 1
            if position != cue:
                lost = solver.bound_before(side, before).value - solver.root_bounds[side].value
                lost *= self.weights[position]
                if lost > spare:
                    antecedents.push_back(position)
                else:
                    spare -= lost
                    # Analysis passes over a bound of level 0, but the checker needs it.
                    if solver.log is not None:
                        antecedents.push_back(~position)
        for first in range(first, antecedents.size()):
            position = antecedents[0][first]
            if position < 0:
                antecedents[0][first] = solver.root_bounds[self.views[~position].side ^ 1].literal
                continue
            side = self.views[position].side ^ 1
            room = solver.bound_before(side, before).value
            lost = floor_divide(spare, self.weights[position]) if spare >= self.weights[position] else 0
            literal = antecedents[0][first] = solver.weakest(View(side, 0), room - lost, before)
            spare -= self.weights[position] * (room - solver.bound_said_by(literal))
        if cue >= 0 and self.condition != TRUE:
            antecedents.push_back(self.condition)

    cdef int source_of(self, int pushed) noexcept:
        """Of the other terms with the same weight, the one whose upper bound fell last; or -1."""
        cdef int position, moved, source = -1, latest = -2
        for position in range(self.views.size()):
            moved = self.solver.assignments[self.solver.upper_literal(self.views[position]) >> 1].position
            if position != pushed and self.weights[position] == self.weights[pushed] and moved > latest:
                source, latest = position, moved
        return source

    cdef Value gap(self, int pushed, int source) noexcept:
        """The least that the two terms' sides add up to, given the upper bounds of the rest, which are noted."""
        cdef int position
        cdef Value rest = -self.bound
        self.solver.add_reason(self.condition)
        for position in range(self.views.size()):
            if position != pushed and position != source:
                rest += self.weights[position] * self.solver.upper(self.views[position])
                self.solver.add_reason(self.solver.upper_literal(self.views[position]))
        return -floor_divide(rest, self.weights[pushed]) - self.views[pushed].offset - self.views[source].offset


cdef bint refute_cycle(Propagation solver, int side) noexcept:
    """Sums such as x < y and y < x push each other's bounds on without end. Their total is the conflict."""
    cdef sorted_map[int, int] sources
    cdef Wake pusher
    cdef int source
    while not sources.count(side):
        pusher = solver.pushers[side]
        if pusher.propagator == NULL or not solver.holds((<LinearAtLeast>pusher.propagator).condition):
            return True
        source = sources[side] = (<LinearAtLeast>pusher.propagator).source_of(pusher.data)
        if source < 0:
            return True
        side = (<LinearAtLeast>pusher.propagator).views[source].side ^ 1
    cdef Value total = 0
    cycle = []
    solver.reason.clear()
    while sources[side] >= 0:
        pusher, source = solver.pushers[side], sources[side]
        sources[side] = -1
        total += (<LinearAtLeast>pusher.propagator).gap(pusher.data, source)
        if solver.log is not None:
            cycle.append(((<LinearAtLeast>pusher.propagator).number, pusher.data, source))
        side = (<LinearAtLeast>pusher.propagator).views[source].side ^ 1
    if total <= 0:
        return True
    if solver.log is not None:
        solver.log_step(tuple(cycle), FALSE, &solver.reason, solver.trail.size())
    solver.running = -1
    return solver.imply(FALSE)


# Brings a sum's terms into the form that its propagator wants. All is for level 0.

cdef extern from *:
    bint sum_overflows "__builtin_add_overflow"(Value first, Value second, Value* result) noexcept
    bint product_overflows "__builtin_mul_overflow"(Value first, Value second, Value* result) noexcept


cdef Value plus_product(Value total, Value weight, Value amount) except? -1:
    """Half of the range stays free, so that the result has a negation."""
    if product_overflows(weight, amount, &amount) or sum_overflows(total, amount, &total) or total >> 126 not in (0, -1):
        raise OverflowError
    return total


cdef void add_term(vector[pair[int, Value]]* terms, sorted_map[int, int]* places, int unknown, Value weight) except *:
    """Each unknown stays at the place where it came first."""
    cdef int place = dereference(places.insert(pair[int, int](unknown, terms.size())).first).second
    if place == <int>terms.size():
        terms.push_back(pair[int, Value](unknown, 0))
    terms[0][place].second = plus_product(terms[0][place].second, weight, 1)


def add_linear(Engine solver, int condition, terms, least, largest):
    """If the condition holds, the weighted views add up to at least this. Gives the propagator.

    It is an OverflowError if the bound or the terms' joint magnitude reach `largest`.
    """
    cdef vector[pair[int, Value]] merged
    cdef sorted_map[int, int] places
    cdef Value weight, bound = to_value(least), reach = 0
    cdef View view
    for given, part in terms:
        weight, view = to_value(given), to_view(part)
        add_term(&merged, &places, view.side >> 1, -weight if view.side & 1 else weight)
        bound = plus_product(bound, -weight, view.offset)
    cdef LinearAtLeast linear = LinearAtLeast.__new__(LinearAtLeast)
    cdef Integer* integer
    for term in merged:
        integer, weight = &solver.integers[term.first], term.second
        if integer.least == integer.greatest:
            bound = plus_product(bound, -weight, integer.least)
        elif weight != 0:
            linear.views.push_back(View(2 * term.first + (weight < 0), 0))
            linear.weights.push_back(max(weight, -weight))
            reach = plus_product(reach, linear.weights.back(), 1 + max(-integer.least, integer.greatest))
    if max(reach, bound, -bound) >= to_value(largest):
        raise OverflowError
    linear.condition, linear.bound = condition, bound
    linear.start(solver)
    return linear


cdef Value make_positive(vector[pair[int, Value]]* terms, Value bound) except? -1:
    """Leaves each variable once, no constant, and positive weights. Gives the bound that then says the same."""
    cdef vector[pair[int, Value]] merged
    cdef sorted_map[int, int] places
    for term in terms[0]:
        add_term(&merged, &places, term.first & ~1, -term.second if term.first & 1 else term.second)
        bound -= term.second if term.first & 1 else 0
    terms.clear()
    for term in merged:
        if term.first == TRUE or term.second < 0:
            bound -= term.second
        if term.first != TRUE and term.second != 0:
            terms.push_back(pair[int, Value](term.first ^ (term.second < 0), max(term.second, -term.second)))
    return bound


cdef bint is_heavier(const pair[int, Value]& first, const pair[int, Value]& second) noexcept:
    return first.second > second.second


def add_pseudo_boolean(Engine solver, int condition, weighted_literals, Long least):
    """The same for literals, whose weights and bound add up to less than 61 bits. None if a clause will do."""
    cdef vector[pair[int, Value]] terms
    for weight, literal in weighted_literals:
        terms.push_back(pair[int, Value](literal, to_value(weight)))
    cdef Value bound = make_positive(&terms, least)
    if bound > 0 and condition != TRUE:
        terms.push_back(pair[int, Value](condition ^ 1, bound))
        bound = make_positive(&terms, bound)
    if bound <= 0:
        return None
    stable_sort(terms.begin(), terms.end(), is_heavier)
    solver.incoming.clear()
    for term in terms:
        solver.incoming.push_back(term.first)
    if terms.empty() or terms.back().second >= bound:
        solver.add_incoming()
        return None
    cdef PseudoBoolean propagator = PseudoBoolean.__new__(PseudoBoolean)
    propagator.literals = solver.incoming
    for term in terms:
        propagator.weights.push_back(<Long>min(term.second, bound))
    propagator.start(solver, <Long>bound)
    return propagator


@cython.final
cdef class CountBounds(Propagator):
    """The result is the number of true literals. Several on one list of variables make a global cardinality."""

    cdef vector[int] literals
    cdef View result
    # How many of the literals have been noticed to be true, and to be false.
    cdef Long counts[2]

    def __init__(self, Propagation solver, literals, result):
        cdef int literal, sign
        self.literals, self.result = literals, to_view(result)
        for literal in self.literals:
            for sign in range(2):
                solver.wake_on(literal ^ sign, self, sign)
                # One that is still on its way along the trail will be noticed.
                if solver.holds(literal ^ sign) and solver.assignments[literal >> 1].position < solver.queue_head:
                    self.counts[sign] += 1
        solver.wake_on_bounds(self.result, self, -1)
        self.attach(solver, LINEAR_TIME, 1 + self.literals.size() // 4)

    cdef inline View counted(self, int sign) noexcept:
        """The number of true literals, or of false ones."""
        return View(self.result.side ^ 1, <Value>self.literals.size() - self.result.offset) if sign else self.result

    cdef inline bint has_news(self, int sign) noexcept:
        if self.counts[sign] > self.solver.lower(self.counted(sign)):
            return True
        cdef bint has_open = self.counts[0] + self.counts[1] < <Long>self.literals.size()
        return has_open and self.counts[sign] == self.solver.upper(self.counted(sign))

    cdef bint wakeup(self, int sign) noexcept:
        if sign >= 0:
            self.solver.save(&self.counts[sign], self.counts[sign] + 1)
        return self.has_news(0) or self.has_news(1)

    cdef bint propagate(self) noexcept:
        return (not self.has_news(0) or self.bound(0)) and (not self.has_news(1) or self.bound(1))

    cdef bint bound(self, int sign) noexcept:
        """The count is at least the number of literals that hold with this sign; at its limit, no more may."""
        cdef Propagation solver = self.solver
        cdef View count = self.counted(sign)
        cdef int literal, holding = 0, first = NO_LITERAL
        solver.reason.clear()
        for literal in self.literals:
            if solver.holds(literal ^ sign) and holding <= solver.upper(count):
                holding += 1
                solver.add_reason(literal ^ sign)
        if not solver.set_min(count, holding):
            return False
        if solver.upper(count) == holding:
            solver.add_reason(solver.upper_literal(count))
            for literal in self.literals:
                if solver.truth[literal] == 0 and first == NO_LITERAL:
                    first = literal
                    solver.imply(literal ^ sign ^ 1)
                elif solver.truth[literal] == 0:
                    solver.imply_alike(literal ^ sign ^ 1, first)
        return True
