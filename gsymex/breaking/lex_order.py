"""The order that a factor's lex-leader constraints share: of its variables, and of each variable's values."""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import chain, combinations, compress
from operator import attrgetter

from gsymex.model.constraints.all_different import AllDifferent
from gsymex.model.expr import And, Not, Sum, Var
from gsymex.model.logic import as_membership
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


def _rarity_of_ones(model: Model, variables: Iterable[Var]) -> dict[Var, float]:
    """For 0-1 variables, these at least, how hard the constraints push it to 0."""
    rarity: dict[Var, float] = defaultdict(float)
    if model.clauses:
        weights = model.clauses.weights(0.5)
        for var in variables:
            rarity[var] = 4 * (weights[2 * var.index] - weights[2 * var.index + 1])
    for constraint in model.constraints:
        if type(constraint) is Not and type(forbidden := constraint.args[0]) is And:
            push = 4 * 0.5 ** len(forbidden.args)
            for arg in forbidden.args:
                if type(arg) is Var:
                    rarity[arg] += push
                elif type(arg) is Not and type(negated := arg.args[0]) is Var:
                    rarity[negated] -= push
            continue
        subject, values = as_membership(constraint) or (None, None)
        if values and isinstance(subject, Sum):
            lean = (subject.lo + subject.hi) - (values.lo + values.hi)
            for arg, weight in subject.terms if lean else ():
                if type(arg) is Var:
                    rarity[arg] += 1 if lean * weight > 0 else -1
    return rarity


def descending_variables(model: Model, structure: Sequence[Factor]) -> set[Var]:
    """The 0-1 variables that should try 1 first. Integers count from their least value.

    The rarer value comes first: a few of those in front decide much, where a run of the other decides nothing.
    Literals that rows map onto each other are treated alike, whatever their signs.
    """
    rarity = _rarity_of_ones(model, chain.from_iterable(factor.variables for factor in structure))
    descending: set[Var] = set()
    for factor in structure:
        points = factor.points
        moving = factor.of_kind("variables", "rows", "vertices")
        alike = orbits([swap for item_set in moving for swap in item_set.swaps])
        booleans = [var for var in factor.variables if var.is_boolean]
        zeros, ones = map(alike.roots, points.bit_points(booleans))
        scores = dict.fromkeys(chain(zeros, ones), 0.0)
        for zero, one, score in zip(zeros, ones, map(rarity.get, booleans)):
            if score:
                scores[one] += score
                scores[zero] -= score
        first: dict[int, bool] = {}
        for zero, one in zip(zeros, ones):
            if one not in first:
                first[zero] = is_commoner = scores[one] < -1e-9
                first[one] = not is_commoner
        descending.update(compress(booleans, map(first.__getitem__, ones)))
    return descending
