"""Chooses between orbit clauses and sorting for each factor of a group, and shares out the budget."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator

from gsymex.breaking.ordering import by_coordinates
from gsymex.model.expr import Var
from gsymex.notes import Notes
from gsymex.numerals import counted
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import deepest_first, is_involution, order_bound, product_of
from gsymex.proofs.literals import Literals, ProofBudget
from gsymex.proofs.orbit_clauses import OrbitChain
from gsymex.proofs.sorting import Sorter
from gsymex.proofs.steps import Step
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.structure import Factor

# Each column prunes about half as much as the one before, and takes as long to check.
_MOST_COLUMNS = 50


def ordering_steps(
    group: Detected,
    literals: Literals,
    descending: Collection[Var],
    depth: int | None,
    budget: ProofBudget,
    fresh: Callable[[], int],
    notes: Notes,
) -> Iterator[Step]:
    levels = columns = 0
    smallest_first = sorted(group.structure, key=lambda factor: len(factor.variables))
    for done, factor in enumerate(smallest_first):
        share = budget.split(len(smallest_first) - done)
        points = [group.points.of[var][var in descending] for var in _variable_order(factor)]
        points = list(filter(literals.is_used, points))
        chain = OrbitChain(factor.generators, literals, share)
        yield from chain.steps(_base_candidates(factor, points))
        swaps = {id(swap) for items in factor.sets for swap in items.swaps}
        pairs = [Interchangeable([it]) for it in chain.generators if id(it) not in swaps and is_involution(it)]
        sorter = Sorter([*factor.sets, *pairs], chain.base, depth or _MOST_COLUMNS, literals, share, fresh)
        yield from sorter.steps(points)
        levels += len(chain.base)
        columns += sorter.column_count
    ways = [f"the clauses of {counted(levels, 'orbit')}"] * bool(levels)
    ways += [f"sorting {counted(columns, 'column')}"] * bool(columns)
    if ways:
        notes.inform(f"breaking by {' and '.join(ways)}")


def _variable_order(factor: Factor) -> list[Var]:
    """A matrix goes by its first row, its first column, its second row and so on, so that both get sorted."""
    nearest: dict[Var, int] = {}
    for items in factor.sets:
        for position, item in enumerate(items.items if items.size > 2 else ()):
            for var in map(factor.points.owner.__getitem__, item):
                nearest[var] = min(position, nearest.get(var, position))
    return sorted(by_coordinates(factor), key=lambda var: nearest.get(var, 0))


def _base_candidates(factor: Factor, points: list[int]) -> list[int]:
    """A level of orbit clauses spends the swaps that move its point. Where they are most of the group, they stay."""
    if not factor.other_generators:
        return []
    in_sets: set[int] = set().union(*(items.points for items in factor.sets))
    outside = [point for point in points if point not in in_sets]
    explained = product_of([math.factorial(items.size) for items in factor.sets])
    if explained**2 > order_bound(deepest_first(factor.generators))[0]:
        return outside
    return [*outside, *filter(in_sets.__contains__, points)]
