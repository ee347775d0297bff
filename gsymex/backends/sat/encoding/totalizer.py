"""Sums in the order encoding: a totalizer that also takes weights and integers. It propagates all bounds."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TypeVar

from gsymex.backends.sat.encoding.formula import FALSE, TRUE
from gsymex.backends.sat.encoding.gates import Gates
from gsymex.backends.sat.encoding.integers import Order

T = TypeVar("T")
# The values and the ladder of an Order.
_Rungs = tuple[Sequence[int], Sequence[int]]


def fold_balanced(items: Sequence[T], combine: Callable[[T, T], T]) -> T:
    if len(items) == 1:
        return items[0]
    half = len(items) // 2
    return combine(fold_balanced(items[:half], combine), fold_balanced(items[half:], combine))


def _sums(left: Sequence[int], right: Sequence[int], cap: int) -> Sequence[int]:
    least = left[0] + right[0]
    if _is_dense(left) and _is_dense(right):
        return range(least, min(left[-1] + right[-1], least + cap) + 1)
    return sorted({min(a + b, least + cap) for a in left for b in right})


def size_of_total(addends: Sequence[tuple[int, ...]], cap: int, budget: float) -> float:
    """About how many clauses `total` adds for addends with these values; infinity if that passes the budget."""
    size = 0.0
    # Most runs of addends are like others.
    known: dict[tuple[tuple[int, ...], ...], tuple[Sequence[int], float]] = {}

    def values_of(run: tuple[tuple[int, ...], ...]) -> Sequence[int]:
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
    clauses = formula.clauses

    def combine(left: _Rungs, right: _Rungs) -> _Rungs:
        (left_values, left_ladder), (right_values, right_ladder) = left, right
        values = _sums(left_values, right_values, cap)
        steps = range(formula.variable_count + 1, formula.variable_count + len(values))
        formula.variable_count += len(steps)
        ladder, top = [TRUE, *steps, FALSE], values[-1]
        place = dict(zip(values, range(len(values))))
        if not (_is_dense(left_values) and _is_dense(right_values)):
            clauses.extend([-higher, lower] for lower, higher in pairwise(steps))
        rungs = list(zip(right_values, right_ladder, right_ladder[1:]))
        for a, a_reached, a_passed in zip(left_values, left_ladder, left_ladder[1:]):
            for b, b_reached, b_passed in rungs:
                if a + b >= top:
                    formula.add_triple(-a_reached, -b_reached, ladder[-2])
                    break
                formula.add_triple(-a_reached, -b_reached, ladder[place[a + b]])
                if exact:
                    formula.add_triple(a_passed, b_passed, -ladder[place[a + b] + 1])
        return values, ladder

    values, ladder = fold_balanced([(addend.values, addend.ladder) for addend in addends], combine)
    return Order(gates, values, ladder[1:-1])


def _is_dense(values: Sequence[int]) -> bool:
    return values[-1] - values[0] + 1 == len(values)
