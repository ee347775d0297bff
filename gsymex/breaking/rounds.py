"""For solving plain CNF: fix literals, simplify, and detect again, while that goes on paying."""

from __future__ import annotations

from array import array
from dataclasses import replace
from typing import NamedTuple

from gsymex.breaking.fixing import Fixing, fixings
from gsymex.budgets import Deadline
from gsymex.detection.detect import detect, points_of
from gsymex.detection.options import Detection
from gsymex.detection.residual_group import surviving
from gsymex.model.clauses import Clauses
from gsymex.model.terms import Term, clause
from gsymex.notes import Notes
from gsymex.numerals import counted
from gsymex.permgroups.permutation import order_bound
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.points import Points

_MOST_ROUNDS = 12
# All rounds together may simplify and search this many literals, so that a huge formula is searched only once.
_MOST_LITERALS_TO_FIX = 20_000_000
_MOST_LITERALS_TO_SEARCH = 2_000_000
# A round takes one step in a factor, but costs time for each of its sets.
_MOST_SETS_TO_CARRY = 5000


class Round(NamedTuple):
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
