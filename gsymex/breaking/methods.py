"""The static methods that `--break` names: auto, lex, shatter, double-lex, precede and signature."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise

from gsymex.breaking.lex_leader import Leader
from gsymex.breaking.lex_order import by_coordinates, descending_variables
from gsymex.breaking.lex_symmetries import lex_symmetries
from gsymex.breaking.options import Breaking
from gsymex.breaking.plan_auto import auto_predicates
from gsymex.model.constraints.lex import LexLessEqual
from gsymex.model.expr import Var
from gsymex.model.terms import Term, variable
from gsymex.notes import Notes
from gsymex.numerals import counted
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.structure import SetKind, ValueClass, value_classes, variable_classes


def predicates(group: Detected, breaking: Breaking, notes: Notes) -> list[Term]:
    return _METHODS[breaking.method](group, breaking, notes) if group.structure else []


def _descending(group: Detected, breaking: Breaking) -> set[Var]:
    model = group.points.model
    if breaking.direction:
        return set(model.variables if breaking.direction == "max" else ())
    return descending_variables(model, group.structure)


def _leaders(
    group: Detected, breaking: Breaking, notes: Notes, symmetries: Sequence[Permutation], order: Sequence[Var] = ()
) -> list[Term]:
    leader = Leader(group.points, order or group.points.model.variables, _descending(group, breaking))
    if symmetries:
        notes.inform(f"breaking with {counted(len(symmetries), 'lex-leader constraint')}")
    else:
        notes.warn(f"the group has nothing that '{breaking.method}' breaks")
    return [leader.constraint(symmetry, breaking.depth) for symmetry in symmetries]


def _lex(group: Detected, breaking: Breaking, notes: Notes) -> list[Term]:
    symmetries = [symmetry for factor in group.structure for symmetry in lex_symmetries(factor.generators)]
    return _leaders(group, breaking, notes, symmetries)


def _shatter(group: Detected, breaking: Breaking, notes: Notes) -> list[Term]:
    return _leaders(group, breaking, notes, group.generators[::-1])


def _swaps(group: Detected, *kinds: SetKind) -> list[Permutation]:
    return [swap for factor in group.structure for item_set in factor.of_kind(*kinds) for swap in item_set.swaps]


def _double_lex(group: Detected, breaking: Breaking, notes: Notes) -> list[Term]:
    order = [var for factor in group.structure for var in by_coordinates(factor)]
    return _leaders(group, breaking, notes, _swaps(group, "rows", "variables"), order)


def _precede(group: Detected, breaking: Breaking, notes: Notes) -> list[Term]:
    return _leaders(group, breaking._replace(direction=breaking.direction or "min"), notes, _swaps(group, "values"))


def _signature(group: Detected, breaking: Breaking, notes: Notes) -> list[Term]:
    greatest = breaking.direction == "max"
    constraints = [
        constraint
        for factor in group.structure
        for constraint in signature_constraints(variable_classes(factor), value_classes(factor), greatest)
    ]
    if constraints:
        notes.inform(f"breaking with {counted(len(constraints), 'signature constraint')}")
    else:
        notes.warn("the group has nothing that 'signature' breaks")
    return constraints


def _auto(group: Detected, breaking: Breaking, notes: Notes) -> list[Term]:
    return auto_predicates(group, _descending(group, breaking), breaking.depth, notes)


_METHODS: dict[str, Callable[[Detected, Breaking, Notes], list[Term]]] = {
    "auto": _auto,
    "lex": _lex,
    "shatter": _shatter,
    "double-lex": _double_lex,
    "precede": _precede,
    "signature": _signature,
}


def signature_constraints(classes: Sequence[Sequence[Var]], values: Sequence[ValueClass], greatest: bool) -> list[Term]:
    """Flener's constraints for piecewise symmetry: variables in order, and values by how often they occur.

    With each class of variables side by side in the order, these say just what the lex-leader of the whole piecewise
    group says: a sorted class comes first when it has most of its first value.
    """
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
