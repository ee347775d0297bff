"""Arithmetic on ranges of integers whose ends may be infinite. Every result holds all the values that can come."""

from __future__ import annotations

from collections.abc import Iterable
from math import inf, isqrt
from typing import Any

from gsymex.model.functions.absolute import Abs
from gsymex.model.functions.base import Interval as Interval

EVERYTHING: Interval = (-inf, inf)
# Greater ends are given up: repeated squaring would fill the memory, and they could not be added to a float.
_GREATEST = 2**900


def clamped(lo: Any, hi: Any) -> Interval:
    return -inf if lo < -_GREATEST else min(lo, _GREATEST), inf if hi > _GREATEST else max(hi, -_GREATEST)


def hull(intervals: Iterable[Interval]) -> Interval:
    los, his = zip(*intervals)
    return min(los), max(his)


def magnitude(interval: Interval) -> Any:
    return max(-interval[0], interval[1])


def has_zero(interval: Interval) -> bool:
    return bool(interval[0] <= 0 <= interval[1])


def product(left: Interval, right: Interval) -> Interval:
    corners = [a * b if a and b else 0 for a in left for b in right]
    return clamped(min(corners), max(corners))


def power(base: Interval, exponent: int) -> Interval:
    base, result = base if exponent % 2 else Abs.bounds(base), (1, 1)
    for _ in range(exponent):
        result = product(result, base)
    return result


def root(result: Interval, exponent: int) -> Interval:
    if exponent == 1:
        return result
    most = magnitude(result)
    return EVERYTHING if most == inf else (-isqrt(most), isqrt(most))


def _ratios(dividend: Interval, divisor: Interval) -> list[Interval]:
    """The floor and the ceiling of each quotient that may be extreme. The divisor is not 0."""
    divisors = [d for d in (divisor[0], -1, 1, divisor[1]) if d and divisor[0] <= d <= divisor[1]]
    return [
        (0, 0) if abs(d) == inf else (n * d, n * d) if abs(n) == inf else (n // d, -(-n // d))
        for n in dividend
        for d in divisors
    ] or [(0, 0)]


def quotient(dividend: Interval, divisor: Interval) -> Interval:
    truncated = [min(pair, key=abs) for pair in _ratios(dividend, divisor)]
    return min(truncated), max(truncated)


def factor(result: Interval, other: Interval) -> Interval:
    """The integers that give the result when they are multiplied by the other."""
    if has_zero(result) and has_zero(other):
        return EVERYTHING
    floors, ceilings = zip(*_ratios(result, other))
    return min(ceilings), max(floors)


def remainder(dividend: Interval, divisor: Interval) -> Interval:
    most = max(magnitude(divisor) - 1, 0)
    return max(-most, min(dividend[0], 0)), min(most, max(dividend[1], 0))
