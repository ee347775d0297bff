"""A group as independent factors, each made of interchangeable sets and of whatever else it takes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import repeat
from typing import Any, Literal, TypeAlias

from gsymex.caching import cached_property
from gsymex.model.expr import Var
from gsymex.permgroups.interchangeable import Interchangeable, Rows
from gsymex.permgroups.partition import Partition
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.points import Points

Kind: TypeAlias = Literal["variables", "values", "rows", "vertices", "mixed"]


class Factor:
    """A part of the group that shares no variable with the rest."""

    def __init__(self, points: Points, sets: Sequence[Interchangeable], others: Sequence[Permutation]) -> None:
        self.points = points
        self.sets = sets
        self.other_generators = others

    def __reduce__(self) -> tuple[Any, ...]:
        """Without what is cached, as that belongs to this process's normal form."""
        return Factor, (self.points, self.sets, self.other_generators)

    @cached_property
    def generators(self) -> list[Permutation]:
        return [*(swap for item_set in self.sets for swap in item_set.swaps), *self.other_generators]

    @cached_property
    def variables(self) -> list[Var]:
        return self.points.variables_of(set().union(*self.generators))

    @cached_property
    def kinds(self) -> dict[Interchangeable, Kind]:
        return {item_set: self._kind(item_set) for item_set in self.sets}

    def of_kind(self, *kinds: Kind) -> list[Interchangeable]:
        return [item_set for item_set in self.sets if self.kinds[item_set] in kinds]

    def _kind(self, item_set: Interchangeable) -> Kind:
        points, swap = self.points, item_set.swaps[0]
        # A set may run on from the values of one variable to those of another, so the first swap does not tell.
        if all(points.owner[p] is points.owner[q] for each in item_set.swaps for p, q in each.items()):
            return "values"
        generators = item_set.few_generators() if isinstance(item_set, Rows) else item_set.swaps
        if not all(map(points.keeps_variables_whole, generators)):
            return "mixed"
        if not item_set.is_disjoint:
            return "vertices"
        return "variables" if len(set(map(points.owner.__getitem__, swap))) == 2 else "rows"

    @cached_property
    def parents(self) -> dict[Interchangeable, Interchangeable]:
        """For each nested set, the smallest set that has all of it in one item."""
        if len(self.sets) < 2:
            return {}
        holders: dict[int, list[tuple[Interchangeable, int]]] = {}
        wide = [found for found in self.sets if len(found.swaps[0]) > 2 and found.is_disjoint]
        for item_set in sorted(wide, key=lambda item_set: len(item_set.points)):
            for number, item in enumerate(item_set.items):
                for point in item:
                    holders.setdefault(point, []).append((item_set, number))
        parents = {}
        members = cache(lambda outer, number: frozenset(outer.items[number]))
        for item_set in self.sets:
            for outer, number in holders.get(min(item_set.points), ()):
                if len(item_set.points) <= len(outer.items[number]) and item_set.points <= members(outer, number):
                    parents[item_set] = outer
                    break
        return parents


def factors(points: Points, sets: Iterable[Interchangeable], others: Iterable[Permutation]) -> tuple[Factor, ...]:
    everything: list[Interchangeable | Permutation] = [*sets, *others]
    if len(everything) == 1:
        return (_factor(points, everything),)
    linked = Partition()
    moved = (part.points if isinstance(part, Interchangeable) else part for part in everything)
    firsts = list(map(linked.unite, moved, repeat(points.indices))) if everything else []
    grouped: dict[int, list[Interchangeable | Permutation]] = {}
    for number in sorted(range(len(everything)), key=firsts.__getitem__):
        grouped.setdefault(linked.find(firsts[number]), []).append(everything[number])
    return tuple(_factor(points, members) for members in grouped.values())


def _factor(points: Points, parts: Sequence[Interchangeable | Permutation]) -> Factor:
    return Factor(
        points, [p for p in parts if isinstance(p, Interchangeable)], [p for p in parts if isinstance(p, dict)]
    )
