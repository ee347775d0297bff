"""Where each variable gets its value from, when a permutation of the points is applied to an assignment."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gsymex.model.expr import Var
from gsymex.permgroups.permutation import Permutation, inverse
from gsymex.symmetry.points import Points


class Source(NamedTuple):
    # For each of the variable's points, the one whose truth it takes.
    points: Sequence[int]
    # The variable that has all of those; None if the permutation tears variables apart.
    var: Var | None
    # 1 if it is that variable shifted, -1 if reflected, and else 0.
    sign: int
    # For each value of that variable, the position of the value that it becomes.
    positions: Sequence[int]


def sources_of(points: Points, permutation: Permutation) -> dict[Var, Source] | None:
    """For the variables that change. None for what is no permutation, or matches ends of unlike variables."""
    if permutation.keys() != set(permutation.values()) or not all(0 <= point < len(points) for point in permutation):
        return None
    source_of = inverse(permutation)
    sources = {}
    for target in points.variables_of(permutation):
        span = points.of[target]
        taken = list(map(source_of.get, span, span))
        var = points.owner[taken[0]]
        if sorted(taken) != list(points.of[var]):
            if not all(map(points.is_listed, {target, *map(points.owner.__getitem__, taken)})):
                return None
            sources[target] = Source(taken, None, 0, ())
            continue
        sign = _sign(points, taken, var, target)
        if points.is_listed(var) and points.is_listed(target):
            sources[target] = Source(taken, var, sign, tuple(sorted(range(len(span)), key=taken.__getitem__)))
        elif sign:
            sources[target] = Source(taken, var, sign, range(var.domain.size)[::sign])
        else:
            return None
    return sources


def _sign(points: Points, taken: list[int], var: Var, target: Var) -> int:
    for sign in (1, -1):
        if (
            taken == list(points.of[var][::sign])
            and target.domain.preimage(sign, shift(var, target, sign)) == var.domain
        ):
            return sign
    return 0


def shift(var: Var, target: Var, sign: int) -> int:
    """The constant of `target = sign * var + constant`."""
    return target.lo - var.lo if sign > 0 else target.lo + var.hi
