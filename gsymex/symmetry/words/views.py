"""Which arrays a description speaks of. What a symmetry does to those settles what it does to the others."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from itertools import pairwise

from gsymex.model.written import Declaration
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.partition import orbits
from gsymex.permgroups.permutation import Permutation, distinct
from gsymex.records import NamedTuple
from gsymex.symmetry.structure import Factor

_MOST_PARTS = 8


class View(NamedTuple):
    arrays: list[Declaration]
    points: set[int]
    # The names of what is left out.
    followers: list[str]


def restricted(generators: Iterable[Permutation], seen: Collection[int]) -> list[Permutation]:
    return distinct({point: image for point, image in g.items() if point in seen} for g in generators)


def views_of(factor: Factor) -> list[View]:
    """The narrowest view, after one that also has the other arrays of its shapes and sets, if there are any."""
    points, model = factor.points, factor.points.model
    written, moved = model.written.described, set().union(*factor.generators)
    held: dict[Declaration, list[int]] = {}
    for array in (d for d in written.declarations if (d.axes or d.domain_name) and not d.is_helper):
        variables = {var for cell in model.definitions[array.first : array.variables.stop] for var in cell.support}
        if members := sorted(point for var in variables for point in points.of[var] if point in moved):
            held[array] = members
    loose = sorted(moved.difference(*held.values()))
    linked = orbits([*factor.generators, *(dict(pairwise(members)) for members in (*held.values(), loose))])
    parts = [set(part) for part in linked.classes(sorted(moved))]
    seen = moved
    if 1 < len(parts) <= _MOST_PARTS:
        whole = StabiliserChain(factor.generators)
        # Scalars go first, and then the arrays that were declared last.
        for part in sorted(parts, key=lambda part: (not part.isdisjoint(loose[:1]), min(part)), reverse=True):
            rest = StabiliserChain(restricted(whole.generators, seen - part))
            if rest.generators and rest.order == whole.order:
                seen = seen - part

    def view(kept: set[int]) -> View:
        others = (written.declaration_of(var.index).name for var in points.variables_of(moved - kept))
        return View([array for array in held if held[array][0] in kept], kept, list(dict.fromkeys(others)))

    narrow = view(seen)
    shapes = {array.shape for array in narrow.arrays}
    sets = {axis.set_name for array in narrow.arrays for axis in array.axes} - {""}
    alike = {
        members[0]
        for array, members in held.items()
        if array.shape in shapes or any(axis.set_name in sets for axis in array.axes)
    }
    wide = seen.union(*(part for part in parts if not part.isdisjoint(alike)))
    return [narrow] if wide == seen else [view(wide), narrow]
