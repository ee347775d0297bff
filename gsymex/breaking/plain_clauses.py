# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""Breaking constraints on 0-1 variables as clauses, without the way through the normal form."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from gsymex.breaking.lex_leader import LeaderConstraint
from gsymex.model.expr import Expr, Var
from gsymex.model.model import Model
from gsymex.model.terms import Operand, Term

# Literals, numbered as in DIMACS, and how many are the left list of a lexicographic comparison. For a clause that is 0.
Plain: TypeAlias = tuple[tuple[int, ...], int]


def split_plain(constraints: Iterable[Term], model: Model) -> tuple[list[Plain], list[Term]]:
    """Those that are made of literals alone, each once, and the others."""
    plain: dict[Plain, None] = {}
    others = []
    definitions = model.definitions
    for constraint in constraints:
        is_comparison = isinstance(constraint, LeaderConstraint)
        parts = constraint.args if is_comparison or constraint.op in ("||", "->") else (constraint,)
        found = tuple([_literal(part, definitions) for part in parts])
        if not found or 0 in found:
            others.append(constraint)
        elif constraint.op == "->":
            plain[(-found[0], found[1]), 0] = None
        else:
            plain[found, constraint.data[0] if is_comparison else 0] = None
    return list(plain), others


def _literal(operand: Operand, definitions: Sequence[Expr]) -> int:
    """0 for anything but a literal."""
    if isinstance(operand, int):
        return 0
    term = operand
    if term.op == "var":
        var = definitions[term.data]
        return int(var.data[0]) + 1 if type(var) is Var and var.is_boolean else 0
    if term.op == "!":
        return -_literal(term.args[0], definitions)
    if term.op == "==" and term.args[1] in (0, 1):
        return _literal(term.args[0], definitions) * (1 if term.args[1] else -1)
    return 0
