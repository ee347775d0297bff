"""Finds constraints that follow from the others. The model without them may show more symmetry."""

from __future__ import annotations

from dataclasses import replace

from gsymex.budgets import OutOfTime, WorkBudget
from gsymex.model.expr import Expr
from gsymex.model.model import Model
from gsymex.model.pinned import Pinned
from gsymex.semantic.oracle import Oracle

_MOST_CONSTRAINTS = 500
# Of what is left, for one constraint.
_SHARE = 0.1


def implied_constraints(model: Model, budget: WorkBudget) -> list[Expr]:
    """Each follows from those that stay. The last goes first, as a redundant constraint is often an afterthought."""
    read = [constraint for constraint in model.constraints if not isinstance(constraint, Pinned)]
    if not 1 < len(read) <= _MOST_CONSTRAINTS:
        return []
    oracle = Oracle(replace(model, constraints=()), budget)
    kept = dict(zip(read, oracle.literals(read, budget)))
    implied = []
    for constraint in reversed(read):
        literal = kept.pop(constraint)
        try:
            if oracle.search([literal ^ 1, *kept.values()], budget.part(_SHARE)) is None:
                implied.append(constraint)
                continue
        except OutOfTime:
            budget.spend(len(read))
        kept[constraint] = literal
    return implied
