# Decisions, and taking them back.

cdef enum:
    BY_ACTIVITY = 0
    BY_INPUT = 1
    BY_DOMAIN = 2

cdef enum:
    SAVED_PHASE = 0
    LEAST = 1
    GREATEST = 2
    RANDOM = 3

cdef struct Choice:
    # A declared variable. With few values, the literals for those stand in `value_literals` from `first` to `end`.
    View view
    int first
    int end

cdef struct Aim:
    # Its value in the best solution, or in a hint.
    Value target
    bint has_target
    # Without a target: whether high values are tried first.
    bint leans_up
    # The last epoch in which it was sent straight to one value. After that its range is halved.
    Long leapt


cdef class Decisions(Learning):
    # The declared variables, and the literals of their values.
    cdef vector[Choice] choices
    cdef vector[int] value_literals
    # For each integer its place in `choices`, or -1.
    cdef vector[int] choice_of_integer
    # Places in `choices`: in the order that counts as the input's, and those of the wide variables.
    cdef vector[int] order, wide_choices
    # For each variable the sign that it last had (MiniSat's polarity), and its sign in the best solution or else -1.
    cdef vector[char] phases
    cdef vector[signed char] best_phases
    # For each integer: where its decisions aim.
    cdef vector[Aim] aims
    # Whether this run, unlike most, fixes the wide variables first.
    cdef bint tries_wide_first
    # Counts restarts and solutions.
    cdef Long epoch
    # The variables before this place in `order` are fixed.
    cdef Long settled
    # How variables and values are chosen, from the two enumerations above.
    cdef public int variable_order, value_order
    # If set, each decision gives a declared variable a value or halves its range, so symmetries can map it.
    cdef public bint decides_declared_only
    # If set, a node counts as a solution once the variables in `order` are fixed.
    cdef public bint is_projecting
    # If set, the variables in `order` are decided first, and each assignment of them gets at most one solution.
    cdef public bint completes_once
    # Then: the last level whose decision is on one of those.
    cdef int last_ordered_level
    # The state of the random numbers.
    cdef public unsigned long long seed

    cdef int add_variable(self, bint is_decision) noexcept:
        self.phases.push_back(1)
        self.best_phases.push_back(-1)
        return Learning.add_variable(self, is_decision)

    cdef int add_integer(self, Value least, Value greatest, bint is_narrow) noexcept:
        self.aims.push_back(Aim(0, False, False, -1))
        return Learning.add_integer(self, least, greatest, is_narrow)

    cdef unsigned random_below(self, unsigned count) noexcept:
        self.seed = self.seed * 6364136223846793005ULL + 1442695040888963407ULL
        return (self.seed >> 33) % count

    cdef void decide(self, int literal) noexcept:
        """An assumption may hold already; it still gets a level."""
        self.levels.push_back(Level(
            self.trail.size(), self.saved.size(), self.bound_changes.size(), self.explanations.size(),
            self.passing_wakes.size(),
        ))
        self.decisions.push_back(literal)
        self.decision_count += 1
        if not self.holds(literal):
            self.assign(literal, DECIDED, 0)
        if self.method is not None:
            self.method.decided()

    cdef void backjump(self, int level) noexcept:
        if level >= self.level():
            return
        cdef Level marks = self.levels[level]
        cdef int position, literal
        self.empty_queue()
        for position in range(<int>self.trail.size() - 1, marks.trail - 1, -1):
            literal = self.trail[position]
            self.truth[literal] = self.truth[literal ^ 1] = 0
            self.phases[literal >> 1] = literal & 1
            self.insert_in_order(literal >> 1)
        for position in range(<int>self.saved.size() - 1, marks.saved - 1, -1):
            self.saved[position].where[0] = self.saved[position].old
        for position in range(<int>self.bound_changes.size() - 1, marks.bounds - 1, -1):
            self.bounds[self.bound_changes[position].side] = self.bound_changes[position].old
        for position in range(marks.wakes, self.passing_wakes.size()):
            self.literal_wakes[self.passing_wakes[position]].pop_back()
        self.trail.resize(marks.trail)
        self.saved.resize(marks.saved)
        self.bound_changes.resize(marks.bounds)
        self.explanations.resize(marks.explanations)
        self.passing_wakes.resize(marks.wakes)
        self.levels.resize(level)
        self.decisions.resize(level)
        self.queue_head = marks.trail
        self.is_creeping = False

    cdef int next_decision(self) noexcept:
        """NO_LITERAL when every variable is fixed."""
        cdef int literal = NO_LITERAL
        if self.completes_once:
            literal = self.pick_by_order()
            if literal != NO_LITERAL:
                self.last_ordered_level = self.level() + 1
                return literal
            self.last_ordered_level = min(self.last_ordered_level, self.level())
            return self.pick_by_activity() if self.trail.size() < self.seen.size() else NO_LITERAL
        if self.variable_order == BY_ACTIVITY:
            literal = self.pick_by_activity()
        if literal == NO_LITERAL:
            literal = self.pick_by_order()
        if literal == NO_LITERAL and not self.is_projecting and self.trail.size() < self.seen.size():
            literal = self.pick_by_activity()
        return literal

    cdef int wide_first(self) noexcept:
        """Decisions such as x < y and y < x make wide bounds creep toward each other, but fixed variables cannot."""
        cdef int place, choice
        for place in range(self.wide_choices.size() if self.fixes_wide_first or self.tries_wide_first else 0):
            choice = self.wide_choices[place]
            if not self.is_fixed(self.choices[choice].view):
                return self.value_for(&self.choices[choice])
        return NO_LITERAL

    cdef inline int with_polarity(self, int variable) noexcept:
        """The variable's literal that agrees with the best solution, or else with its last value."""
        cdef Meaning* meaning = &self.meanings[variable]
        if meaning.integer >= 0 and self.aims[meaning.integer].has_target:
            if meaning.is_equality:
                return 2 * variable + (self.aims[meaning.integer].target != meaning.value)
            return 2 * variable + (self.aims[meaning.integer].target < meaning.value)
        return 2 * variable + (self.phases[variable] if self.best_phases[variable] < 0 else self.best_phases[variable])

    cdef int toward(self, View view, Value value) noexcept:
        """A decision that brings a view, which is not fixed, to the value or to the bound that is nearest it."""
        if value <= self.lower(view):
            return self.at_least(view, self.lower(view) + 1) ^ 1
        return self.at_least(view, min(value, self.upper(view)))

    cdef int pick_by_activity(self) noexcept:
        cdef int variable, integer, choice, literal = self.wide_first()
        if literal != NO_LITERAL:
            return literal
        while self.order_heap.size():
            variable = self.pop_most_active()
            if self.truth[2 * variable]:
                continue
            integer = self.meanings[variable].integer
            choice = self.choice_of_integer[integer] if 0 <= integer < <int>self.choice_of_integer.size() else -1
            if choice >= 0 and (self.decides_declared_only or self.value_order != SAVED_PHASE):
                self.insert_in_order(variable)
                return self.value_for(&self.choices[choice])
            if not self.decides_declared_only:
                return self.with_polarity(variable)
        return NO_LITERAL

    cdef int pick_by_order(self) noexcept:
        cdef int place = self.settled, best = -1
        cdef Value size, best_size = 0
        while place < <int>self.order.size() and self.is_fixed(self.choices[self.order[place]].view):
            place += 1
        self.save(&self.settled, place)
        for place in range(place, self.order.size()):
            size = self.size_of(&self.choices[self.order[place]])
            if size > 1 and (best < 0 or size < best_size):
                best, best_size = self.order[place], size
                if self.variable_order != BY_DOMAIN or size == 2:
                    break
        return NO_LITERAL if best < 0 else self.value_for(&self.choices[best])

    cdef Value size_of(self, Choice* choice) noexcept:
        cdef int position, size = 0
        if choice.first == choice.end or self.is_fixed(choice.view):
            return self.upper(choice.view) - self.lower(choice.view) + 1
        for position in range(choice.first, choice.end):
            size += not self.fails(self.value_literals[position])
        return size

    cdef int value_for(self, Choice* choice) noexcept:
        """A decision on a variable that is not fixed."""
        cdef int position, literal, best = NO_LITERAL, count = 0
        if choice.first == choice.end:
            return self.split_range(choice.view)
        for position in range(choice.first, choice.end):
            literal = self.value_literals[position]
            if not self.fails(literal):
                count += 1
                if count == 1 or self.value_order == GREATEST or (
                    self.random_below(count) == 0 if self.value_order == RANDOM
                    else self.value_order == SAVED_PHASE and self.phases[literal >> 1] == literal & 1
                ):
                    best = literal
        return best

    cdef int split_range(self, View view) noexcept:
        """A decision on an integer without literals for its values."""
        cdef Aim* aim = &self.aims[view.side >> 1]
        cdef Value lower = self.lower(view), upper = self.upper(view), middle = (lower + upper) >> 1
        cdef Value wanted = aim.target if aim.has_target else upper if aim.leans_up else lower
        if self.value_order != SAVED_PHASE:
            wanted = upper if self.value_order == GREATEST else lower
            if self.value_order == RANDOM and self.random_below(2) == 0:
                wanted = upper
        elif aim.leapt != self.epoch and not self.fixes_wide_first:
            if not lower < wanted < upper:
                aim.leapt = self.epoch
            return self.toward(view, wanted)
        return self.at_least(view, middle + 1) ^ (wanted <= middle)

    def lean_down(self, given):
        """Low values of this view are tried first, until the search has phases of its own."""
        cdef View view = to_view(given)
        cdef Integer entry = self.integers[view.side >> 1]
        cdef int step
        self.aims[view.side >> 1].leans_up = view.side & 1
        for step in range(<int>(entry.greatest - entry.least) if entry.first_step >= 0 else 0):
            self.phases[(entry.first_step >> 1) + step] = ~view.side & 1

    def lean_to(self, int literal):
        self.phases[literal >> 1] = literal & 1

    def declare(self, view, literals):
        """A variable of the model, with the literals of its ascending values if it has few."""
        cdef int first = self.value_literals.size()
        cdef Choice choice = Choice(to_view(view), first, first + len(literals))
        for literal in literals:
            self.value_literals.push_back(literal)
        self.choice_of_integer.resize(self.integers.size(), -1)
        self.choice_of_integer[choice.view.side >> 1] = self.choices.size()
        if not literals and self.integers[choice.view.side >> 1].first_step < 0:
            self.wide_choices.push_back(self.choices.size())
        self.order.push_back(self.choices.size())
        self.choices.push_back(choice)

    def reorder(self, order):
        """At level 0: the declared variables, by their numbers, in the order that counts as the input's."""
        self.order = order
        self.settled = 0
