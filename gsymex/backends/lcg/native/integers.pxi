# Integer variables. A narrow one has all its literals [x >= v] from the start, as an eager variable has in Chuffed.
# Any other literal is made on demand, so a wide one is a lazy variable.
#
# A literal is made only while it is open, so it never misses a step that belongs to an earlier level.

cdef struct Integer:
    # The bounds that it was made with.
    Value least
    Value greatest
    # For a narrow one: the literal [x >= least + 1], with the next ones after it, and where its equalities start.
    int first_step
    int first_equality


cdef class Integers(ClauseDatabase):
    cdef vector[Integer] integers
    # For each value of each narrow integer: [x == v], or NO_LITERAL until someone asks for it.
    cdef vector[int] equalities
    # For each wide integer: the literals [x >= v] and [x == v] that exist, by v.
    cdef vector[sorted_map[Value, int]] wide_steps, wide_equalities
    # The clause by which two bounds make a new equality true.
    cdef vector[int] definition

    cdef inline Value lower(self, View view) noexcept:
        return self.bounds[view.side].value + view.offset

    cdef inline Value upper(self, View view) noexcept:
        return view.offset - self.bounds[view.side ^ 1].value

    cdef inline int lower_literal(self, View view) noexcept:
        return self.bounds[view.side].literal

    cdef inline int upper_literal(self, View view) noexcept:
        return self.bounds[view.side ^ 1].literal

    cdef inline bint is_fixed(self, View view) noexcept:
        return self.lower(view) == self.upper(view)

    cdef int add_integer(self, Value least, Value greatest, bint is_narrow) noexcept:
        cdef int integer = self.integers.size(), step, literal
        cdef int first_step = <int>self.truth.size() if is_narrow else -1
        self.integers.push_back(Integer(least, greatest, first_step, self.equalities.size()))
        self.bounds.push_back(Bound(least, TRUE, -1, -1, 0))
        self.bounds.push_back(Bound(-greatest, TRUE, -1, -1, 0))
        self.root_bounds.insert(self.root_bounds.end(), self.bounds.end() - 2, self.bounds.end())
        self.wide_steps.resize(integer + 1)
        self.wide_equalities.resize(integer + 1)
        if is_narrow:
            self.equalities.resize(self.equalities.size() + <int>(greatest - least) + 1, NO_LITERAL)
            for step in range(<int>(greatest - least)):
                literal = self.add_meaning(integer, least + 1 + step, False)
                self.meanings[literal >> 1].weaker[0] = step
                self.meanings[literal >> 1].weaker[1] = <int>(greatest - least) - 1 - step
        return integer

    cdef int add_meaning(self, int integer, Value value, bint is_equality) noexcept:
        cdef int literal = self.add_variable(True)
        cdef Meaning* meaning = &self.meanings[literal >> 1]
        meaning.value, meaning.integer, meaning.is_equality = value, integer, is_equality
        return literal

    cdef inline int at_least(self, View view, Value value) noexcept:
        if view.side & 1:
            return self.step(view.side >> 1, view.offset - value + 1) ^ 1
        return self.step(view.side >> 1, value - view.offset)

    cdef int step(self, int integer, Value value) noexcept:
        """[x >= value]. For a wide x that is known to meet or miss it, the bound's own literal, with that truth."""
        cdef Integer* entry = &self.integers[integer]
        if value <= entry.least or value > entry.greatest:
            return TRUE if value <= entry.least else FALSE
        if entry.first_step >= 0:
            return entry.first_step + 2 * <int>(value - entry.least - 1)
        cdef sorted_map[Value, int]* steps = &self.wide_steps[integer]
        cdef sorted_map[Value, int].iterator above = steps.lower_bound(value)
        if above != steps.end() and dereference(above).first == value:
            return dereference(above).second
        if value <= self.bounds[2 * integer].value:
            return self.bounds[2 * integer].literal
        if value > -self.bounds[2 * integer + 1].value:
            return self.bounds[2 * integer + 1].literal ^ 1
        cdef int literal = self.add_meaning(integer, value, False)
        if above != steps.end():
            self.attach_watches(dereference(above).second ^ 1, literal, -1)
        if above != steps.begin():
            self.attach_watches(literal ^ 1, dereference(predecrement(above)).second, -1)
        steps[0][value] = literal
        return literal

    cdef inline Value bound_said_by(self, int literal) noexcept:
        """The lower bound that a bound's literal gives to its side."""
        return 1 - self.meanings[literal >> 1].value if literal & 1 else self.meanings[literal >> 1].value

    cdef inline Bound* bound_before(self, int side, int before) noexcept:
        """The bound as it was when the trail had this length."""
        cdef Bound* bound = &self.bounds[side]
        while bound.position >= before:
            bound = &self.bound_changes[bound.previous].old
        return bound

    cdef int weakest(self, View view, Value value, int before) noexcept:
        """The weakest literal for view >= value among those on the trail before this position. There is one."""
        value -= view.offset
        if self.root_bounds[view.side].value >= value:
            return self.root_bounds[view.side].literal
        cdef Bound* bound = self.bound_before(view.side, before)
        ensure(bound.value >= value, "an explanation names only bounds that held")
        while self.bound_changes[bound.previous].old.value >= value:
            bound = &self.bound_changes[bound.previous].old
        if bound.value == value:
            return bound.literal
        cdef int literal
        cdef sorted_map[Value, int]* steps = &self.wide_steps[view.side >> 1]
        cdef sorted_map[Value, int].iterator nearest
        if self.integers[view.side >> 1].first_step >= 0:
            literal = bound.literal + (2 if view.side & 1 else -2) * <int>(bound.value - value)
        elif view.side & 1:
            nearest = steps.upper_bound(1 - value)
            literal = dereference(predecrement(nearest)).second ^ 1
        else:
            literal = dereference(steps.lower_bound(value)).second
        return literal if self.holds(literal) and self.assignments[literal >> 1].position < before else bound.literal

    cdef inline int equals(self, View view, Value value) noexcept:
        return self.equality(view.side >> 1, view.offset - value if view.side & 1 else value - view.offset)

    cdef int equality(self, int integer, Value value) noexcept:
        """[x == value], or NO_LITERAL if it does not exist and the bounds already settle it."""
        cdef Integer entry = self.integers[integer]
        if value < entry.least or value > entry.greatest:
            return FALSE
        if entry.greatest - entry.least <= 1:
            return self.step(integer, entry.greatest) ^ (value != entry.greatest)
        cdef int slot = entry.first_equality + <int>(value - entry.least) if entry.first_step >= 0 else -1
        if slot >= 0 and self.equalities[slot] != NO_LITERAL:
            return self.equalities[slot]
        if slot < 0:
            known = self.wide_equalities[integer].find(value)
            if known != self.wide_equalities[integer].end():
                return dereference(known).second
        cdef Value lower = self.bounds[2 * integer].value, upper = -self.bounds[2 * integer + 1].value
        if value < lower or value > upper or lower >= upper:
            return NO_LITERAL
        cdef int reached = self.step(integer, value), passed = self.step(integer, value + 1)
        cdef int literal = self.add_meaning(integer, value, True)
        if slot >= 0:
            self.equalities[slot] = literal
        else:
            self.wide_equalities[integer][value] = literal
        self.definition.assign(1, literal)
        if reached != TRUE:
            self.attach_watches(literal ^ 1, reached, -1)
            self.definition.push_back(reached ^ 1)
        if passed != FALSE:
            self.attach_watches(literal ^ 1, passed ^ 1, -1)
            self.definition.push_back(passed)
        self.post_clause(&self.definition, 0)
        return literal

    cdef int known_equality(self, View view, Value value) noexcept:
        """[view == value] if it exists, and else NO_LITERAL. The value is within the bounds."""
        cdef int integer = view.side >> 1
        cdef Integer* entry = &self.integers[integer]
        value = view.offset - value if view.side & 1 else value - view.offset
        if entry.first_step >= 0:
            return self.equalities[entry.first_equality + <int>(value - entry.least)]
        return self.wide_equalities[integer][value] if self.wide_equalities[integer].count(value) else NO_LITERAL

    cdef int root_equals(self, View view, Value value) noexcept:
        """At level 0, where a constant can stand for what the bounds settle."""
        if not self.lower(view) <= value <= self.upper(view):
            return FALSE
        cdef int literal = self.equals(view, value)
        return TRUE if literal == NO_LITERAL else literal

    def new_integer(self, least, greatest, bint is_narrow):
        """Gives its view: its side, and the offset 0."""
        return 2 * self.add_integer(to_value(least), to_value(greatest), is_narrow), 0

    def at_least_literal(self, given, value):
        """At level 0."""
        cdef View view = to_view(given)
        if not from_value(self.lower(view)) < value <= from_value(self.upper(view)):
            return TRUE if value <= from_value(self.lower(view)) else FALSE
        return self.at_least(view, to_value(value))

    def equals_literal(self, given, value):
        """At level 0."""
        return self.equals_literals(given, (value,))[0]

    def equals_literals(self, given, values):
        """At level 0."""
        cdef View view = to_view(given)
        lo, hi = from_value(self.lower(view)), from_value(self.upper(view))
        return [self.root_equals(view, to_value(value)) if lo <= value <= hi else FALSE for value in values]

    def bounds_of(self, given):
        cdef View view = to_view(given)
        return from_value(self.lower(view)), from_value(self.upper(view))

    def first_bounds_of(self, int integer):
        return from_value(self.integers[integer].least), from_value(self.integers[integer].greatest)
