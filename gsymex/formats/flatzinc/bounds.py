"""Bounds for the variables that are declared without, from the constraints on them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from gsymex.formats.flatzinc.intervals import EVERYTHING, Interval, clamped
from gsymex.formats.flatzinc.narrowing import Impossible, Narrowing
from gsymex.model.domain import Domain
from gsymex.model.terms import Operand, variables_in

# x < y and y < x would raise each other's bounds for ever.
_MOST_TIGHTENINGS = 4


def derived_bounds(
    constraints: Sequence[Operand], domains: Sequence[Domain | None], wanted: Sequence[int]
) -> list[Interval]:
    """Bounds that hold in every solution.

    The constraints of a round all see the bounds of the last, so symmetric variables get equal bounds. Large ones wait
    until the small ones are done, or each step along a chain would go through them again.
    """
    bounds: dict[int, Interval] = {}
    watchers: dict[int, list[tuple[int, int]]] = {}
    waiting: dict[int, set[int]] = {}
    for position, constraint in enumerate(constraints):
        mentioned = set(variables_in(constraint))
        size = len(mentioned).bit_length() // 2
        waiting.setdefault(size, set()).add(position)
        for index in mentioned:
            watchers.setdefault(index, []).append((size, position))
    for index in watchers:
        domain = domains[index]
        bounds[index] = EVERYTHING if domain is None else clamped(domain.lo, max(domain.lo, domain.hi))
    tightenings: Counter[int] = Counter()
    while waiting:
        try:
            found = Narrowing(bounds).under([constraints[position] for position in waiting.pop(min(waiting))])
        except Impossible:
            # Any bounds hold in every solution.
            return [(0, 0)] * len(wanted)
        for index, ends in found.items():
            is_first = any(old in EVERYTHING and old != new for old, new in zip(bounds[index], ends))
            if ends != bounds[index] and (is_first or tightenings[index] < _MOST_TIGHTENINGS):
                tightenings[index] += not is_first
                bounds[index] = ends
                for size, position in watchers[index]:
                    waiting.setdefault(size, set()).add(position)
    return [bounds.get(index, EVERYTHING) for index in wanted]
