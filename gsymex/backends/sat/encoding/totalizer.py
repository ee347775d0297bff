"""Sums in the order encoding: a totalizer that also takes weights and integers. It propagates all bounds."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TypeVar

from gsymex.backends.sat.encoding.gates import Gates
from gsymex.backends.sat.encoding.integers import Order

T = TypeVar("T")


def fold_balanced(items: Sequence[T], combine: Callable[[T, T], T]) -> T:
    if len(items) == 1:
        return items[0]
    half = len(items) // 2
    return combine(fold_balanced(items[:half], combine), fold_balanced(items[half:], combine))


def _sums(left: Sequence[int], right: Sequence[int], cap: int) -> list[int]:
    top = left[0] + right[0] + cap
    return sorted({min(a + b, top) for a in left for b in right})


def size_of_total(addends: Sequence[Sequence[int]], cap: int, budget: float) -> float:
    """About how many clauses `total` adds for addends with these values; infinity if that passes the budget."""
    size = 0.0

    def combine(left: Sequence[int], right: Sequence[int]) -> Sequence[int]:
        nonlocal size
        size += 2 * len(left) * len(right)
        return _sums(left, right, cap) if size <= budget else left

    fold_balanced(addends, combine)
    return size if size <= budget else math.inf


def total(gates: Gates, addends: Sequence[Order], cap: int, exact: bool = True) -> Order:
    """The sum, but no more than `cap` above its least value. If not `exact`, it may be overstated."""
    clauses, add_clause = gates.formula.clauses, gates.add_clause

    def combine(left: Order, right: Order) -> Order:
        values = _sums(left.values, right.values, cap)
        steps = [gates.fresh() for _ in values[1:]]
        result = Order(gates, values, steps)
        rung, top = dict(zip(values, result.ladder)), values[-1]
        next_rung = dict(zip(values, result.ladder[1:]))
        if top - values[0] != len(steps) or not _is_dense(left) or not _is_dense(right):
            clauses.extend([-higher, lower] for lower, higher in pairwise(steps))
        for a, a_reached, a_passed in zip(left.values, left.ladder, left.ladder[1:]):
            for b, b_reached, b_passed in zip(right.values, right.ladder, right.ladder[1:]):
                add_clause((-a_reached, -b_reached, rung[min(a + b, top)]))
                if a + b >= top:
                    break
                if exact:
                    add_clause((a_passed, b_passed, -next_rung[a + b]))
        return result

    return fold_balanced(addends, combine)


def _is_dense(number: Order) -> bool:
    return number.hi - number.lo + 1 == len(number.values)
