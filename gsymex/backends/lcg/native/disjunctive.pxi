# Overload checking and edge finding in quadratic time, after Nuijten. Literals for the pairs' orders do the rest.

cdef struct Activity:
    # The start; for the mirror image, minus the end that the least duration gives.
    View start
    View duration
    # As they were when the pass began.
    Value earliest
    Value deadline
    Value length
    # The earliest time by which it and those after it can all end, of the tasks within the deadline at hand; and
    # the place of the first task in the run that takes until then.
    Value completion
    int critical


@cython.final
cdef class Disjunctive(Propagator):
    """No two tasks that take time overlap. No duration is negative."""

    cdef vector[View] starts, durations
    # The tasks that take time, by their earliest starts; and the keys that sort them.
    cdef vector[Activity] activities
    cdef vector[pair[Value, int]] keys

    def __init__(self, Propagation solver, starts, durations):
        cdef int number, size = len(starts)
        self.starts, self.durations = to_views(starts), to_views(durations)
        for number in range(size):
            solver.wake_on_bounds(self.starts[number], self, 0)
            solver.wake_on_lower(self.durations[number], self, 0)
        self.attach(solver, COSTLY, size * min(size, 10000))

    cdef bint propagate(self) noexcept:
        return self.from_below(False) and self.from_below(True)

    cdef inline View start_of(self, int number, bint mirrored) noexcept:
        cdef View start = self.starts[number]
        return View(start.side ^ 1, -start.offset - self.solver.lower(self.durations[number])) if mirrored else start

    cdef bint from_below(self, bint mirrored) noexcept:
        cdef Propagation solver = self.solver
        cdef Activity activity
        cdef int number, place
        self.keys.clear()
        self.activities.clear()
        for number in range(self.starts.size()):
            if solver.lower(self.durations[number]) > 0:
                self.keys.push_back(pair[Value, int](solver.lower(self.start_of(number, mirrored)), number))
        sort(self.keys.begin(), self.keys.end())
        for place in range(self.keys.size()):
            number = self.keys[place].second
            activity.start, activity.duration = self.start_of(number, mirrored), self.durations[number]
            activity.earliest, activity.length = self.keys[place].first, solver.lower(activity.duration)
            activity.deadline = solver.upper(activity.start) + activity.length
            self.activities.push_back(activity)
        for place in range(self.activities.size()):
            if not self.find_edges(self.activities[place].deadline):
                return False
        return True

    cdef bint find_edges(self, Value deadline) noexcept:
        """A task that does not fit among some that end by the deadline comes after them all."""
        cdef Activity* activities = self.activities.data()
        cdef Activity* activity
        cdef int place, critical = -1, size = self.activities.size()
        cdef Value work = 0, completion = activities[0].earliest
        for place in range(size - 1, -1, -1):
            activity = &activities[place]
            if activity.deadline <= deadline:
                work += activity.length
                if activity.earliest + work > completion:
                    completion, critical = activity.earliest + work, place
                if completion > deadline:
                    self.solver.because.clear()
                    self.note_window(place, size, activity.earliest, deadline, completion - 1)
                    return self.solver.imply(FALSE)
            activity.completion, activity.critical = completion, critical
        # Of the windows that open at an earlier task, the one that is full for longest.
        cdef int fullest = -1
        completion = activities[0].earliest
        for place in range(size):
            activity = &activities[place]
            if activity.deadline <= deadline:
                if activity.earliest + work > completion:
                    completion, fullest = activity.earliest + work, place
                work -= activity.length
            elif fullest >= 0 and completion + activity.length > deadline:
                if not self.put_last(activity, fullest, deadline, completion + activity.length - 1):
                    return False
            elif work and activity.earliest + work + activity.length > deadline:
                if not self.put_last(activity, place, deadline, activity.earliest + work + activity.length - 1):
                    return False
        return True

    cdef bint put_last(self, Activity* activity, int first, Value deadline, Value too_soon) noexcept:
        """With the tasks from `first` on that end by the deadline, this one cannot be done by `too_soon`."""
        cdef Activity* opener = &self.activities[first]
        if opener.completion <= self.solver.lower(activity.start):
            return True
        self.solver.because.clear()
        self.solver.note_at_least(activity.start, opener.earliest)
        self.solver.note_at_least(activity.duration, activity.length)
        self.note_window(first, opener.critical, opener.earliest, deadline, too_soon)
        cdef Value opening = self.activities[opener.critical].earliest
        self.note_window(opener.critical, self.activities.size(), opening, deadline, too_soon)
        return self.solver.raise_to(activity.start, opener.completion)

    cdef void note_window(self, int first, int end, Value opening, Value deadline, Value closing) noexcept:
        """The tasks at these places that end by the deadline lie between the opening and the closing."""
        cdef int place
        cdef Activity* activity
        for place in range(first, end):
            activity = &self.activities[place]
            if activity.deadline <= deadline:
                self.solver.note_at_least(activity.start, opening)
                self.solver.note_at_most(activity.start, closing - activity.length)
                self.solver.note_at_least(activity.duration, activity.length)
