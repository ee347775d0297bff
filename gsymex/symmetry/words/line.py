"""A line of a description, with what it claims."""

from __future__ import annotations

from collections.abc import Sequence

from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import Permutation, cycles
from gsymex.records import NamedTuple
from gsymex.symmetry.features import Feature
from gsymex.symmetry.naming import Names


class Line(NamedTuple):
    feature: Feature
    # They generate the symmetries that the words stand for, on the variables that the words are about.
    generators: Sequence[Permutation]
    # What they generate, such as "S5", and its order. Empty and 0 if that is not known.
    name: str = ""
    order: int = 0
    things: Interchangeable | None = None

    @property
    def few_generators(self) -> Sequence[Permutation]:
        return self.things.few_generators() if self.things else self.generators


def new_feature(kind: str, text: str, size: int, items: Sequence[Sequence[str]] = ()) -> Feature:
    """Its factor is filled in when the line is chosen."""
    return Feature(kind, text, size, tuple(map(tuple, items)), 0)


def single_line(names: Names, kind: str, text: str, permutation: Permutation, order: int) -> Line:
    its_cycles = list(cycles(permutation))
    items = [names.of_points(cycle, whole=False) for cycle in its_cycles]
    return Line(new_feature(kind, text, max(map(len, its_cycles)), items), [permutation], f"C{order}", order)
