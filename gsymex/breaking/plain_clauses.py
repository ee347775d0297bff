"""Breaking constraints on the variables of a CNF file as clauses, without the way through the normal form."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from gsymex.breaking.leader import LeaderConstraint
from gsymex.model.constraints.lex_less_equal import LexLessEqual
from gsymex.model.terms import Operand, Term


class Plain(NamedTuple):
    """A clause, or else a lexicographic comparison of two lists of literals."""

    clause: tuple[int, ...] = ()
    lefts: tuple[int, ...] = ()
    rights: tuple[int, ...] = ()


def split_plain(constraints: Iterable[Term]) -> tuple[list[Plain], list[Term]]:
    """Those that are made of literals alone, each once, and the others."""
    plain: dict[Plain, None] = {}
    others = []
    for constraint in constraints:
        if found := _as_plain(constraint):
            plain[found] = None
        else:
            others.append(constraint)
    return list(plain), others


def _as_plain(constraint: Term) -> Plain | None:
    is_compound = isinstance(constraint, LeaderConstraint) or constraint.op in ("||", "->")
    literals = list(map(_literal, constraint.args if is_compound else [constraint]))
    if not literals or not all(literals):
        return None
    if isinstance(constraint, LeaderConstraint):
        return Plain((), *LexLessEqual.unpacked(tuple(literals), constraint.data))
    return Plain((-literals[0], literals[1]) if constraint.op == "->" else tuple(literals))


def _literal(term: Operand) -> int:
    """As in DIMACS; 0 for anything else."""
    if isinstance(term, int):
        return 0
    if term.op == "var":
        return int(term.data) + 1
    if term.op == "!":
        return -_literal(term.args[0])
    if term.op == "==" and term.args[1] in (0, 1):
        return _literal(term.args[0]) * (1 if term.args[1] else -1)
    return 0
