"""What the recogniser finds: features, and claims that pair a feature with the symmetries that it stands for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import shorten
from typing import NamedTuple

from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import Permutation, cycles, element_order
from gsymex.picklable import Picklable
from gsymex.symmetry.names import Names

_LONGEST_REPR = 120


@dataclass(frozen=True)
class Feature(Picklable):
    """One line of a group's structure. docs/detection.md lists the kinds."""

    kind: str
    description: str
    # How many things are interchangeable. For a single permutation, the length of its longest cycle.
    size: int
    # The names in each of those things, or in each cycle. With several copies, those of the first.
    items: tuple[tuple[str, ...], ...]
    # Features of different factors share no variable.
    factor: int
    # How many independent sets of this form there are, one in each item of the feature numbered `within`.
    copies: int = 1
    within: int | None = None
    # Set where the things are indices of one array. Axes count from 1.
    array: str | None = None
    axis: int | None = None
    # Whether a solver proved some of it, as the model's form does not show it.
    by_meaning: bool = False

    def __str__(self) -> str:
        return self.description

    def __repr__(self) -> str:
        return f"<Feature {self.kind}: {shorten(self.description, _LONGEST_REPR, placeholder=' ...')}>"


class Claim(NamedTuple):
    """One line of a description: a feature, and the subgroup that its words stand for."""

    feature: Feature
    # They generate that subgroup, on the variables that the words are about.
    generators: Sequence[Permutation]
    # The subgroup's name, such as "S5", and its order. Empty and 0 if they are not known.
    name: str = ""
    order: int = 0
    # The set, if the generators are its swaps.
    things: Interchangeable | None = None

    @property
    def few_generators(self) -> Sequence[Permutation]:
        return self.things.few_generators() if self.things else self.generators


def new_feature(kind: str, text: str, size: int, items: Sequence[Sequence[str]] = ()) -> Feature:
    """A feature whose factor is still to be filled in."""
    return Feature(kind, text, size, tuple(map(tuple, items)), 0)


def cycles_feature(names: Names, kind: str, text: str, permutation: Permutation) -> Feature:
    """The feature for one permutation, whose items are its cycles."""
    its_cycles = list(cycles(permutation))
    items = [names.of_points(cycle, whole=False) for cycle in its_cycles]
    return new_feature(kind, text, max(map(len, its_cycles)), items)


def cyclic_claim(feature: Feature, permutation: Permutation) -> Claim:
    """The claim for one permutation and its powers."""
    order = element_order(permutation)
    return Claim(feature, [permutation], f"C{order}", order)


def symmetric_name(size: int) -> str:
    return "C2" if size == 2 else f"S{size}"
