# Propagators for cumulative and disjunctive.

# Time-tabling with the pointwise explanations of Schutt, Feydy, Stuckey and Wallace. No step walks the horizon.

cdef enum:
    # A task passes a stretch point by point if that takes no more steps than this, and else in one.
    MOST_POINTWISE_STEPS = 4

cdef struct Job:
    View start
    View duration
    View demand
    # As they were when the profile was made: the compulsory part is from `latest` up to `end`, and needs `height`.
    Value latest
    Value end
    Value length
    Value height

cdef struct Stretch:
    # From `first` up to `end` the same compulsory parts run, and need this much.
    Value first
    Value end
    Value height


@cython.final
cdef class CumulativeTimeTable(Propagator):
    """The tasks that run at any one time need no more than the capacity. Only starts may be negative."""

    cdef vector[Job] jobs
    cdef View capacity
    # The times at which compulsory parts begin and end, each with the change in height.
    cdef vector[pair[Value, Value]] events
    # The stretches that have some height, in their order.
    cdef vector[Stretch] profile

    def __init__(self, Propagation solver, starts, durations, demands, capacity):
        cdef Job job
        self.capacity = to_view(capacity)
        for start, duration, demand in zip(starts, durations, demands):
            job.start, job.duration, job.demand = to_view(start), to_view(duration), to_view(demand)
            self.jobs.push_back(job)
            solver.wake_on_bounds(job.start, self, 0)
            solver.wake_on_lower(job.duration, self, 0)
            solver.wake_on_lower(job.demand, self, 0)
        solver.wake_on_lower(negated(self.capacity), self, 0)
        self.attach(solver, COSTLY, 8 * self.jobs.size())

    cdef bint propagate(self) noexcept:
        cdef Propagation solver = self.solver
        cdef Stretch peak = self.make_profile()
        cdef Value middle, needed = min(peak.height, solver.upper(self.capacity) + 1)
        cdef int number
        if needed > solver.lower(self.capacity):
            middle = (peak.first + peak.end - 1) >> 1
            self.note_load(middle, middle + 1, needed, -1)
            if not solver.set_min(self.capacity, needed):
                return False
        for number in range(self.jobs.size()):
            if peak.height + solver.upper(self.jobs[number].demand) > solver.upper(self.capacity):
                if not (self.push_later(number) and self.push_earlier(number) and self.shrink(number)):
                    return False
        return True

    cdef Stretch make_profile(self) noexcept:
        """Gives the highest stretch."""
        cdef Propagation solver = self.solver
        cdef Stretch peak = Stretch(0, 0, 0)
        cdef Value height = 0
        cdef Job* job
        cdef int place
        self.events.clear()
        self.profile.clear()
        for place in range(self.jobs.size()):
            job = &self.jobs[place]
            job.length, job.height = solver.lower(job.duration), solver.lower(job.demand)
            job.latest, job.end = solver.upper(job.start), solver.lower(job.start) + job.length
            if job.latest < job.end and job.height > 0:
                self.events.push_back(pair[Value, Value](job.latest, job.height))
                self.events.push_back(pair[Value, Value](job.end, -job.height))
        sort(self.events.begin(), self.events.end())
        for place in range(<int>self.events.size() - 1):
            height += self.events[place].second
            if height > 0 and self.events[place].first < self.events[place + 1].first:
                self.profile.push_back(Stretch(self.events[place].first, self.events[place + 1].first, height))
                if height > peak.height:
                    peak = self.profile.back()
        return peak

    cdef void note_load(self, Value first, Value end, Value needed, int skipped) noexcept:
        """Start an explanation with other tasks that run all through these times, and together need this much."""
        cdef Propagation solver = self.solver
        cdef int number
        cdef Job* job
        solver.reason.clear()
        for number in range(self.jobs.size() if solver.explains() else 0):
            job = &self.jobs[number]
            if needed > 0 and job.latest <= first and end <= job.end and job.height > 0 and number != skipped:
                solver.add_max_reason(job.start, first)
                solver.add_min_reason(job.start, end - job.length)
                solver.add_min_reason(job.duration, job.length)
                solver.add_min_reason(job.demand, min(job.height, needed))
                needed -= job.height
        ensure(needed <= 0 or not solver.explains(), "the compulsory parts explain the profile")

    cdef void note_blocked(self, Value first, Value end, int number) noexcept:
        """Start an explanation with why the task cannot run at any of these times."""
        cdef Job* job = &self.jobs[number]
        self.note_load(first, end, self.solver.upper(self.capacity) + 1 - job.height, number)
        self.solver.add_reason(self.solver.upper_literal(self.capacity))
        self.solver.add_min_reason(job.demand, job.height)

    cdef inline bint blocks(self, Stretch* stretch, Job* job) noexcept:
        if job.latest <= stretch.first and stretch.end <= job.end:
            return False
        return job.height > 0 and stretch.height + job.height > self.solver.upper(self.capacity)

    cdef int first_after(self, Value time) noexcept:
        """The place of the first stretch that ends after this time."""
        cdef int middle, low = 0, high = self.profile.size()
        while low < high:
            middle = (low + high) >> 1
            if self.profile[middle].end > time:
                high = middle
            else:
                low = middle + 1
        return low

    cdef bint push_later(self, int number) noexcept:
        cdef Propagation solver = self.solver
        cdef Job* job = &self.jobs[number]
        cdef Stretch* stretch
        cdef Value first, end
        cdef int place
        if job.length <= 0 or job.latest + job.length == job.end:
            return True
        for place in range(self.first_after(solver.lower(job.start)), self.profile.size()):
            stretch = &self.profile[place]
            if stretch.first >= solver.lower(job.start) + job.length:
                break
            while solver.lower(job.start) < stretch.end and self.blocks(stretch, job):
                first = min(stretch.end, solver.lower(job.start) + job.length) - 1
                end = first + 1 if stretch.end - first <= MOST_POINTWISE_STEPS * job.length else stretch.end
                self.note_blocked(first, end, number)
                solver.add_min_reason(job.duration, job.length)
                solver.add_min_reason(job.start, first + 1 - job.length)
                if not solver.set_min(job.start, end):
                    return False
        return True

    cdef bint push_earlier(self, int number) noexcept:
        cdef Propagation solver = self.solver
        cdef Job* job = &self.jobs[number]
        cdef Stretch* stretch
        cdef Value first, last
        cdef int place
        if job.length <= 0 or job.latest + job.length == job.end:
            return True
        place = min(self.first_after(solver.upper(job.start) + job.length), <int>self.profile.size() - 1)
        for place in range(place, -1, -1):
            stretch = &self.profile[place]
            if stretch.end <= solver.upper(job.start):
                break
            while solver.upper(job.start) + job.length > stretch.first and self.blocks(stretch, job):
                last = max(stretch.first, solver.upper(job.start))
                first = last if last - stretch.first < MOST_POINTWISE_STEPS * job.length else stretch.first
                self.note_blocked(first, last + 1, number)
                solver.add_min_reason(job.duration, job.length)
                solver.add_max_reason(job.start, last)
                if not solver.set_max(job.start, first - job.length):
                    return False
        return True

    cdef bint shrink(self, int number) noexcept:
        """Bound the task's demand where it must run, and its duration by the first stretch that it cannot pass."""
        cdef Propagation solver = self.solver
        cdef Job* job = &self.jobs[number]
        cdef Stretch* stretch
        cdef Value first, end, others
        cdef int place
        if solver.upper(job.demand) == job.height and solver.upper(job.duration) == job.length:
            return True
        for place in range(self.first_after(job.latest), self.profile.size()):
            stretch = &self.profile[place]
            first = max(stretch.first, job.latest)
            others = stretch.height - job.height
            if first < job.end and others + solver.upper(job.demand) > solver.upper(self.capacity):
                self.note_load(first, first + 1, others, number)
                solver.add_reason(solver.upper_literal(self.capacity))
                solver.add_max_reason(job.start, first)
                solver.add_min_reason(job.start, first + 1 - job.length)
                solver.add_min_reason(job.duration, job.length)
                if not solver.set_max(job.demand, solver.upper(self.capacity) - others):
                    return False
            first = max(stretch.first, solver.lower(job.start))
            if first >= solver.lower(job.start) + solver.upper(job.duration):
                break
            if first < stretch.end and self.blocks(stretch, job):
                end = max(first, job.latest) + 1
                self.note_blocked(first, end, number)
                solver.add_max_reason(job.start, end - 1)
                solver.add_reason(solver.lower_literal(job.start))
                return solver.set_max(job.duration, first - solver.lower(job.start))
        return True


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
cdef class DisjunctiveEdgeFinding(Propagator):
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
                    self.solver.reason.clear()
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
        self.solver.reason.clear()
        self.solver.add_min_reason(activity.start, opener.earliest)
        self.solver.add_min_reason(activity.duration, activity.length)
        self.note_window(first, opener.critical, opener.earliest, deadline, too_soon)
        cdef Value opening = self.activities[opener.critical].earliest
        self.note_window(opener.critical, self.activities.size(), opening, deadline, too_soon)
        return self.solver.set_min(activity.start, opener.completion)

    cdef void note_window(self, int first, int end, Value opening, Value deadline, Value closing) noexcept:
        """The tasks at these places that end by the deadline lie between the opening and the closing."""
        cdef int place
        cdef Activity* activity
        for place in range(first, end):
            activity = &self.activities[place]
            if activity.deadline <= deadline:
                self.solver.add_min_reason(activity.start, opening)
                self.solver.add_max_reason(activity.start, closing - activity.length)
                self.solver.add_min_reason(activity.duration, activity.length)
