# Advice for the search: the stages that the model's author wrote, hints, and the best solution so far.

cdef enum:
    # As `guide.VARIABLE_CHOICES` numbers them.
    INPUT_ORDER = 0
    FIRST_FAIL = 1
    ANTI_FIRST_FAIL = 2
    SMALLEST = 3
    LARGEST = 4
    SMALLEST_LARGEST = 5
    LARGEST_SMALLEST = 6
    OCCURRENCE = 7
    MOST_CONSTRAINED = 8
    MAX_REGRET = 9
    DOM_W_DEG = 10
    RANDOM_ORDER = 11

cdef enum:
    # As `guide.VALUE_CHOICES` numbers them. A choice for high values is one of these on the negated view.
    IN_MIN = 0
    IN_SPLIT = 1
    IN_INTERVAL = 2
    IN_MEDIAN = 3
    IN_MIDDLE = 4
    IN_RANDOM = 5
    IN_SPLIT_RANDOM = 6
    OUT_MIN = 7
    OUT_MEDIAN = 8
    OUT_RANDOM = 9

cdef struct Stage:
    # Its views end here in `guided`.
    int end
    int variable_choice
    int value_choice
    bint is_mirrored


cdef class Guidance(Decisions):
    cdef vector[Stage] stages
    # The views of all stages, and for each the number of constraints on it.
    cdef vector[View] guided
    cdef vector[int] degrees
    # The views of the last hint.
    cdef vector[View] hinted
    # The views before these places in `guided` and `hinted` need no decision.
    cdef Long guided_done, hinted_done
    # Whether the stages and the hint lead this run, which lasts until the next restart; and whether the hint is new.
    cdef bint follows_stages, follows_hint, has_new_hint
    # The integer that aims at its low end whatever the hint says, or -1.
    cdef int lowered
    # The values that the view at hand has lost between its bounds, ascending.
    cdef vector[Value] holes

    def add_stage(self, views, degrees, int variable_choice, int value_choice, bint is_mirrored):
        for view, degree in zip(views, degrees):
            self.guided.push_back(to_view(view))
            self.degrees.push_back(degree)
        self.stages.push_back(Stage(self.guided.size(), variable_choice, value_choice, is_mirrored))
        if variable_choice == DOM_W_DEG:
            self.conflict_counts.resize(self.integers.size(), 0)

    cdef void aim_at(self, views, values) except *:
        cdef int place
        cdef View view
        cdef Value value
        self.hinted = to_views(views)
        self.best_phases.assign(self.best_phases.size(), -1)
        for place in range(self.aims.size()):
            self.aims[place].has_target = False
        for place in range(self.hinted.size()):
            view, value = self.hinted[place], to_value(values[place])
            self.aims[view.side >> 1].target = view.offset - value if view.side & 1 else value - view.offset
            self.aims[view.side >> 1].has_target = True
        self.has_new_hint, self.follows_hint, self.lowered = True, False, -1

    cdef void aim_at_solution(self) noexcept:
        """Better solutions tend to lie near this one."""
        cdef int place
        for place in range(self.best_phases.size()):
            if self.meanings[place].integer < 0:
                self.best_phases[place] = self.fails(2 * place)
        for place in range(self.aims.size()):
            self.aims[place].target, self.aims[place].has_target = self.bounds[2 * place].value, True
        self.follows_hint = False
        self.epoch += 1

    cdef void aim_low(self, View view) noexcept:
        cdef Integer* entry = &self.integers[view.side >> 1]
        self.aims[view.side >> 1].target = entry.greatest if view.side & 1 else entry.least
        self.aims[view.side >> 1].has_target = True
        self.lowered = view.side >> 1

    cdef void start_run(self, bint is_guided) noexcept:
        self.follows_stages, self.follows_hint, self.has_new_hint = is_guided, self.has_new_hint, False
        self.hinted_done = 0
        self.epoch += 1

    cdef int guided_decision(self) noexcept:
        """NO_LITERAL leaves the decision to free search."""
        cdef int literal = self.pick_by_hint() if self.follows_hint else NO_LITERAL
        if literal == NO_LITERAL and self.follows_stages and self.stages.size():
            literal = self.wide_first()
            return self.pick_by_stages() if literal == NO_LITERAL else literal
        return literal

    cdef int pick_by_hint(self) noexcept:
        cdef int place, literal
        cdef View view
        cdef Value target
        for place in range(self.hinted_done, self.hinted.size()):
            view = View(self.hinted[place].side & ~1, 0)
            target = self.aims[view.side >> 1].target
            if view.side >> 1 == self.lowered or self.is_fixed(view):
                continue
            if self.lower(view) <= target <= self.upper(view):
                literal = self.known_equality(view, target)
                if literal == NO_LITERAL or not self.fails(literal):
                    self.save(&self.hinted_done, place)
                    return self.toward(view, target) if literal == NO_LITERAL else literal
        self.save(&self.hinted_done, self.hinted.size())
        return NO_LITERAL

    cdef int pick_by_stages(self) noexcept:
        cdef int number = 0, place = self.guided_done
        while place < <int>self.guided.size() and self.is_fixed(self.guided[place]):
            place += 1
        if place != self.guided_done:
            self.save(&self.guided_done, place)
        if place == <int>self.guided.size():
            return NO_LITERAL
        while self.stages[number].end <= place:
            number += 1
        cdef Stage stage = self.stages[number]
        cdef int best = place
        cdef double rank, best_rank = 1e300
        for place in range(best, best if stage.variable_choice == INPUT_ORDER else stage.end):
            if not self.is_fixed(self.guided[place]):
                rank = self.rank(place, stage.variable_choice)
                if rank < best_rank:
                    best, best_rank = place, rank
        self.work += place - best
        return self.branch(negated(self.guided[best]) if stage.is_mirrored else self.guided[best], stage.value_choice)

    cdef double rank(self, int place, int choice) noexcept:
        """The view with the lowest rank is chosen."""
        cdef View view = self.guided[place]
        if choice == SMALLEST or choice == LARGEST_SMALLEST:
            return <double>self.lower(view) * (1 if choice == SMALLEST else -1)
        if choice == LARGEST or choice == SMALLEST_LARGEST:
            return <double>self.upper(view) * (-1 if choice == LARGEST else 1)
        if choice == OCCURRENCE:
            return -self.degrees[place]
        if choice == RANDOM_ORDER:
            return self.random_below(1 << 30)
        cdef double size = <double>self.find_holes(view)
        if choice == MAX_REGRET:
            return <double>(self.lower(view) - self.value_at(view, 1))
        if choice == DOM_W_DEG:
            return size / (1 + self.degrees[place] + self.conflict_counts[view.side >> 1])
        if choice == MOST_CONSTRAINED:
            return size + 1.0 / (2 + self.degrees[place])
        return size if choice == FIRST_FAIL else -size

    cdef Value find_holes(self, View view) noexcept:
        """Fill `holes`, and give the number of values that are left. Only a false equality counts as a hole."""
        cdef int integer = view.side >> 1, slot, literal
        cdef Integer* entry = &self.integers[integer]
        cdef Value lower = self.bounds[2 * integer].value, upper = -self.bounds[2 * integer + 1].value
        cdef pair[Value, int] equality
        self.holes.clear()
        if entry.first_step >= 0:
            for slot in range(<int>(lower - entry.least) + 1, <int>(upper - entry.least)):
                literal = self.equalities[entry.first_equality + slot]
                if literal != NO_LITERAL and self.fails(literal):
                    self.holes.push_back(entry.least + slot)
        else:
            for equality in self.wide_equalities[integer]:
                if lower < equality.first < upper and self.fails(equality.second):
                    self.holes.push_back(equality.first)
        for slot in range(self.holes.size()):
            self.holes[slot] = view.offset + (-self.holes[slot] if view.side & 1 else self.holes[slot])
        if view.side & 1:
            sort(self.holes.begin(), self.holes.end())
        return upper - lower + 1 - <Long>self.holes.size()

    cdef Value value_at(self, View view, Value index) noexcept:
        """After `find_holes`: the value that has this many below it."""
        cdef Value hole, value = self.lower(view) + index
        for hole in self.holes:
            value += hole <= value
        return value

    cdef int branch(self, View view, int choice) noexcept:
        cdef Value size, value, lower = self.lower(view), middle = (lower + self.upper(view)) >> 1
        cdef int literal
        if choice == IN_MIN or choice == OUT_MIN:
            literal = self.known_equality(view, lower)
            return (self.at_least(view, lower + 1) ^ 1 if literal == NO_LITERAL else literal) ^ (choice == OUT_MIN)
        if choice == IN_SPLIT or choice == IN_SPLIT_RANDOM:
            return self.at_least(view, middle + 1) ^ (1 if choice == IN_SPLIT else self.random_below(2))
        size = self.find_holes(view)
        if choice == IN_INTERVAL:
            return self.at_least(view, self.holes[0] if self.holes.size() else middle + 1) ^ 1
        if choice == IN_MIDDLE:
            value = self.nearest(view, middle)
        elif choice == IN_MEDIAN or choice == OUT_MEDIAN:
            value = self.value_at(view, (size - 1) >> 1)
        else:
            value = self.value_at(view, self.random_below(<unsigned>min(size, <Value>(1 << 30))))
        return self.equals(view, value) ^ (choice == OUT_MEDIAN or choice == OUT_RANDOM)

    cdef Value nearest(self, View view, Value middle) noexcept:
        """After `find_holes`: the value that is nearest the mean of the bounds, whose floor is `middle`."""
        cdef Value hole, index = middle - self.lower(view)
        for hole in self.holes:
            index -= hole <= middle
        cdef Value below = self.value_at(view, index), above = self.value_at(view, index + 1)
        return below if below + above >= self.lower(view) + self.upper(view) else above
