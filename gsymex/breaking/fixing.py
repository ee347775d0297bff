"""Literals of a CNF formula that symmetry lets us fix outright. This keeps satisfiability, but not every class."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from gsymex.breaking.booleans import independent_flips, is_flip
from gsymex.breaking.leader import Leader
from gsymex.breaking.ordering import large_clique
from gsymex.model.clauses import Clauses
from gsymex.model.expr import Var
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.points import Points
from gsymex.symmetry.structure import Factor


def fixed_literals(group: Detected, clauses: Clauses) -> list[int]:
    """One step in each factor: they share no variable, and a step spends symmetry that a second would need."""
    moved = bytearray(clauses.variable_count)
    for factor in group.structure:
        for var in factor.variables:
            moved[var.index] = 1
    present = set(map(frozenset, clauses.lists(bytes(moved))))
    conflicts: dict[int, set[int]] = defaultdict(set)
    for first, second in (clause for clause in present if len(clause) == 2):
        conflicts[-first].add(-second)
        conflicts[-second].add(-first)
    occurrences = clauses.weights(1)
    literals = []
    for factor in group.structure:
        options = [_clique_of_clauses(factor.points, own, present, conflicts) for own in factor.sets]
        rows = max(options, key=len, default=[])
        for position, row in enumerate(rows[: len(rows[0])] if rows else ()):
            literals.append(row[position])
            # A literal that is in no other clause is of no more use once its own is true.
            literals += [-own for own in row if own != row[position] and occurrences[2 * abs(own) - 2 + (own > 0)] == 1]
        if not rows and all(is_flip(factor.points, generator) for generator in factor.generators):
            literals += _fixed_by_flips(factor)
    return literals


def _literal(points: Points, point: int) -> int:
    return (points.owner[point].index + 1) * (1 if points.value[point] else -1)


def _clique_of_clauses(
    points: Points, own: Interchangeable, present: set[frozenset[int]], conflicts: dict[int, set[int]]
) -> list[Sequence[int]]:
    """Orbitopal fixing: clauses with one literal in each item, of which no two can be true in the same item.

    The first clause is true in some item, so let that be the first item. The second is then true in another, so let
    that be the second, and so on.
    """
    rows: dict[Var, list[int]] = {}
    used: set[Var] = set()
    for column in zip(*own.items):
        row = [_literal(points, point) for point in column]
        variables = {points.owner[point] for point in column}
        if len(variables) == own.size and frozenset(row) in present and used.isdisjoint(variables):
            members = set(column)
            if all(len(members & swap.keys()) == 2 for swap in own.swaps):
                rows[points.owner[column[0]]] = row
                used |= variables
    starting_with = {row[0]: var for var, row in rows.items()}
    rivals = {
        var: {starting_with[other] for other in conflicts.get(row[0], ()) if other in starting_with}
        for var, row in rows.items()
    }
    return [rows[var] for var in large_clique(list(rows), rivals)]


def _fixed_by_flips(factor: Factor) -> list[int]:
    points = factor.points
    flips = independent_flips(Leader(points, factor.variables, ()), factor.generators)
    return [_literal(points, min(flip)) for flip in flips]
