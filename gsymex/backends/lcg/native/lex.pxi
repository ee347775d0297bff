# The propagator for lexicographic order, which lex-leader constraints use.

@cython.final
cdef class Lex(Propagator):
    """If the condition holds, the left views come no later than the right ones in a dictionary, or strictly before."""

    cdef int condition
    cdef vector[View] left, right
    cdef bint is_strict
    # Before `tied` no left view can be less than its right one. Nothing after `needed` matters yet.
    cdef Long tied, needed

    def __init__(self, Propagation solver, int condition, left, right, bint is_strict):
        cdef int position
        self.condition, self.left, self.right, self.is_strict = condition, to_views(left), to_views(right), is_strict
        for position in range(self.left.size()):
            solver.wake_on_lower(self.left[position], self, position)
            solver.wake_on_lower(negated(self.right[position]), self, position)
        solver.wake_on(condition, self, 0)
        self.attach(solver, CHEAP, 1 + self.left.size() // 8)

    cdef bint wakeup(self, int position) noexcept:
        return position <= self.needed and not self.solver.fails(self.condition)

    cdef inline Value lead(self, int position) noexcept:
        """The least by which the left view exceeds the right one."""
        return self.solver.lower(self.left[position]) - self.solver.upper(self.right[position])

    cdef void note_leads(self, int first, int end) noexcept:
        cdef int position
        for position in range(first, end if self.solver.explains() else 0):
            self.solver.add_reason(self.solver.lower_literal(self.left[position]))
            self.solver.add_reason(self.solver.upper_literal(self.right[position]))

    cdef bint propagate(self) noexcept:
        cdef Propagation solver = self.solver
        cdef int size = self.left.size(), first = self.tied, later, position
        if solver.fails(self.condition):
            return True
        # The views before `tied` are looked at again, as under an open condition nothing holds them equal.
        first = first if solver.holds(self.condition) else 0
        while first < size and self.lead(first) == 0:
            if solver.holds(self.condition) and not self.order(first, 0, 0):
                return False
            first += 1
        if solver.holds(self.condition):
            solver.save(&self.tied, first)
        if first == size or self.lead(first) > 0:
            solver.save(&self.needed, size)
            solver.reason.clear()
            self.note_leads(0, min(first + 1, size))
            return (first == size and not self.is_strict) or solver.imply(self.condition ^ 1)
        later = first + 1
        while later < size and self.lead(later) == 0:
            later += 1
        solver.save(&self.needed, later)
        if not solver.holds(self.condition):
            return True
        # If what follows is bound to be greater, this place must be less.
        return self.order(first, min(later + 1, size), self.is_strict if later == size else self.lead(later) > 0)

    cdef bint order(self, int position, int end, int gap) noexcept:
        cdef Propagation solver = self.solver
        cdef View left = self.left[position], right = self.right[position]
        if solver.lower(right) >= solver.lower(left) + gap and solver.upper(left) + gap <= solver.upper(right):
            return True
        solver.reason.assign(1, self.condition)
        self.note_leads(0, position)
        self.note_leads(position + 1, end if gap else 0)
        solver.reason.push_back(solver.lower_literal(left))
        if not solver.set_min(right, solver.lower(left) + gap):
            return False
        solver.reason[solver.reason.size() - 1] = solver.upper_literal(right)
        return solver.set_max(left, solver.upper(right) - gap)
