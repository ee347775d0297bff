"""Verifies each explanation against its constraint by brute force. GSYMEX_CHECK_EXPLANATIONS=1 turns it on."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

from gsymex.backends.lcg import core
from gsymex.backends.lcg.builder import Builder, View
from gsymex.errors import SolverError
from gsymex.model.operators import divide

_MOST_ASSIGNMENTS = 300

# Each propagator's constraint over its arguments, with literals and views replaced by their values.
_CONSTRAINTS: dict[type, Callable[..., bool]] = {
    core.PseudoBoolean: lambda weights, literals, bound: sum(map(int.__mul__, weights, literals)) >= bound,
    core.Linear: lambda condition, weights, views, bound: (
        not condition or sum(map(int.__mul__, weights, views)) >= bound
    ),
    core.Count: lambda literals, result: sum(literals) == result,
    core.AllDifferent: lambda views: len(set(views)) == len(views),
    core.Element: lambda chosen, entries, result: (
        any(chosen) and all(e == result for c, e in zip(chosen, entries) if c)
    ),
    core.Table: lambda rows, literals: any(map(all, rows)) and _is_supported(rows, literals),
    core.Maximum: lambda views, result: max(views) == result,
    core.Absolute: lambda view, result: abs(view) == result,
    core.Product: lambda left, right, result: left * right == result,
    core.Division: lambda left, right, result: (divide(left, right) or 0) == result,
    core.Lex: lambda condition, left, right, strict: not condition or (left < right if strict else left <= right),
}
# The places of the arguments that are plain numbers.
_NUMBERS: dict[type, tuple[int, ...]] = {core.PseudoBoolean: (0, 2), core.Linear: (1, 3), core.Lex: (3,)}


def _is_supported(rows: list[list[int]], literals: list[tuple[int, list[int]]]) -> bool:
    return all(any(all(rows[row]) for row in own) for holds, own in literals if holds)


def is_enabled() -> bool:
    return bool(os.environ.get("GSYMEX_CHECK_EXPLANATIONS"))


class Checker:
    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._engine = builder.engine
        self._engine.log = []
        self._seen: set[tuple[int, frozenset[int], int]] = set()
        self.verified = 0

    def check(self) -> None:
        """All steps since the last call. Those with too many assignments to try are passed over."""
        log, self._engine.log = self._engine.log or [], []
        for number, antecedents, literal, all_held in log:
            if not all_held:
                raise SolverError(f"propagator {number} gave a reason that did not hold")
            step = number, frozenset(antecedents), literal
            if number in self._builder.posted and step not in self._seen:
                self._seen.add(step)
                self._verify(*self._builder.posted[number], [*antecedents, literal ^ 1])

    def _verify(self, kind: type, args: tuple[Any, ...], literals: list[int]) -> None:
        """No assignment may satisfy the constraint and all these literals."""
        plain = _NUMBERS.get(kind, ())
        scope = dict.fromkeys(self._unknowns([literals, *(arg for k, arg in enumerate(args) if k not in plain)]))
        ranges = []
        for unknown in scope:
            lo, hi = self._engine.first_bounds_of(unknown) if unknown >= 0 else (int(unknown == -1), 1)
            own = [literal for literal in literals if next(self._unknowns(literal)) == unknown]
            if hi - lo > _MOST_ASSIGNMENTS:
                return
            ranges.append([v for v in range(lo, hi + 1) if all(self._value(literal, {unknown: v}) for literal in own)])
        if math.prod(map(len, ranges)) > _MOST_ASSIGNMENTS:
            return
        for values in product(*ranges):
            assignment = dict(zip(scope, values))
            if _CONSTRAINTS[kind](*(arg if k in plain else self._value(arg, assignment) for k, arg in enumerate(args))):
                raise SolverError(f"an explanation of {kind.__name__}{args} is wrong: {literals} hold for {assignment}")
        self.verified += 1

    def _unknowns(self, item: Any) -> Iterator[int]:
        """Integers by their numbers, and plain variables as -1 - variable."""
        if isinstance(item, int):
            meaning = self._engine.meaning_of(item)
            yield meaning[0] if meaning else -1 - item // 2
        elif isinstance(item, tuple):
            yield item[0] // 2
        else:
            for part in item:
                yield from self._unknowns(part)

    def _value(self, item: int | View | list[Any] | dict[int, Any], assignment: dict[int, int]) -> Any:
        if isinstance(item, int):
            meaning = self._engine.meaning_of(item)
            if meaning is None:
                return assignment[-1 - item // 2] ^ (item & 1)
            value = assignment[meaning[0]]
            return int(value == meaning[2] if meaning[1] == "==" else value >= meaning[2]) ^ (item & 1)
        if isinstance(item, tuple):
            return assignment[item[0] // 2] * (-1 if item[0] & 1 else 1) + item[1]
        if isinstance(item, dict):
            return [(self._value(literal, assignment), rows) for literal, rows in item.items()]
        return [self._value(part, assignment) for part in item]
