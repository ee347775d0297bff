"""Literals of a CNF formula that symmetry lets us fix outright. This keeps satisfiability, but not every class."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import neg
from typing import NamedTuple, TypeAlias

from gsymex.breaking.booleans import independent_flips, is_flip
from gsymex.breaking.leader import Leader
from gsymex.breaking.ordering import large_clique
from gsymex.model.clauses import Clauses
from gsymex.model.expr import Var
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.points import Points


class Orbitope(NamedTuple):
    """Clauses with one literal in each item, of which the first is made true in the first item, and so on."""

    items: Interchangeable
    rows: Sequence[Sequence[int]]
    # A literal that is in no other clause is of no more use once its row is true. These are the negations of such.
    spare: Sequence[int]

    @property
    def literals(self) -> list[int]:
        return [*(row[position] for position, row in enumerate(self.rows)), *self.spare]


class Flips(NamedTuple):
    """Each makes its literal true, and leaves those before it alone."""

    flips: Sequence[Permutation]
    literals: list[int]


Fixing: TypeAlias = Orbitope | Flips


def literals_of_points(points: Points) -> list[int]:
    numbers = [var.index + 1 for var in points.model.variables]
    literal_of = [0] * len(points)
    literal_of[::2], literal_of[1::2] = map(neg, numbers), numbers
    return literal_of


def fixings(group: Detected, clauses: Clauses, takes_every_flip: bool = False) -> list[Fixing]:
    """One step in each factor: they share no variable, and a step spends symmetry that a second would need.

    Flips that are mixed with other symmetries are better left to lex-leader constraints, where those can be had.
    """
    literal_of = literals_of_points(group.points)
    candidates = {found: _rows(literal_of, found) for factor in group.structure for found in factor.sets}
    is_clause = iter(clauses.contains([row for rows in candidates.values() for row in rows]))
    candidates = {found: [row for row in rows if next(is_clause)] for found, rows in candidates.items()}
    conflicts = _conflicts(clauses, [row[0] for rows in candidates.values() for row in rows])
    occurrences = clauses.weights(1)
    steps: list[Fixing] = []
    for factor in group.structure:
        options = {
            found: _clique_of_clauses(factor.points, found, candidates[found], conflicts) for found in factor.sets
        }
        if any(options.values()):
            found, rows = max(options.items(), key=lambda option: len(option[1]))
            rows = rows[: found.size]
            others = (literal for position, row in enumerate(rows) for literal in row if literal != row[position])
            steps.append(Orbitope(found, rows, [-it for it in others if occurrences[2 * abs(it) - 2 + (it > 0)] == 1]))
        elif (any if takes_every_flip else all)(is_flip(factor.points, generator) for generator in factor.generators):
            flips = sorted(independent_flips(Leader(factor.points, factor.variables, ()), factor.generators), key=min)
            steps.append(Flips(flips, [literal_of[min(flip)] for flip in flips]))
    return steps


def _rows(literal_of: Sequence[int], found: Interchangeable) -> list[tuple[int, ...]]:
    """Each has one literal from each item."""
    return list(zip(*(map(literal_of.__getitem__, item) for item in found.items)))


def _conflicts(clauses: Clauses, literals: Iterable[int]) -> dict[int, set[int]]:
    """Among these literals' variables: for each literal, those that a binary clause forbids beside it."""
    among = bytearray(clauses.variable_count)
    for literal in literals:
        among[abs(literal) - 1] = 1
    conflicts: dict[int, set[int]] = defaultdict(set)
    for first, second in (clause for clause in clauses.lists(bytes(among)) if len(clause) == 2):
        conflicts[-first].add(-second)
        conflicts[-second].add(-first)
    return conflicts


def _clique_of_clauses(
    points: Points, found: Interchangeable, clauses: Sequence[Sequence[int]], conflicts: dict[int, set[int]]
) -> list[Sequence[int]]:
    """Orbitopal fixing: clauses with one literal in each item, of which no two can be true in the same item.

    The first clause is true in some item, so let that be the first item. The second is then true in another, so let
    that be the second, and so on.
    """

    def is_in_step(row: Sequence[int]) -> bool:
        """Whether each swap moves just two of its literals."""
        members = {points.firsts[abs(literal) - 1] + (literal > 0) for literal in row}
        return all(len(members & swap.keys()) == 2 for swap in found.swaps)

    rows: dict[Var, Sequence[int]] = {}
    used: set[int] = set()
    for row in clauses:
        numbers = set(map(abs, row))
        if len(numbers) == found.size and used.isdisjoint(numbers) and (found.is_disjoint or is_in_step(row)):
            rows[points.model.definitions[abs(row[0]) - 1].support[0]] = row
            used |= numbers
    starting_with = {row[0]: var for var, row in rows.items()}
    rivals = {
        var: {starting_with[other] for other in conflicts.get(row[0], ()) if other in starting_with}
        for var, row in rows.items()
    }
    return [rows[var] for var in large_clique(list(rows), rivals)]
