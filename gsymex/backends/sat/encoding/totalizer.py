"""Sums in the order encoding: a totalizer that also takes weights and integers. It propagates all bounds."""

from __future__ import annotations

import math
from array import array
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import count
from typing import TypeVar

from gsymex.backends.sat.encoding.formula import FALSE, TRUE
from gsymex.backends.sat.encoding.gates import Gates
from gsymex.backends.sat.encoding.integers import Order

T = TypeVar("T")
# The values and the ladder of an Order.
_Rungs = tuple[tuple[int, ...], Sequence[int]]

_MOST_REMEMBERED_PAIRS = 2000


def fold_balanced(items: Sequence[T], combine: Callable[[T, T], T]) -> T:
    if len(items) == 1:
        return items[0]
    half = len(items) // 2
    return combine(fold_balanced(items[:half], combine), fold_balanced(items[half:], combine))


def _sums(left: tuple[int, ...], right: tuple[int, ...], cap: int) -> tuple[int, ...]:
    least = left[0] + right[0]
    if _is_dense(left) and _is_dense(right):
        return tuple(range(least, min(left[-1] + right[-1], least + cap) + 1))
    sums = {a + b for a in left for b in right}
    below = sorted(filter((least + cap).__gt__, sums))
    return tuple(below) if len(below) == len(sums) else (*below, least + cap)


def size_of_total(addends: Sequence[tuple[int, ...]], cap: int, budget: float) -> float:
    """About how many clauses `total` adds for addends with these values; infinity if that passes the budget."""
    size = 0.0
    # Most runs of addends are like others.
    known: dict[tuple[tuple[int, ...], ...], tuple[tuple[int, ...], float]] = {}

    def values_of(run: tuple[tuple[int, ...], ...]) -> tuple[int, ...]:
        nonlocal size
        if len(run) == 1 or size > budget:
            return run[0]
        if run in known:
            size += known[run][1]
        else:
            before, half = size, len(run) // 2
            left, right = values_of(run[:half]), values_of(run[half:])
            size += 2 * len(left) * len(right)
            known[run] = _sums(left, right, cap) if size <= budget else left, size - before
        return known[run][0]

    values_of(tuple(addends))
    return size if size <= budget else math.inf


def total(gates: Gates, addends: Sequence[Order], cap: int, exact: bool = True) -> Order:
    """The sum, but no more than `cap` above its least value. If not `exact`, it may be overstated."""
    formula = gates.formula

    def combine(left: _Rungs, right: _Rungs) -> _Rungs:
        is_small = len(left[0]) * len(right[0]) <= _MOST_REMEMBERED_PAIRS
        values, pattern = (_remembered_merger if is_small else _merger)(left[0], right[0], cap, exact)
        ladder = [TRUE, *range(formula.variable_count + 1, formula.variable_count + len(values)), FALSE]
        formula.variable_count += len(values) - 1
        formula.clauses.add_pattern(pattern, [*left[1], *right[1], *ladder])
        return values, ladder

    values, ladder = fold_balanced([(tuple(addend.values), addend.ladder) for addend in addends], combine)
    return Order(gates, values, ladder[1:-1])


def _merger(left: tuple[int, ...], right: tuple[int, ...], cap: int, exact: bool) -> tuple[tuple[int, ...], array[int]]:
    """The values of a sum of two, and its clauses as a pattern over the ladders of the left, the right and the sum."""
    values = _sums(left, right, cap)
    right_start = len(left) + 2
    start = right_start + len(right) + 1
    rung, top = dict(zip(values, count(start))), values[-1]
    pattern: list[int] = []
    if not (_is_dense(left) and _is_dense(right)):
        for lower in range(start + 1, rung[top]):
            pattern += -lower - 1, lower, 0
    for a_rung, a in enumerate(left, 1):
        for b_rung, b in enumerate(right, right_start):
            if a + b >= top:
                pattern += -a_rung, -b_rung, rung[top], 0
                break
            pattern += -a_rung, -b_rung, rung[a + b], 0
            if exact:
                pattern += a_rung + 1, b_rung + 1, -rung[a + b] - 1, 0
    return values, array("i", pattern)


_remembered_merger = lru_cache(maxsize=1024)(_merger)


def _is_dense(values: Sequence[int]) -> bool:
    return values[-1] - values[0] + 1 == len(values)
