"""The global constraints that have an encoding of their own."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, Protocol

from gsymex.backends.sat.encoding import relations
from gsymex.backends.sat.encoding.gates import Gates
from gsymex.backends.sat.encoding.integers import Number
from gsymex.model.constraints.all_different import AllDifferent
from gsymex.model.constraints.base import Global
from gsymex.model.constraints.lex_less_equal import LexLessEqual
from gsymex.model.constraints.table import Table
from gsymex.model.expr import Expr


class Encoder(Protocol):
    gates: Gates

    def arguments(self, expr: Expr) -> list[Number]: ...

    def literal(self, expr: Expr) -> int: ...


def _pairs(encoder: Encoder, lex: LexLessEqual) -> list[tuple[Number, Number]]:
    return list(zip(*lex.unpacked(encoder.arguments(lex), lex.data)))


def _all_different(encoder: Encoder, constraint: AllDifferent) -> bool:
    relations.require_all_different(encoder.gates, encoder.arguments(constraint))
    return True


def _table(encoder: Encoder, table: Table) -> bool:
    relations.require_table(encoder.gates, encoder.arguments(table), table.rows)
    return True


def _table_literal(encoder: Encoder, table: Table) -> int:
    return encoder.gates.any(relations.table_rows(encoder.gates, encoder.arguments(table), table.rows))


def _lex(encoder: Encoder, lex: LexLessEqual) -> bool:
    if all(arg.lo == 0 and arg.hi == 1 for arg in lex.args):
        encoder.gates.lex_at_most(*lex.unpacked(list(map(encoder.literal, lex.args)), lex.data))
    else:
        relations.require_lex_at_most(encoder.gates, _pairs(encoder, lex))
    return True


REQUIRED: Mapping[type[Global], Callable[[Any, Any], bool]] = {
    AllDifferent: _all_different,
    Table: _table,
    LexLessEqual: _lex,
}
REIFIED: Mapping[type[Global], Callable[[Any, Any], int]] = {
    AllDifferent: lambda encoder, constraint: relations.all_different(encoder.gates, encoder.arguments(constraint)),
    Table: _table_literal,
    LexLessEqual: lambda encoder, lex: relations.lex_at_most(encoder.gates, _pairs(encoder, lex)),
}
