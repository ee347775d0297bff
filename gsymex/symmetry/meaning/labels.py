"""Finds variables whose values a small condition only tells apart, though it is spelt with arithmetic."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from gsymex.deadline import OutOfTime
from gsymex.model.domain import Domain
from gsymex.model.expr import Expr
from gsymex.model.model import Model
from gsymex.symmetry.detection.listing import listed_variables
from gsymex.symmetry.meaning.allowance import Allowance
from gsymex.symmetry.meaning.relations import Relations
from gsymex.symmetry.meaning.sources import Source

_MOST_VALUES = 10
_WORK = 20_000
_LEAST_WORK_PER_NODE = 4


def with_labels_listed(model: Model) -> Model:
    """The model with a point for each value of those, and of all that have the same domain."""
    few = [var for var in model.variables if 2 < var.domain.size <= _MOST_VALUES]
    if not few or _LEAST_WORK_PER_NODE * len(model.expressions) > _WORK:
        return model
    unlisted = set(few) - listed_variables(model)
    domains: set[Domain] = set()
    with suppress(OutOfTime):
        relations = Relations(model, Allowance(_WORK if unlisted else 0))
        for expr, scope in relations.scopes.items():
            numbers = [var for var in scope if not var.is_boolean]
            if not expr.is_boolean or len(numbers) < 2 or unlisted.isdisjoint(numbers):
                continue
            domain = numbers[0].domain
            if domain not in domains and all(var.domain == domain for var in numbers) and _is_blind(relations, expr):
                domains.add(domain)
    if not domains:
        return model
    listed = model.written.listed.union(var.index for var in few if var.domain in domains)
    return replace(model, written=replace(model.written, listed=listed))


def _is_blind(relations: Relations, condition: Expr) -> bool:
    """Whether it keeps its truth under a swap and a rotation of the values, and so under every renaming."""
    numbers = [var for var in relations.scopes[condition] if not var.is_boolean]
    size, table = numbers[0].domain.size, relations.table(condition)
    return len(set(table)) > 1 and all(
        relations.image(condition, {var: Source((), var, 0, positions) for var in numbers})
        == (relations.scopes[condition], table)
        for positions in ((1, 0, *range(2, size)), (*range(1, size), 0))
    )
