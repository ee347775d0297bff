cdef enum:
    # A sum of up to this many terms is looked at before it is queued.
    SHORT_SUM = 3
    # A bound that has moved this often in one level, or twice or four times as often and so on, may lie on a cycle.
    SUSPECT_STEPS = 16


@cython.final
cdef class Linear(Propagator):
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

    cdef bint notice(self, int data) noexcept:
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
            self.explain(FALSE, -1, solver.trail.size(), &solver.because)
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
        self.solver.note(self.condition)
        for position in range(self.views.size()):
            if position != pushed and position != source:
                rest += self.weights[position] * self.solver.upper(self.views[position])
                self.solver.note(self.solver.upper_literal(self.views[position]))
        return -floor_divide(rest, self.weights[pushed]) - self.views[pushed].offset - self.views[source].offset


cdef bint refute_cycle(Propagation solver, int side) noexcept:
    """Sums such as x < y and y < x push each other's bounds on without end. Their total is the conflict."""
    cdef sorted_map[int, int] sources
    cdef Wake pusher
    cdef int source
    while not sources.count(side):
        pusher = solver.pushers[side]
        if pusher.propagator == NULL or not solver.holds((<Linear>pusher.propagator).condition):
            return True
        source = sources[side] = (<Linear>pusher.propagator).source_of(pusher.data)
        if source < 0:
            return True
        side = (<Linear>pusher.propagator).views[source].side ^ 1
    cdef Value total = 0
    cycle = []
    solver.because.clear()
    while sources[side] >= 0:
        pusher, source = solver.pushers[side], sources[side]
        sources[side] = -1
        total += (<Linear>pusher.propagator).gap(pusher.data, source)
        if solver.log is not None:
            cycle.append(((<Linear>pusher.propagator).number, pusher.data, source))
        side = (<Linear>pusher.propagator).views[source].side ^ 1
    if total <= 0:
        return True
    if solver.log is not None:
        solver.record(tuple(cycle), FALSE, &solver.because, solver.trail.size())
    solver.running = -1
    return solver.imply(FALSE)
