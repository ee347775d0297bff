"""What the processes of a race tell each other, besides the events of a search."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from gsymex.backends.base import Incumbent
from gsymex.model.model import Model
from gsymex.model.terms import Operand
from gsymex.portfolio.shared_slot import SharedSlot

if TYPE_CHECKING:
    from gsymex.permgroups.permutation import Permutation
    from gsymex.symmetry.detected import Detected
    from gsymex.symmetry.points import Points


class BreakingSetup(NamedTuple):
    """All that a search needs to break a model's symmetry. By default it breaks nothing."""

    predicates: Sequence[Operand] = ()
    # For copies of a search, which take other images of the predicates.
    generators: Sequence[Permutation] = ()
    # For a method that works during search.
    group: Detected | None = None
    # The variables that got a point for each value on request. The numbers of the points depend on them.
    listed: frozenset[int] = frozenset()

    def points(self, model: Model) -> Points:
        from gsymex.detection.detect import points_of

        return points_of(replace(model, written=replace(model.written, listed=self.listed)) if self.listed else model)


class SymmetryLikely:
    """From detection: it has not finished, but expects to find a group."""


class GroupFound(NamedTuple):
    """From detection: how to break the graph's group, or a larger one than it sent before."""

    breaking: BreakingSetup
    order: int
    # Each with its level.
    notes: list[tuple[int, str]]
    stats: dict[str, float]


class Slots(NamedTuple):
    """From the race to its searches."""

    # The best solution that has been checked.
    best: SharedSlot[Incumbent]
    # For the opener, which goes on with the predicates once detection has found them.
    breaking: SharedSlot[BreakingSetup]
