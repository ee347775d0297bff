"""Flener's constraints for piecewise symmetry: variables in order, and values by how often they occur.

With each class of variables side by side in the order, these say just what the lex-leader of the whole piecewise group
says: a sorted class comes first when it has most of its first value.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from gsymex.model.constraints.lex import LexLessEqual
from gsymex.model.expr import Var
from gsymex.model.terms import Term, variable
from gsymex.symmetry.structure import ValueClass


def signature_constraints(classes: Sequence[Sequence[Var]], values: Sequence[ValueClass], greatest: bool) -> list[Term]:
    op = ">=" if greatest else "<="
    constraints = [
        Term(op, (variable(a.index), variable(b.index))) for members in classes for a, b in pairwise(members)
    ]
    for value_class in values:
        counts = signatures(classes, value_class)[:: -1 if greatest else 1]
        constraints += [LexLessEqual.term(later, earlier) for earlier, later in pairwise(counts)]
    return constraints


def signatures(classes: Sequence[Sequence[Var]], values: ValueClass) -> list[list[Term]]:
    """For each value, how many variables of each class take it."""
    scope = set(values.variables)
    blocks: list[Sequence[Var]] = []
    for members in classes:
        # A class that the values do not act on as a whole cannot be sorted again, so its members count singly.
        blocks += [members] if scope.issuperset(members) else [[var] for var in members if var in scope]
    return [
        [Term("count", (*(variable(var.index) for var in block), value)) for block in blocks] for value in values.values
    ]
