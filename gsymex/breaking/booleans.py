"""Lex-leader constraints that come out as units and binary clauses, for factors of 0-1 variables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, islice

from gsymex.breaking.leader import Leader
from gsymex.model.terms import Term
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.points import Points

# Work on the chain is bounded in sifts times points, not in seconds, so that runs repeat.
_CHAIN_WORK = 200_000
_MOST_IMAGES = 1_000_000
_MOST_ORBIT_CLAUSES = 20_000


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
