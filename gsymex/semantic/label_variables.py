"""Finds variables whose values are mere labels though spelt with arithmetic, and gives them a point for each value.

Variables that are declared alike get such points too, as no symmetry can exchange one that has them with one that has
not.
"""

from __future__ import annotations

from collections.abc import Set
from contextlib import suppress
from dataclasses import replace

from gsymex.budgets import OutOfTime, WorkBudget
from gsymex.detection import tuning
from gsymex.detection.graph.build import listed_variables
from gsymex.model.expr import Expr, Var
from gsymex.model.model import Model
from gsymex.semantic.guess_from_arrays import classes
from gsymex.semantic.relations import Relations, ValueSource

_LEAST_WORK_PER_NODE = 4


def with_labels_listed(model: Model) -> Model:
    """The model with a point for each value of the labels, and of the variables that are declared like them."""
    few = [var for var in model.variables if 2 < var.domain.size <= tuning.MOST_LABEL_VALUES]
    if not few or _LEAST_WORK_PER_NODE * len(model.expressions) > tuning.LABEL_WORK:
        return model
    listed = listed_variables(model)
    if listed.issuperset(few):
        return model
    labels = listed.union(_blindly_used(model, listed))
    written = model.written

    def kind(var: Var) -> object:
        declared = written.declaration_of(var.index)
        return var.domain, declared.shape, declared.domain, declared.name if declared.is_helper else ""

    wanted = [var for alike in classes(few, kind) if not labels.isdisjoint(alike) for var in alike if var not in listed]
    # The graph may exchange these with any others that have as many values, and only while all have the same points.
    sizes = {var.domain.size for var in wanted}
    added = [var.index for var in few if var.domain.size in sizes and var not in listed]
    return replace(model, written=replace(written, listed=written.listed.union(added))) if added else model


def _blindly_used(model: Model, listed: Set[Var]) -> set[Var]:
    found: set[Var] = set()
    with suppress(OutOfTime):
        relations = Relations(model, WorkBudget(tuning.LABEL_WORK))
        for expr, scope in relations.scopes.items():
            numbers = [var for var in scope if not var.is_boolean]
            is_new = any(
                var not in listed and var not in found and var.domain.size <= tuning.MOST_LABEL_VALUES
                for var in numbers
            )
            is_alike = len(numbers) > 1 and len({var.domain for var in numbers}) == 1
            if is_new and is_alike and expr.is_boolean and _is_blind(relations, expr):
                found.update(numbers)
    return found


def _is_blind(relations: Relations, condition: Expr) -> bool:
    """Whether it keeps its truth under a swap and a rotation of the values, and so under every renaming."""
    numbers = [var for var in relations.scopes[condition] if not var.is_boolean]
    size, table = numbers[0].domain.size, relations.table(condition)
    return len(set(table)) > 1 and all(
        relations.image(condition, {var: ValueSource((), var, 0, positions) for var in numbers})
        == (relations.scopes[condition], table)
        for positions in ((1, 0, *range(2, size)), (*range(1, size), 0))
    )
