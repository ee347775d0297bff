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
cdef class Cumulative(Propagator):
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
            if not solver.raise_to(self.capacity, needed):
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
        solver.because.clear()
        for number in range(self.jobs.size() if solver.explains() else 0):
            job = &self.jobs[number]
            if needed > 0 and job.latest <= first and end <= job.end and job.height > 0 and number != skipped:
                solver.note_at_most(job.start, first)
                solver.note_at_least(job.start, end - job.length)
                solver.note_at_least(job.duration, job.length)
                solver.note_at_least(job.demand, min(job.height, needed))
                needed -= job.height
        ensure(needed <= 0 or not solver.explains(), "the compulsory parts explain the profile")

    cdef void note_blocked(self, Value first, Value end, int number) noexcept:
        """Start an explanation with why the task cannot run at any of these times."""
        cdef Job* job = &self.jobs[number]
        self.note_load(first, end, self.solver.upper(self.capacity) + 1 - job.height, number)
        self.solver.note(self.solver.upper_literal(self.capacity))
        self.solver.note_at_least(job.demand, job.height)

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
                solver.note_at_least(job.duration, job.length)
                solver.note_at_least(job.start, first + 1 - job.length)
                if not solver.raise_to(job.start, end):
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
                solver.note_at_least(job.duration, job.length)
                solver.note_at_most(job.start, last)
                if not solver.lower_to(job.start, first - job.length):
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
                solver.note(solver.upper_literal(self.capacity))
                solver.note_at_most(job.start, first)
                solver.note_at_least(job.start, first + 1 - job.length)
                solver.note_at_least(job.duration, job.length)
                if not solver.lower_to(job.demand, solver.upper(self.capacity) - others):
                    return False
            first = max(stretch.first, solver.lower(job.start))
            if first >= solver.lower(job.start) + solver.upper(job.duration):
                break
            if first < stretch.end and self.blocks(stretch, job):
                end = max(first, job.latest) + 1
                self.note_blocked(first, end, number)
                solver.note_at_most(job.start, end - 1)
                solver.note(solver.lower_literal(job.start))
                return solver.lower_to(job.duration, first - solver.lower(job.start))
        return True
