"""Chooses the variables that get a point for each value.

Values can be interchangeable only where something tells them apart by identity. Arithmetic alone ties them in order,
and leaves just the reflection. The choice depends on sizes and uses, never on names, so it is itself symmetric.
"""

from __future__ import annotations

from collections import Counter

from gsymex.model import expr as x
from gsymex.model.model import Model
from gsymex.model.uses import labels_in

_MOST_VALUES = 256
_MOST_VALUES_IF_UNUSED = 16
# The most that value points may add to the graph, as values times uses.
_BUDGET = 1_000_000


def listed_variables(model: Model) -> set[x.Var]:
    """Among those with more than two values."""
    if model.written.is_cnf_or_opb or all(var.hi - var.lo == 1 for var in model.variables):
        return set()
    uses = Counter(var for node in model.expressions for var in labels_in(node) if var.domain.size > 2)
    used = set(model.expressions)
    uses.update(var for var in model.variables if var not in used and var.domain.size <= _MOST_VALUES_IF_UNUSED)
    limit = _MOST_VALUES
    while sum(var.domain.size * count for var, count in uses.items() if var.domain.size <= limit) > _BUDGET:
        limit //= 2
    return {var for var in uses if var.domain.size <= limit}
