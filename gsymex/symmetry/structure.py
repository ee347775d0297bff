"""A group as independent factors, each made of interchangeable sets and of whatever else it takes.

Its piecewise part has the plainest of those sets: classes of interchangeable variables, and of interchangeable values.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import product, repeat
from typing import Any, Literal, NamedTuple, TypeAlias

from gsymex.caching import cached_property
from gsymex.model.expr import Var
from gsymex.permgroups.interchangeable import Interchangeable, Rows
from gsymex.permgroups.partition import Partition
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.points import Points

# What the items of an interchangeable set are. Rows are lists of variables, and mixed items tear variables apart.
SetKind: TypeAlias = Literal["variables", "values", "rows", "vertices", "mixed"]


class Factor:
    """A part of the group that shares no variable with the rest."""

    def __init__(self, points: Points, sets: Sequence[Interchangeable], others: Sequence[Permutation]) -> None:
        self.points = points
        self.sets = sets
        self.other_generators = others

    @staticmethod
    def of(points: Points, parts: Sequence[Interchangeable | Permutation]) -> Factor:
        sets = [part for part in parts if isinstance(part, Interchangeable)]
        return Factor(points, sets, [part for part in parts if isinstance(part, dict)])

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
    def kinds(self) -> dict[Interchangeable, SetKind]:
        return {item_set: self._kind(item_set) for item_set in self.sets}

    def of_kind(self, *kinds: SetKind) -> list[Interchangeable]:
        return [item_set for item_set in self.sets if self.kinds[item_set] in kinds]

    def _kind(self, item_set: Interchangeable) -> SetKind:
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
    """Sorts sets and other generators into factors, by the variables that they move."""
    everything: list[Interchangeable | Permutation] = [*sets, *others]
    if len(everything) == 1:
        return (Factor.of(points, everything),)
    linked = Partition()
    moved = (part.points if isinstance(part, Interchangeable) else part for part in everything)
    firsts = list(map(linked.unite, moved, repeat(points.indices))) if everything else []
    grouped: dict[int, list[Interchangeable | Permutation]] = {}
    for number in sorted(range(len(everything)), key=firsts.__getitem__):
        grouped.setdefault(linked.find(firsts[number]), []).append(everything[number])
    return tuple(Factor.of(points, members) for members in grouped.values())


class ValueClass(NamedTuple):
    """Interchangeable values, ascending. A permutation of them is applied to all of these variables at once."""

    values: list[int]
    variables: list[Var]


def value_class(factor: Factor, item_set: Interchangeable) -> ValueClass | None:
    """A set as a class of values, if each item is one value, the same for all of its variables."""
    points = factor.points
    if factor.kinds[item_set] != "values":
        return None
    values = [{points.value[point] for point in item} for item in item_set.items]
    variables = points.variables_of(item_set.items[0])
    if any(len(v) > 1 for v in values) or not all(map(points.is_listed, variables)):
        return None
    return ValueClass(sorted(min(v) for v in values), variables)


def variable_class(factor: Factor, item_set: Interchangeable) -> list[Var] | None:
    """A set as a class of variables, if swapping two changes no value."""
    points = factor.points
    if factor.kinds[item_set] != "variables":
        return None
    if any(points.value[point] != points.value[image] for swap in item_set.swaps for point, image in swap.items()):
        return None
    variables = points.variables_of(item_set.points)
    return (
        variables
        if len(variables) == item_set.size and len(item_set.points) == item_set.size * len(points.of[variables[0]])
        else None
    )


def value_classes(factor: Factor) -> list[ValueClass]:
    return [found for item_set in factor.sets if (found := value_class(factor, item_set))]


def variable_classes(factor: Factor) -> list[list[Var]]:
    """A partition of the factor's variables, in the order of declaration; most classes may be single."""
    class_of = {var: found for item_set in factor.sets if (found := variable_class(factor, item_set)) for var in found}
    classes: list[list[Var]] = []
    placed: set[Var] = set()
    for var in factor.variables:
        if var not in placed:
            classes.append([member for member in class_of.get(var, [var]) if member not in placed])
            placed.update(classes[-1])
    return classes


class Piecewise(NamedTuple):
    """A subgroup that is a plain product: a class of values acts on all of a class of variables, or on none."""

    variables: list[list[Var]]
    values: list[ValueClass]
    # Whether it is the whole factor.
    is_whole: bool


def piecewise(factor: Factor) -> Piecewise:
    """A piecewise subgroup of the factor, with the largest classes of values that do not overlap."""
    values: list[ValueClass] = []
    taken: set[tuple[Var, int]] = set()
    for labels in sorted(value_classes(factor), key=lambda labels: -len(labels.values) * len(labels.variables)):
        if taken.isdisjoint(assignments := set(product(labels.variables, labels.values))):
            values.append(labels)
            taken |= assignments
    scopes: dict[Var, list[int]] = {var: [] for var in factor.variables}
    for number, labels in enumerate(values):
        for var in labels.variables:
            scopes[var].append(number)
    whole_classes = variable_classes(factor)
    parts: dict[tuple[int, ...], list[Var]] = {}
    for number, members in enumerate(whole_classes):
        for var in members:
            parts.setdefault((number, *scopes[var]), []).append(var)
    explained = len(values) + sum(len(members) > 1 for members in whole_classes)
    is_whole = not factor.other_generators and explained == len(factor.sets) and len(parts) == len(whole_classes)
    return Piecewise(list(parts.values()), values, is_whole)
