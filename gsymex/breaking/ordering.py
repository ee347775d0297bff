"""Chooses the order of variables that all lex-leader constraints of a factor share."""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import combinations
from operator import attrgetter

from gsymex.model.constraints.all_different import AllDifferent
from gsymex.model.expr import Var
from gsymex.model.model import Model
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.partition import orbits
from gsymex.symmetry.structure import Factor

_MOST_CLIQUE_STARTS = 200
_WIDEST_ALLDIFFERENT = 300
_INDEX = attrgetter("index")


def by_coordinates(factor: Factor) -> list[Var]:
    """Row by row, as if the factor were an array: short axes outside, and nested ones just inside their parents."""
    points, parents = factor.points, factor.parents
    sets = factor.of_kind("variables", "rows", "vertices")

    @cache
    def lineage(item_set: Interchangeable) -> list[tuple[int, int]]:
        return (
            [*lineage(parents[item_set]), (item_set.size, 0)]
            if item_set in parents
            else [(item_set.size, min(item_set.swaps[0].values()))]
        )

    variables = factor.variables
    if len(sets) == 1 and factor.kinds[sets[0]] == "variables" and sets[0].size == len(variables):
        return [points.owner[item[0]] for item in sets[0].items]
    coordinates: dict[Var, tuple[int, ...]] = dict.fromkeys(variables, ())
    for item_set in sorted(sets, key=lambda item_set: (lineage(item_set), -max(item_set.swaps[0]))):
        for position, item in enumerate(item_set.items):
            for var in set(map(points.owner.__getitem__, item)):
                coordinates[var] += (position,)
    alike = orbits([swap for item_set in sets for swap in item_set.swaps])
    orbit_names: Iterable[int]
    if len(points) == 2 * len(points.model.variables):
        orbit_names = map(min, *map(alike.roots, points.bit_points(variables)))
    else:
        orbit_names = map(min, map(alike.roots, map(points.of.__getitem__, variables)))
    first_of_orbit: dict[int, int] = {}
    keys = list(zip(map(first_of_orbit.setdefault, orbit_names, range(len(variables))), coordinates.values()))
    return list(map(variables.__getitem__, sorted(range(len(keys)), key=keys.__getitem__)))


def rivalries(model: Model) -> dict[Var, set[Var]]:
    """For each integer variable, those that it is tied to pair by pair, as by != or alldifferent."""
    rivals: dict[Var, set[Var]] = defaultdict(set)
    for constraint in model.constraints:
        scope: Sequence[Var] = constraint.support if len(constraint.support) == 2 else ()
        if isinstance(constraint, AllDifferent) and len(constraint.args) <= _WIDEST_ALLDIFFERENT:
            scope = [arg for arg in constraint.args if isinstance(arg, Var)]
        for first, second in combinations(scope, 2):
            rivals[first].add(second)
            rivals[second].add(first)
    return rivals


def large_clique(variables: Sequence[Var], rivals: Mapping[Var, set[Var]]) -> list[Var]:
    """The best of some greedy tries. The rivals must be among the variables."""
    clique: list[Var] = []
    for start in sorted(variables, key=lambda var: -len(rivals[var]))[:_MOST_CLIQUE_STARTS]:
        grown, candidates = [start], rivals[start]
        while candidates and len(grown) + len(candidates) > len(clique):
            members = sorted(candidates, key=_INDEX)
            degrees = list(map(len, map(candidates.intersection, map(rivals.__getitem__, members))))
            # One that is a rival of all the others costs no candidate, so all such are taken at once.
            full = [var for var, degree in zip(members, degrees) if degree == len(members) - 1]
            grown += full or [members[degrees.index(max(degrees))]]
            candidates = candidates.difference(full) if full else candidates & rivals[grown[-1]]
        clique = max(clique, grown, key=len)
    return clique


def clique_first(variables: Sequence[Var], rivals: Mapping[Var, set[Var]]) -> list[Var]:
    """A large clique of rivals, which value precedence then fixes; after it, always the one with most rivals placed."""
    members = set(variables)
    near = {var: rivals.get(var, set()) & members for var in variables}
    clique = set(large_clique(variables, near))
    placed: dict[Var, None] = {}
    contacts: Counter[Var] = Counter()
    by_index = {var.index: var for var in variables}
    heap = [(-len(variables) if var in clique else 0, -len(near[var]), var.index) for var in variables]
    heapq.heapify(heap)
    while heap:
        var = by_index[heapq.heappop(heap)[2]]
        if var not in placed:
            placed[var] = None
            for other in near[var] - placed.keys():
                contacts[other] += 1
                heapq.heappush(heap, (-contacts[other], -len(near[other]), other.index))
    return list(placed)
