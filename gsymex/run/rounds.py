"""For solving plain CNF: fix literals, simplify, and detect again, while that goes on paying."""

from __future__ import annotations

from array import array
from dataclasses import replace
from typing import NamedTuple

from gsymex.breaking.fixing import Fixing, fixings
from gsymex.deadline import Deadline
from gsymex.model.clauses import Clauses
from gsymex.model.model import Model
from gsymex.model.terms import Term, clause
from gsymex.notes import Notes
from gsymex.numerals import counted
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.detection.detect import Detection, detect
from gsymex.symmetry.points import Points

_MOST_ROUNDS = 12
# All rounds together may read this many literals, so that a huge formula is read only once.
_MOST_LITERALS = 2_000_000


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
    deadline = Deadline(detection.limit)
    rounds: list[Round] = []
    while group.structure and (clauses := group.points.model.clauses) and len(rounds) < _MOST_ROUNDS:
        if (len(rounds) + 1) * len(clauses.literals) > _MOST_LITERALS:
            break
        if not (steps := fixings(group, clauses, takes_every_flip)):
            break
        simplified = clauses.simplified([literal for step in steps for literal in step.literals], is_normal=True)
        rounds.append(Round(group.points, clauses, steps, simplified[0] if simplified else None))
        group = detect(_simplified(group.points.model, simplified), detection._replace(limit=deadline.remaining()))
    if rounds:
        count = sum(len(done.literals) for done in rounds)
        notes.inform(f"fixed {counted(count, 'literal')} by symmetry, in {counted(len(rounds), 'round')}")
        if not group.complete:
            notes.warn("detection was cut short after that; the breaking is sound, but may be weaker")
    return rounds, group


def _simplified(model: Model, simplified: tuple[array[int], Clauses] | None) -> Model:
    """The next round starts from this one's clauses and variables, and not from the file's."""
    if not simplified:
        return replace(model, constraints=(model.pool.false,), clauses=None)
    values, rest = simplified
    constants = {1: model.pool.true, -1: model.pool.false}
    return replace(model, definitions=tuple(map(constants.get, values, model.definitions)), clauses=rest)
