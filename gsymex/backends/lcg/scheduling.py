"""cumulative and disjunctive, as propagators and as literals for the order of each two tasks."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from gsymex.backends.lcg import core
from gsymex.backends.lcg.builder import Builder, View
from gsymex.records import NamedTuple

# Beyond this many tasks the pairs take too long to state, and time-tabling stands in for them.
_MOST_ORDERED_TASKS = 200


class _Task(NamedTuple):
    start: View
    duration: View
    takes_time: bool


def cumulative(
    builder: Builder, starts: Sequence[View], durations: Sequence[View], demands: Sequence[View], capacity: View
) -> None:
    _forbid_negative(builder, [*durations, *demands, capacity])
    builder.post(core.Cumulative, starts, durations, demands, capacity)
    # Time-tabling would see a task that is too tall by itself only at one start after another.
    for duration, demand in zip(durations, demands):
        if builder.engine.bounds_of(demand)[1] > builder.engine.bounds_of(capacity)[0]:
            builder.at_least(builder.engine.at_least_literal(duration, 1), [(1, capacity), (-1, demand)], 0)


def disjunctive(builder: Builder, starts: Sequence[View], durations: Sequence[View], is_strict: bool) -> None:
    _forbid_negative(builder, durations)
    tasks = [_Task(s, d, builder.engine.bounds_of(d)[0] > 0) for s, d in zip(starts, durations)]
    is_large = len(tasks) > _MOST_ORDERED_TASKS
    if is_large:
        one = builder.constant(1)
        builder.post(core.Cumulative, starts, durations, [one] * len(tasks), one)
    elif len(tasks) > 2:
        builder.post(core.Disjunctive, starts, durations)
    if not is_large or (is_strict and not all(task.takes_time for task in tasks)):
        for first, second in combinations(tasks, 2):
            if not (is_large and first.takes_time and second.takes_time):
                _keep_apart(builder, first, second, is_strict)


def _forbid_negative(builder: Builder, views: Sequence[View]) -> None:
    for view in views:
        builder.add_clause([builder.engine.at_least_literal(view, 0)])


def _keep_apart(builder: Builder, first: _Task, second: _Task, is_strict: bool) -> None:
    """The tasks fix every literal here, so a listing has no repeats."""
    gaps = [[(1, b.start), (-1, a.start), (-1, a.duration)] for a, b in ((first, second), (second, first))]
    if first.takes_time and second.takes_time and not builder.is_mapped:
        is_first = builder.engine.new_literal()
        builder.at_least(is_first, gaps[0], 0)
        builder.at_least(is_first ^ 1, gaps[1], 0)
        return
    idle = [] if is_strict else [builder.engine.at_least_literal(task.duration, 1) ^ 1 for task in (first, second)]
    builder.add_clause([*idle, *(builder.reaches(gap, 0) for gap in gaps)])
