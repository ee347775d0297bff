"""For solving plain CNF: fix literals, simplify, and detect again, while that goes on paying."""

from __future__ import annotations

from dataclasses import replace

from gsymex.breaking.fixing import fixed_literals
from gsymex.deadline import Deadline
from gsymex.model.clauses import Clauses
from gsymex.model.model import Model
from gsymex.model.terms import Term, clause
from gsymex.notes import Notes
from gsymex.numerals import counted
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.detection.detect import Detection, detect

_MOST_ROUNDS = 12
# All rounds together may read this many literals, so that a huge formula is read only once.
_MOST_LITERALS = 2_000_000


def after_fixing(group: Detected, detection: Detection, notes: Notes) -> tuple[list[Term], Detected]:
    """The fixed literals as constraints, and the group of what is left."""
    deadline = Deadline(detection.limit)
    literals: list[int] = []
    rounds = 0
    while group.structure and (clauses := group.points.model.clauses) and rounds < _MOST_ROUNDS:
        if (rounds + 1) * len(clauses.literals) > _MOST_LITERALS or not (fixed := fixed_literals(group, clauses)):
            break
        literals += fixed
        rounds += 1
        group = detect(
            _with_literals(group.points.model, clauses, fixed), detection._replace(limit=deadline.remaining())
        )
    if rounds:
        notes.inform(f"fixed {counted(len(literals), 'literal')} by symmetry, in {counted(rounds, 'round')}")
        if not group.complete:
            notes.warn("detection was cut short after that; the breaking is sound, but may be weaker")
    return [clause([literal]) for literal in literals], group


def _with_literals(model: Model, clauses: Clauses, literals: list[int]) -> Model:
    """The next round starts from this one's clauses and variables, and not from the file's."""
    if not (simplified := clauses.simplified(literals, is_normal=True)):
        return replace(model, constraints=(model.pool.false,), clauses=None)
    values, rest = simplified
    constants = {1: model.pool.true, -1: model.pool.false}
    return replace(model, definitions=tuple(map(constants.get, values, model.definitions)), clauses=rest)
