# The forced symmetry rule: a breaking constraint is posted for good once the search has ruled out the alternatives.

cdef struct Rule:
    int trigger
    int constraint
    # For a constraint that puts one item before another: the two. Else -1.
    int earlier
    int later


@cython.final
cdef class Forced(BreakingMethod):
    cdef vector[Rule] rules
    # For each item, those that it has been put before.
    cdef vector[vector[int]] successors
    cdef vector[char] visited

    def __init__(self, Propagation solver, rules, int item_count):
        """Each rule is a literal that holds once the choice is forced, the constraint's literal, and two items."""
        for trigger, constraint, earlier, later in rules:
            self.rules.push_back(Rule(trigger, constraint, earlier, later))
        self.successors.resize(item_count)
        self.attach(solver)

    cdef bint at_fixpoint(self) noexcept:
        cdef int number = 0, posted = self.solver.pending_units.size()
        cdef Rule rule
        while number < <int>self.rules.size():
            rule = self.rules[number]
            if not self.solver.holds(rule.trigger):
                number += 1
                continue
            self.rules[number] = self.rules.back()
            self.rules.pop_back()
            if rule.earlier >= 0:
                # Propagation may not have seen yet that this node contradicts what is posted.
                self.visited.assign(self.successors.size(), 0)
                if self.precedes(rule.later, rule.earlier):
                    continue
                self.successors[rule.earlier].push_back(rule.later)
            self.solver.pending_units.push_back(rule.constraint)
        return posted == <int>self.solver.pending_units.size() or self.solver.reassert_units()

    cdef bint precedes(self, int item, int other) noexcept:
        cdef int following
        self.visited[item] = 1
        for following in self.successors[item]:
            if following == other or (not self.visited[following] and self.precedes(following, other)):
                return True
        return False
