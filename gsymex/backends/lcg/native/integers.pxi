# Integer variables. A narrow one has all its literals [x >= v] from the start; any other literal is made on demand.
#
# A literal is made only while it is open, so it never misses a step that belongs to an earlier level.

cdef struct Integer:
    Value least
    Value greatest
    # For a narrow one: the literal [x >= least + 1], with the next ones after it, and where its equalities start.
    int first_step
    int first_equality


@cython.no_gc
cdef class Integers(Store):
    cdef vector[Integer] integers
    cdef vector[int] equalities
    cdef vector[sorted_map[Value, int]] wide_steps, wide_equalities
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
        self.integers.push_back(Integer(least, greatest, self.truth.size() if is_narrow else -1, self.equalities.size()))
        self.bounds.push_back(Bound(least, TRUE))
        self.bounds.push_back(Bound(-greatest, TRUE))
        self.wide_steps.resize(integer + 1)
        self.wide_equalities.resize(integer + 1)
        if is_narrow:
            self.equalities.resize(self.equalities.size() + <int>(greatest - least) + 1, NO_LITERAL)
            for step in range(<int>(greatest - least)):
                literal = self.add_meaning(integer, least + 1 + step, False)
                if step:
                    self.watch_pair(literal ^ 1, literal - 2, -1)
        return integer

    cdef int add_meaning(self, int integer, Value value, bint is_equality) noexcept:
        cdef int literal = self.add_variable(True)
        self.meanings[literal >> 1] = Meaning(value, integer, is_equality)
        return literal

    cdef inline int at_least(self, View view, Value value) noexcept:
        if view.side & 1:
            return self.step(view.side >> 1, view.offset - value + 1) ^ 1
        return self.step(view.side >> 1, value - view.offset)

    cdef int step(self, int integer, Value value) noexcept:
        """[x >= value]. For a wide x that is known to meet or miss it, the bound's own literal, with that truth."""
        cdef Integer* own = &self.integers[integer]
        if value <= own.least or value > own.greatest:
            return TRUE if value <= own.least else FALSE
        if own.first_step >= 0:
            return own.first_step + 2 * <int>(value - own.least - 1)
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
            self.watch_pair(dereference(above).second ^ 1, literal, -1)
        if above != steps.begin():
            self.watch_pair(literal ^ 1, dereference(predecrement(above)).second, -1)
        steps[0][value] = literal
        return literal

    cdef inline int equals(self, View view, Value value) noexcept:
        return self.equality(view.side >> 1, view.offset - value if view.side & 1 else value - view.offset)

    cdef int equality(self, int integer, Value value) noexcept:
        """[x == value], or NO_LITERAL if it does not exist and the bounds already settle it."""
        cdef Integer own = self.integers[integer]
        if value < own.least or value > own.greatest:
            return FALSE
        if own.greatest - own.least <= 1:
            return self.step(integer, own.greatest) ^ (value != own.greatest)
        cdef int slot = own.first_equality + <int>(value - own.least) if own.first_step >= 0 else -1
        if slot >= 0 and self.equalities[slot] != NO_LITERAL:
            return self.equalities[slot]
        if slot < 0 and self.wide_equalities[integer].count(value):
            return self.wide_equalities[integer][value]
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
            self.watch_pair(literal ^ 1, reached, -1)
            self.definition.push_back(reached ^ 1)
        if passed != FALSE:
            self.watch_pair(literal ^ 1, passed ^ 1, -1)
            self.definition.push_back(passed)
        self.post_clause(&self.definition, 0)
        return literal

    def new_integer(self, least, greatest, bint is_narrow):
        """Gives its view: its side, and the offset 0."""
        return 2 * self.add_integer(to_value(least), to_value(greatest), is_narrow), 0

    def at_least_literal(self, view, value):
        """At level 0."""
        cdef View own = to_view(view)
        if not from_value(self.lower(own)) < value <= from_value(self.upper(own)):
            return TRUE if value <= from_value(self.lower(own)) else FALSE
        return self.at_least(own, to_value(value))

    def equals_literal(self, view, value):
        """At level 0."""
        cdef View own = to_view(view)
        if not from_value(self.lower(own)) <= value <= from_value(self.upper(own)):
            return FALSE
        cdef int literal = self.equals(own, to_value(value))
        return TRUE if literal == NO_LITERAL else literal

    def bounds_of(self, view):
        cdef View own = to_view(view)
        return from_value(self.lower(own)), from_value(self.upper(own))

    def first_bounds_of(self, int integer):
        return from_value(self.integers[integer].least), from_value(self.integers[integer].greatest)
