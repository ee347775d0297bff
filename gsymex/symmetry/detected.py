"""What detection finds."""

from __future__ import annotations

from dataclasses import dataclass

from gsymex.caching import cached_property
from gsymex.permgroups.order import deepest_first
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.points import Points
from gsymex.symmetry.structure import Factor


@dataclass(frozen=True, eq=False)
class Detected:
    """What detection found, as the later stages use it."""

    points: Points
    structure: tuple[Factor, ...]
    order: int
    complete: bool
    # How the parse graph was built whose automorphisms these are; see Detection.
    with_cells: bool = True

    @cached_property
    def generators(self) -> list[Permutation]:
        """From the deepest stabiliser up."""
        return deepest_first([generator for factor in self.structure for generator in factor.generators])
