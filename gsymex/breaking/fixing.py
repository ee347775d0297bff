"""Fixes literals of a CNF formula by symmetry, in rounds: fix, simplify and detect again, while that pays.

This keeps satisfiability, but not a solution of every class.
"""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from operator import neg
from typing import NamedTuple, TypeAlias

from gsymex.breaking.lex_leader import Leader
from gsymex.breaking.lex_order import large_clique
from gsymex.breaking.lex_symmetries import independent_flips, is_flip
from gsymex.budgets import Deadline
from gsymex.detection.detect import detect, points_of
from gsymex.detection.options import Detection
from gsymex.detection.residual_group import surviving
from gsymex.model.clauses import Clauses
from gsymex.model.expr import Var
from gsymex.model.terms import Term, clause
from gsymex.notes import Notes
from gsymex.numerals import counted
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import Permutation, order_bound
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.points import Points

_MOST_ROUNDS = 12
# All rounds together may simplify and search this many literals, so that a huge formula is searched only once.
_MOST_LITERALS_TO_FIX = 20_000_000
_MOST_LITERALS_TO_SEARCH = 2_000_000
# A round takes one step in a factor, but costs time for each of its sets.
_MOST_SETS_TO_CARRY = 5000


class Orbitope(NamedTuple):
    """A step of orbitopal fixing, on clauses with one literal in each item.

    The first clause is made true in the first item, the second in the second, and so on.
    """

    items: Interchangeable
    rows: Sequence[Sequence[int]]
    # A literal that is in no other clause is of no more use once its row is true. These are the negations of such.
    spare: Sequence[int]

    @property
    def literals(self) -> list[int]:
        return [*(row[position] for position, row in enumerate(self.rows)), *self.spare]


class Flips(NamedTuple):
    """A step of fixing by phase shifts. Each flip makes its literal true, and leaves those before it alone."""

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
    for first, second in (pair for pair in clauses.lists(bytes(among)) if len(pair) == 2):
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


class Round(NamedTuple):
    """One round of fixing: the formula as it was, and the steps that were taken on it."""

    points: Points
    clauses: Clauses
    fixings: list[Fixing]
    # What unit propagation then gives each variable; None for a conflict.
    values: array[int] | None

    @property
    def literals(self) -> list[int]:
        return [literal for fixing in self.fixings for literal in fixing.literals]


def after_fixing(group: Detected, detection: Detection, notes: Notes) -> tuple[list[Term], Detected]:
    """The fixed literals as constraints, and the group of what is left."""
    rounds, rest = rounds_of_fixing(group, detection, notes)
    return [clause([literal]) for done in rounds for literal in done.literals], rest


def rounds_of_fixing(
    group: Detected, detection: Detection, notes: Notes, takes_every_flip: bool = False
) -> tuple[list[Round], Detected]:
    """A round goes on with the symmetries that outlast the one before. A search comes when those fix nothing."""
    deadline = Deadline(detection.limit)
    rounds: list[Round] = []
    is_carried = is_cut_short = False
    searches = 0
    while clauses := group.points.model.clauses:
        size = len(clauses.literals)
        if len(rounds) * sum(len(factor.sets) for factor in group.structure) > _MOST_SETS_TO_CARRY:
            break
        may_fix = group.structure and len(rounds) < _MOST_ROUNDS and len(rounds) * size <= _MOST_LITERALS_TO_FIX
        if may_fix and (steps := fixings(group, clauses, takes_every_flip)):
            simplified = clauses.simplified([literal for step in steps for literal in step.literals], is_normal=True)
            rounds.append(Round(group.points, clauses, steps, simplified[0] if simplified else None))
            group, is_carried = _simplified(group, simplified), True
        elif is_carried and (searches + 1) * size <= _MOST_LITERALS_TO_SEARCH:
            found = detect(group.points.model, detection._replace(limit=deadline.remaining()))
            group = found if found.complete or found.order >= order_bound(group.generators)[0] else group
            searches, is_carried, is_cut_short = searches + 1, False, not found.complete
        else:
            break
    if rounds:
        count = sum(len(done.literals) for done in rounds)
        notes.inform(f"fixed {counted(count, 'literal')} by symmetry, in {counted(len(rounds), 'round')}")
        if is_cut_short and clauses:
            notes.warn("detection was cut short after that; the breaking is sound, but may be weaker")
    return rounds, group


def _simplified(group: Detected, simplified: tuple[array[int], Clauses] | None) -> Detected:
    """The next round starts from this one's clauses and variables, and not from the file's."""
    model = group.points.model
    if not simplified:
        return Detected(points_of(replace(model, constraints=(model.pool.false,), clauses=None)), (), 1, True)
    values, rest = simplified
    constants = {1: model.pool.true, -1: model.pool.false}
    definitions = tuple(map(constants.get, values, model.definitions))
    return surviving(group, values, replace(model, definitions=definitions, clauses=rest))
