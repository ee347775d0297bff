"""What detection hands to the searches of a race."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from gsymex.model.model import Model
from gsymex.model.terms import Operand
from gsymex.records import NamedTuple, replace

if TYPE_CHECKING:
    from gsymex.permgroups.permutation import Permutation
    from gsymex.symmetry.detected import Detected
    from gsymex.symmetry.points import Points


class Broken(NamedTuple):
    """How a model's symmetry is broken."""

    predicates: Sequence[Operand]
    # For copies of a search, which take other images of the predicates.
    generators: Sequence[Permutation] = ()
    # For a method that works during search.
    group: Detected | None = None
    # The variables that got a point for each value on request. The numbers of the points depend on them.
    listed: frozenset[int] = frozenset()

    def points(self, model: Model) -> Points:
        from gsymex.symmetry.detection.detect import points_of

        return points_of(replace(model, written=replace(model.written, listed=self.listed)) if self.listed else model)


class Finding(NamedTuple):
    broken: Broken
    order: int
    notes: list[tuple[int, str]]
    stats: dict[str, float]
