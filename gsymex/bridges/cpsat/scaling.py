"""Scales an objective with fractions to integers that fit a 64-bit solver."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from statistics import median_low
from typing import NamedTuple

from gsymex.errors import InputError
from gsymex.model.domain import Domain

# Bounds on the scaled objective. CP-SAT's relaxation is exact within the first, and it accepts the second.
_RANGES = (2**53, 2**60)
# The most that rounding may move a weight, as a share of the median weight.
_TOLERANCE = Fraction(1, 10**6)


class ScaledObjective(NamedTuple):
    """The weights and the offset times a factor, and a warning that gives the factor unless it is 1."""

    weights: list[int]
    offset: int
    warning: str


def as_decimal(number: float) -> Fraction:
    """The number as it was most likely typed. Floats that differ stay different."""
    if not math.isfinite(number):
        raise InputError(f"the objective has the number {number}, which is not finite")
    return Fraction(repr(number))


def to_integers(
    weights: Sequence[Fraction], offset: Fraction, domains: Sequence[Domain], may_round: bool
) -> ScaledObjective:
    """Scales exactly if that fits. Otherwise it rounds, if it may and the tolerance allows."""
    exact = math.lcm(*(number.denominator for number in (*weights, offset)))
    if may_round and exact > 1:
        reach = abs(offset) + sum(abs(w) * max(1, abs(d.lo), abs(d.hi)) for w, d in zip(weights, domains))
        for most in _RANGES:
            if exact * reach <= most:
                break
            factor = 10 ** (len(str(most // reach)) - 1)
            if factor < exact and (rounded := _rounded(weights, offset, domains, factor)):
                return rounded
    warning = f"the objective has fractions, so its values are given times {exact}" if exact > 1 else ""
    return ScaledObjective([int(weight * exact) for weight in weights], int(offset * exact), warning)


def _rounded(
    weights: Sequence[Fraction], offset: Fraction, domains: Sequence[Domain], factor: int
) -> ScaledObjective | None:
    """None if a weight would move too far. Weights that differ, or differ from 0, still do: no symmetry arises."""
    sizes = [abs(weight) for weight in weights if weight]
    integers, last = {Fraction(0): 0}, 0
    for size in sorted(set(sizes)):
        last = integers[size] = max(round(size * factor), last + 1)
    errors = {size: abs(Fraction(integer, factor) - size) for size, integer in integers.items()}
    if max(errors.values()) > _TOLERANCE * median_low(sizes or [Fraction(0)]):
        return None
    loss = sum(errors[abs(weight)] * (domain.hi - domain.lo) for weight, domain in zip(weights, domains))
    warning = f"the objective has fractions, so its values are given times {factor}"
    if loss:
        # The margin keeps the bound true when it is cut to two digits.
        warning += f"; its weights are rounded, so an optimum may miss the true one by up to {float(loss) * 1.06:.2g}"
    whole = [integers[weight] if weight > 0 else -integers[-weight] for weight in weights]
    return ScaledObjective(whole, round(offset * factor), warning)
