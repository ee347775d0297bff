"""Chooses the symmetries that get a lex-leader constraint: all of a small group, products, swaps or flips.

Where such constraints come out as bounds or as binary clauses, those are written in their place.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, combinations, count, islice

from gsymex.breaking.lex_leader import Leader
from gsymex.model.domain import Domain
from gsymex.model.terms import Term, variable
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import (
    Permutation,
    compose,
    deepest_first,
    distinct,
    elements,
    is_involution,
    order_bound,
)
from gsymex.symmetry.points import Points
from gsymex.symmetry.structure import Factor, value_class

SMALL_GROUP = 1000

_MOST_PRODUCTS = 200
_MOST_VERTICES_FOR_ALL_SWAPS = 20
# Work on the chain is bounded in sifts times points, not in seconds, so that runs repeat.
_CHAIN_WORK = 200_000
_MOST_IMAGES = 1_000_000
_MOST_ORBIT_CLAUSES = 20_000


def all_elements(generators: Sequence[Permutation], most: int) -> list[Permutation] | None:
    """Every element but the identity, if the group has no more than `most`."""
    if len(generators) == 1 and most > 1 and is_involution(generators[0]):
        return list(generators)
    if len(distinct(generators[: 2 * most])) >= most or order_bound(deepest_first(generators))[0] > most:
        return None
    found = list(islice(elements(generators), 1, most + 1))
    return found if len(found) < most else None


def lex_symmetries(generators: Sequence[Permutation]) -> list[Permutation]:
    """Every element of a small group; else the generators, and a bounded number of their products."""
    whole = all_elements(generators, SMALL_GROUP)
    return whole or distinct([*generators, *islice(_products(generators), _MOST_PRODUCTS)])


def _products(generators: Sequence[Permutation]) -> Iterator[Permutation]:
    """Those of generators that overlap, earliest variables first. Disjoint ones would add nothing."""
    earliest = sorted(generators, key=min)[:_MOST_PRODUCTS]
    for position, second in enumerate(earliest):
        for first in earliest[:position]:
            if not first.keys().isdisjoint(second):
                yield compose(first, second)
                yield compose(second, first)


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


def is_flip(points: Points, symmetry: Permutation) -> bool:
    """Whether it only shifts the phases of two-valued variables."""
    owner = points.owner
    return all(owner[p] is owner[q] and owner[p].domain.size == 2 for p, q in symmetry.items())


def independent_flips(leader: Leader, generators: Sequence[Permutation]) -> list[Permutation]:
    """The flips among the generators and their images under the others, reduced by elimination over GF(2).

    Each flip of the basis starts at another variable, and so fixes that one.
    """
    points = leader.points
    pending: list[set[int]] = []
    moves: list[dict[int, int]] = []
    for generator in generators:
        move = {leader.rank[points.owner[p]]: leader.rank[points.owner[q]] for p, q in generator.items()}
        if is_flip(points, generator):
            pending.append(set(move))
        elif points.keeps_variables_whole(generator):
            moves.append(move)
    basis: dict[int, set[int]] = {}
    for flip in pending:
        ranks = flip.copy()
        while ranks and min(ranks) in basis:
            ranks ^= basis[min(ranks)]
        if ranks:
            basis[min(ranks)] = ranks
            if len(basis) * len(moves) < _MOST_IMAGES:
                pending += [{move.get(rank, rank) for rank in flip} for move in moves if not flip.isdisjoint(move)]
    pairs = ([points.of[leader.variables[rank]] for rank in ranks] for ranks in basis.values())
    return [{ends[side]: ends[1 - side] for ends in flipped for side in (0, 1)} for flipped in pairs]


def orbit_clauses(leader: Leader, generators: Sequence[Permutation]) -> list[Term]:
    """Each variable comes no later than whatever the stabiliser of those before it can put in its place."""
    points = leader.points
    # A variable's two points are numbered 2 * rank, for its first value, and 2 * rank + 1.
    ordered = [point for var in leader.variables for point in points.of[var][:: -1 if var in leader.descending else 1]]
    if len(ordered) * len(generators) > _CHAIN_WORK:
        return []
    place = {point: position for position, point in enumerate(ordered)}
    local = [{place[point]: place[image] for point, image in generator.items()} for generator in generators]
    # The orbits of a chain that is cut short are smaller, which only gives fewer clauses.
    chain, sifts = StabiliserChain(local, base=range(0, len(ordered), 2)), count(1)
    chain.complete(lambda: next(sifts) * len(ordered) >= _CHAIN_WORK)

    def clauses() -> Iterator[Term]:
        for point, *orbit in chain.basic_orbits():
            first = leader.holds(ordered[point])
            if point + 1 in orbit:
                yield first
            else:
                yield from (Term("->", (leader.holds(ordered[other]), first)) for other in orbit)

    return list(islice(clauses(), _MOST_ORBIT_CLAUSES))
