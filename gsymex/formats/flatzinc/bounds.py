"""Bounds for the variables that are declared without, from the constraints on them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from gsymex.formats.flatzinc.intervals import EVERYTHING, Interval, clamped
from gsymex.formats.flatzinc.narrowing import Impossible, Narrowing
from gsymex.model.domain import Domain
from gsymex.model.terms import Operand, Term

# x < y and y < x would raise each other's bounds for ever.
_MOST_TIGHTENINGS = 4


class _Agenda:
    """Large constraints wait until the small ones are done, or each step along a chain would go through them again."""

    def __init__(self, constraints: Sequence[Operand]) -> None:
        self._constraints = constraints
        self._ranks: list[int] = []
        # The constraints on each variable; and on each array of a look-up, by its identity, as many may share it.
        self._on_variable: dict[int, list[int]] = {}
        self._on_array: dict[int, list[int]] = {}
        self._arrays_with: dict[int, list[int]] = {}
        self._waiting: dict[int, set[int]] = {}
        for position, constraint in enumerate(constraints):
            self._ranks.append(self._watch(position, constraint).bit_length() // 2)
            self._waiting.setdefault(self._ranks[-1], set()).add(position)

    def _watch(self, position: int, constraint: Operand) -> int:
        """Gives the number of its variables."""
        count, seen, pending = 0, set(), [constraint]
        while pending:
            term = pending.pop()
            if isinstance(term, int) or term in seen:
                continue
            seen.add(term)
            pending += term.args
            if term.op == "var":
                count += 1
                self._on_variable.setdefault(term.data, []).append(position)
            elif term.op == "element":
                entries = term.data.entries
                count += len(entries)
                for entry in () if id(entries) in self._on_array else entries:
                    if isinstance(entry, Term):
                        self._arrays_with.setdefault(entry.data, []).append(id(entries))
                self._on_array.setdefault(id(entries), []).append(position)
        return count

    def variables(self) -> set[int]:
        return {*self._on_variable, *self._arrays_with}

    def next_round(self) -> list[Operand]:
        return [self._constraints[k] for k in self._waiting.pop(min(self._waiting))] if self._waiting else []

    def wake(self, changed: Sequence[int]) -> None:
        arrays = {array for index in changed for array in self._arrays_with.get(index, ())}
        for positions in (*map(self._on_array.get, arrays), *map(self._on_variable.get, changed)):
            for position in positions or ():
                self._waiting.setdefault(self._ranks[position], set()).add(position)


def derived_bounds(
    constraints: Sequence[Operand], domains: Sequence[Domain | None], wanted: Sequence[int]
) -> list[Interval]:
    """Bounds that hold in every solution.

    The constraints of a round all see the bounds of the last, so symmetric variables get equal bounds.
    """
    agenda = _Agenda(constraints)
    bounds: dict[int, Interval] = {}
    for index in agenda.variables():
        domain = domains[index]
        bounds[index] = EVERYTHING if domain is None else clamped(domain.lo, max(domain.lo, domain.hi))
    tightenings: Counter[int] = Counter()
    while due := agenda.next_round():
        try:
            found = Narrowing(bounds).under(due)
        except Impossible:
            # Any bounds hold in every solution.
            return [(0, 0)] * len(wanted)
        changed = []
        for index, ends in found.items():
            is_first = any(old in EVERYTHING and old != new for old, new in zip(bounds[index], ends))
            if ends != bounds[index] and (is_first or tightenings[index] < _MOST_TIGHTENINGS):
                tightenings[index] += not is_first
                bounds[index] = ends
                changed.append(index)
        agenda.wake(changed)
    return [bounds.get(index, EVERYTHING) for index in wanted]
