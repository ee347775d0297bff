"""The symmetries of a formula that outlast the fixing of literals, without a search.

A symmetry that keeps the fixed values maps the satisfied clauses to each other, and the false literals too. What it
does to the free variables is therefore a symmetry of the simplified formula.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, groupby
from operator import neg, not_

from gsymex.detection.detect import points_of
from gsymex.model.model import Model
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import Permutation, distinct
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.structure import factors


def surviving(group: Detected, values: Sequence[int], simplified: Model) -> Detected:
    """The part of the group that keeps the fixed values, on the simplified formula.

    The values are 0, 1 or -1 for free, true and false variables. The order is left at 1.
    """
    free = [values[var.index] for var in group.points.model.variables]
    truth = free * 2
    truth[::2], truth[1::2] = map(neg, free), free
    new_point = list(accumulate(map(not_, truth), initial=0))

    def restricted(symmetry: Permutation) -> Permutation:
        if any(truth[point] != truth[image] for point, image in symmetry.items()):
            return {}
        return {new_point[point]: new_point[image] for point, image in symmetry.items() if not truth[point]}

    sets = [
        Interchangeable(list(swaps))
        for factor in group.structure
        for items in factor.sets
        if not all(map(truth.__getitem__, items.points))
        for survives, swaps in groupby(map(restricted, items.swaps), bool)
        if survives
    ]
    others = distinct(restricted(generator) for factor in group.structure for generator in factor.other_generators)
    points = points_of(simplified)
    return Detected(points, factors(points, sets, others), 1, complete=False)
