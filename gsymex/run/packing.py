"""A model and its group in a form that pickles."""

from __future__ import annotations

from typing import Any

from gsymex.model.model import Model
from gsymex.model.written import Written
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.detection.detect import points_of
from gsymex.symmetry.structure import Factor


class Packed:
    """A fork keeps the objects. Pickled, only the written model travels, and the same points are made from it again."""

    def __init__(self, group: Detected) -> None:
        self.group = group

    def __reduce__(self) -> tuple[Any, ...]:
        group = self.group
        factors = [
            ([item_set.swaps for item_set in factor.sets], factor.other_generators) for factor in group.structure
        ]
        return _unpack, (group.points.model.written, factors, group.order, group.complete, group.with_cells)


def _unpack(
    written: Written,
    factors: list[tuple[list[list[Permutation]], list[Permutation]]],
    order: int,
    complete: bool,
    with_cells: bool,
) -> Packed:
    points = points_of(Model.normalise(written))
    structure = tuple(Factor(points, list(map(Interchangeable, sets)), others) for sets, others in factors)
    return Packed(Detected(points, structure, order, complete, with_cells))
