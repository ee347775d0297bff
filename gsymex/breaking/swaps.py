"""Which swaps of a factor's interchangeable sets are worth a constraint."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, combinations

from gsymex.breaking.leader import Leader
from gsymex.model.domain import Domain
from gsymex.model.terms import Term, variable
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.structure import Factor, value_class

_MOST_VERTICES_FOR_ALL_SWAPS = 20


def swaps_and_bounds(leader: Leader, factor: Factor) -> tuple[list[Permutation], list[Term]]:
    """Under precedence, k variables reach only the first k values: one bound each replaces the swaps of the rest."""
    swaps: list[Permutation] = []
    bounds: list[Term] = []
    for item_set in factor.sets:
        values, variables = value_class(factor, item_set) or ([], [])
        if len(values) > len(variables) + 1 and len({var in leader.descending for var in variables}) == 1:
            reached = values[:: -1 if variables[0] in leader.descending else 1][: len(variables)]
            spare = Domain.of(set(values).difference(reached))
            bounds += [Term("!", (Term("in", (variable(var.index),), spare),)) for var in variables]
            item_of = {leader.points.value[item[0]]: number for number, item in enumerate(item_set.items)}
            swaps += item_set.reordered([item_of[value] for value in sorted(reached)]).swaps
        else:
            swaps += _swaps(leader, factor, item_set)
    return swaps, bounds


def _swaps(leader: Leader, factor: Factor, item_set: Interchangeable) -> Sequence[Permutation]:
    """Swaps of the items that are neighbours in the leader's order."""
    if factor.kinds[item_set] == "vertices" and item_set.size <= _MOST_VERTICES_FOR_ALL_SWAPS:
        return [item_set.swap(first, second) for first, second in combinations(range(item_set.size), 2)]
    if not item_set.is_disjoint:
        return item_set.swaps
    if item_set.size == 2:
        return item_set.swaps
    members = list(chain.from_iterable(item_set.items))
    keys = zip(map(leader.rank.__getitem__, map(leader.points.owner.__getitem__, members)), members)
    # The items are equally long.
    starts = list(map(min, zip(*[keys] * len(item_set.items[0]))))
    return item_set.reordered(sorted(range(item_set.size), key=starts.__getitem__)).swaps
