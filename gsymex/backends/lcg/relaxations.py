"""For each propagator: whether its constraint may hold, judged from the domains of its arguments alone.

Each function may say True too often, but not once every domain is a single value. They share no code with the
propagators, whose explanations they check. A literal's domain is within 0..1.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import product

from gsymex.backends.lcg import core
from gsymex.model.domain import Domain
from gsymex.model.operators import divide

Domains = Sequence[Domain]


def _meets(result: Domain, extremes: Sequence[int]) -> bool:
    return bool(result & Domain.range(min(extremes), max(extremes)))


def _reaches(weights: Sequence[int], terms: Domains, bound: int) -> bool:
    return sum(weight * term.hi for weight, term in zip(weights, terms)) >= bound


def _all_different(views: Domains) -> bool:
    fixed = [view.lo for view in views if view.size == 1]
    taken = Domain.of(fixed)
    return taken.size == len(fixed) and all(view.size == 1 or view.size > len(fixed) or view - taken for view in views)


def _element(chosen: Domains, entries: Domains, result: Domain) -> bool:
    options = [(is_chosen.lo, bool(entry & result)) for is_chosen, entry in zip(chosen, entries) if is_chosen.hi]
    return any(fits for _, fits in options) and all(fits for is_sure, fits in options if is_sure)


def _table(rows: Sequence[Domains], rows_of: Sequence[tuple[Domain, Sequence[int]]]) -> bool:
    possible = {number for number, row in enumerate(rows) if all(cell.hi for cell in row)}
    return bool(possible) and all(not possible.isdisjoint(numbers) for literal, numbers in rows_of if literal.lo)


def _maximum(views: Domains, result: Domain) -> bool:
    return _meets(result, [max(view.lo for view in views), max(view.hi for view in views)])


def _absolute(view: Domain, result: Domain) -> bool:
    return _meets(result, [max(view.lo, -view.hi, 0), max(view.hi, -view.lo)])


def _product(left: Domain, right: Domain, result: Domain) -> bool:
    return _meets(result, [a * b for a, b in product((left.lo, left.hi), (right.lo, right.hi))])


def _division(left: Domain, right: Domain, result: Domain) -> bool:
    divisors = [value for value in (right.lo, -1, 0, 1, right.hi) if right.lo <= value <= right.hi]
    return _meets(result, [divide(a, b) or 0 for a, b in product((left.lo, left.hi), divisors)])


def _lex(condition: Domain, left: Domains, right: Domains, is_strict: bool) -> bool:
    least, greatest = [view.lo for view in left], [view.hi for view in right]
    return not condition.lo or least < greatest or (least == greatest and not is_strict)


def _cumulative(starts: Domains, durations: Domains, demands: Domains, capacity: Domain) -> bool:
    """Each task finds a place among the compulsory parts of the others."""
    tasks = [(s, d.lo, r.lo) for s, d, r in zip(starts, durations, demands) if d.lo > 0 and r.lo > 0]
    parts = {number: (s.hi, s.lo + d, r) for number, (s, d, r) in enumerate(tasks) if s.hi < s.lo + d}

    def fits(number: int, start: int) -> bool:
        _, length, height = tasks[number]
        others = [part for other, part in parts.items() if other != number]
        times = [start, *(first for first, _, _ in others if start < first < start + length)]
        return all(height + sum(r for first, end, r in others if first <= time < end) <= capacity.hi for time in times)

    ends = [end for _, end, _ in parts.values()]
    return min(amount.hi for amount in (*durations, *demands, capacity)) >= 0 and all(
        any(fits(number, start) for start in (s.lo, *ends) if s.lo <= start <= s.hi)
        for number, (s, _, _) in enumerate(tasks)
    )


def _disjunctive(starts: Domains, durations: Domains) -> bool:
    """Of any set of tasks one can come last, and one can come first."""
    tasks = [(s.lo, s.hi, d.lo) for s, d in zip(starts, durations) if d.lo > 0]
    mirrored = [(-latest - length, -earliest - length, length) for earliest, latest, length in tasks]
    return all(d.hi >= 0 for d in durations) and _can_be_peeled(sorted(tasks)) and _can_be_peeled(sorted(mirrored))


def _can_be_peeled(tasks: list[tuple[int, int, int]]) -> bool:
    def can_be_last(place: int) -> bool:
        done = tasks[0][0]
        for earliest, _, length in tasks[:place] + tasks[place + 1 :]:
            done = max(done, earliest) + length
        return done <= tasks[place][1]

    while tasks:
        last = next(filter(can_be_last, reversed(range(len(tasks)))), None)
        if last is None:
            return False
        del tasks[last]
    return True


def _subcircuit(views: Domains) -> bool:
    """The nodes that must move lie on one cycle of possible arcs."""
    nodes = Domain.range(1, len(views))
    successors = {node: set(view & nodes) for node, view in enumerate(views, 1)}
    moving = {node for node, heads in successors.items() if node not in heads}
    if not all(successors.values()) or not moving:
        return all(successors.values())
    predecessors = {node: {tail for tail, heads in successors.items() if node in heads} for node in successors}
    for neighbours in (successors, predecessors):
        reached, frontier = set[int](), {min(moving)}
        while frontier:
            reached |= frontier
            frontier = set().union(*map(neighbours.__getitem__, frontier)) - reached
        if not moving <= reached:
            return False
    # No node that moves leads to one that stays.
    return all(any(successors[head] != {head} for head in successors[node]) for node in moving)


MAY_HOLD: dict[type, Callable[..., bool]] = {
    core.PseudoBoolean: _reaches,
    core.Linear: lambda condition, *inequality: not condition.lo or _reaches(*inequality),
    core.Count: lambda literals, result: _meets(result, [sum(a.lo for a in literals), sum(a.hi for a in literals)]),
    core.AllDifferent: _all_different,
    core.Different: lambda condition, left, right: not condition.lo or _all_different([left, right]),
    core.Element: _element,
    core.Table: _table,
    core.Maximum: _maximum,
    core.Absolute: _absolute,
    core.Product: _product,
    core.Division: _division,
    core.Lex: _lex,
    core.Cumulative: _cumulative,
    core.Disjunctive: _disjunctive,
    core.Subcircuit: _subcircuit,
}
# The places of the arguments that are plain numbers.
NUMBERS: dict[type, tuple[int, ...]] = {core.PseudoBoolean: (0, 2), core.Linear: (1, 3), core.Lex: (3,)}
