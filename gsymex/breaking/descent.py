"""Maps a solution into the part of its class that breaking constraints keep."""

from __future__ import annotations

from collections.abc import Sequence

from gsymex.breaking.leader import LeaderConstraint
from gsymex.model.evaluator import Evaluator
from gsymex.model.terms import Operand
from gsymex.symmetry.points import Points

# The terms that one call may evaluate.
_BUDGET = 100_000


def allowed_image(points: Points, predicates: Sequence[Operand], values: Sequence[int]) -> Sequence[int] | None:
    """None if the way there is too long, or leads through a constraint that is no lex-leader's.

    Where a lex-leader constraint fails, its symmetry gives an earlier solution of the class, so the descent ends.
    """
    evaluator, work, has_moved = Evaluator([values]), 0, True
    while has_moved:
        is_allowed, has_moved = True, False
        for predicate in predicates:
            if not evaluator.values(predicate)[0]:
                is_allowed = False
                if isinstance(predicate, LeaderConstraint):
                    values, has_moved = points.act(predicate.symmetry, values), True
                    evaluator = Evaluator([values])
                    work += len(values)
            work += 1 if isinstance(predicate, int) else len(predicate.args)
            if work > _BUDGET:
                return None
    return values if is_allowed else None
