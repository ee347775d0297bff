"""The piecewise part of a group: classes of interchangeable variables, and classes of interchangeable values."""

from __future__ import annotations

from itertools import product

from gsymex.model.expr import Var
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.records import NamedTuple
from gsymex.symmetry.structure import Factor


class ValueClass(NamedTuple):
    """Any permutation of these ascending values, applied to all of these variables at once, is a symmetry."""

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
