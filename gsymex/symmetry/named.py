"""The part of a group that the user can see: its action on the variables that have names of the user's."""

from __future__ import annotations

from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.partition import orbits
from gsymex.permgroups.permutation import Permutation, key
from gsymex.symmetry.structure import Factor


def named_part(factor: Factor) -> tuple[Factor, list[Interchangeable | Permutation]]:
    """The factor without the helpers that only follow along, and its parts that move helpers alone."""
    points = factor.points
    if not any(map(points.is_helper, factor.variables)):
        return factor, []
    mixed = orbits(factor.generators)
    named = {mixed.find(point) for var in factor.variables if not points.is_helper(var) for point in points.of[var]}
    # A helper that can take the place of a named variable has to stay.
    seen = {point for var in factor.variables for point in points.of[var] if mixed.find(point) in named}
    sets: list[Interchangeable] = []
    others: dict[object, Permutation] = {}
    unseen: list[Interchangeable | Permutation] = []
    parts: list[Interchangeable | Permutation] = [*factor.sets, *factor.other_generators]
    for part in parts:
        generators = part.swaps if isinstance(part, Interchangeable) else [part]
        restricted = [{point: image for point, image in g.items() if point in seen} for g in generators]
        distinct = {key(permutation): permutation for permutation in restricted}
        if not any(restricted):
            unseen.append(part)
        elif isinstance(part, Interchangeable) and len(distinct) == len(restricted):
            sets.append(Interchangeable(restricted))
        else:
            others.update(distinct.items())
    return Factor(points, sets, list(others.values())), unseen
