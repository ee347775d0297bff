"""A group of symmetries as the stages of the pipeline pass it on. The public `Group` wraps it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from gsymex.caching import cached_property
from gsymex.permgroups.permutation import Permutation, deepest_first
from gsymex.picklable import set_unversioned_state
from gsymex.symmetry.points import Points
from gsymex.symmetry.structure import Factor


@dataclass(frozen=True, eq=False, repr=False)
class Detected:
    """A verified group of a model, detected or chosen by the user: its factors, its order and how it was found."""

    points: Points
    structure: tuple[Factor, ...]
    order: int
    complete: bool
    # How the parse graph was built whose automorphisms these are; see Detection.
    with_cells: bool = True
    # The generators that a solver proved, as the parse graph does not show them.
    by_meaning: tuple[Permutation, ...] = ()
    # If the user chose the group, the words for it.
    chosen_as: str = ""

    def __reduce__(self) -> tuple[Any, ...]:
        """For workers. As no state is sent, `__setstate__` meets only pickles without a version."""
        return Detected, tuple(getattr(self, name) for name in self.__match_args__)

    __setstate__ = set_unversioned_state

    @property
    def is_of_graph(self) -> bool:
        """Whether these are all automorphisms of the parse graph, and nothing else."""
        return self.complete and not self.by_meaning and not self.chosen_as

    @cached_property
    def generators(self) -> list[Permutation]:
        """Those of all factors, from the deepest stabiliser up."""
        return deepest_first([generator for factor in self.structure for generator in factor.generators])
