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
        solver.because.clear()
        for pair in range(0, size, 2):
            point, image = self.finder.compared[pair], self.finder.compared[pair + 1]
            if self.literals[point] == NO_LITERAL:
                solver.note(solver.lower_literal(self.views[point]))
                solver.note(solver.upper_literal(self.views[image]))
                continue
            if solver.fails(self.literals[point]):
                self.note_failing(solver, self.literals[point])
            if pair + 2 == size or not solver.fails(self.literals[point]):
                solver.note(self.literals[image])
        if self.log is not None:
            self.log.append((solver.because, self.finder.element()))
        solver.running = -1
        return solver.imply(FALSE)

    cdef inline void note_failing(self, Propagation solver, int literal) noexcept:
        """A variable's value stands for all those that it has not."""
        cdef Meaning* meaning = &solver.meanings[literal >> 1]
        cdef View view = View(2 * meaning.integer, 0)
        if meaning.is_equality and solver.is_fixed(view):
            solver.note_value(view)
        else:
            solver.note(literal ^ 1)

    cdef int decision(self, Propagation solver) noexcept:
        """Toward the least key at the first open position."""
        if not self.leads or self.frontier == <Long>self.finder.positions.size():
            return NO_LITERAL
        cdef int point = self.finder.positions[self.frontier]
        if self.literals[point] != NO_LITERAL:
            return self.literals[point]
        cdef View view = self.views[point]
        return solver.at_least(view, ((solver.lower(view) + solver.upper(view)) >> 1) + 1) ^ 1


cdef class Minimal(Method):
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
