"""The global constraints that have a propagator of their own."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, Protocol

from gsymex.backends.lcg import core, functions, scheduling
from gsymex.backends.lcg.builder import TRUE, Builder, Part, View
from gsymex.model.constraints.all_different import AllDifferent
from gsymex.model.constraints.base import Global
from gsymex.model.constraints.circuit import Circuit
from gsymex.model.constraints.conditions import all_values
from gsymex.model.constraints.cumulative import Cumulative
from gsymex.model.constraints.disjunctive import Disjunctive
from gsymex.model.constraints.disjunctive_strict import DisjunctiveStrict
from gsymex.model.constraints.inverse import Inverse
from gsymex.model.constraints.lex_less_equal import LexLessEqual
from gsymex.model.constraints.subcircuit import Subcircuit
from gsymex.model.constraints.table import Table
from gsymex.model.domain import Domain
from gsymex.model.expr import Expr, possible_values

_MOST_LISTED_VALUES = 1024


class Problem(Protocol):
    builder: Builder

    def view(self, expr: Expr) -> View: ...


def _all_different(problem: Problem, constraint: AllDifferent) -> bool:
    builder, views = problem.builder, list(map(problem.view, constraint.args))
    builder.post(core.AllDifferent, views)
    values = all_values(constraint.args)
    if values.size < len(views):
        builder.add_clause([])
    # With a literal for each value, one literal explains each step.
    for view, domain in zip(views, map(possible_values, constraint.args)):
        builder.engine.equals_literals(view, domain if domain.size <= _MOST_LISTED_VALUES else ())
    if values.size == len(views):
        for takers in zip(*(builder.engine.equals_literals(view, values) for view in views)):
            builder.add_clause(takers)
    return True


def _cumulative(problem: Problem, constraint: Cumulative) -> bool:
    views = list(map(problem.view, constraint.args))
    scheduling.cumulative(problem.builder, *constraint.unpacked(views, constraint.data))
    return True


def _disjunctive(problem: Problem, constraint: Disjunctive | DisjunctiveStrict) -> bool:
    starts, durations = (list(map(problem.view, side)) for side in constraint.arguments)
    scheduling.disjunctive(problem.builder, starts, durations, isinstance(constraint, DisjunctiveStrict))
    return True


def _tour(problem: Problem, constraint: Circuit | Subcircuit) -> bool:
    """The propagator counts on the alldifferent that the normal form puts beside each of these."""
    builder, views = problem.builder, list(map(problem.view, constraint.args))
    for node, view in enumerate(views, 1):
        builder.confine(view, Domain.range(1, len(views)) - Domain.of([node] * isinstance(constraint, Circuit)))
    builder.post(core.Subcircuit, views)
    return True


def _inverse(problem: Problem, constraint: Inverse) -> bool:
    builder, places = problem.builder, Domain.range(1, len(constraint.args) // 2)
    views = list(map(problem.view, constraint.args))
    for view in views:
        builder.confine(view, places)
    takes = [builder.engine.equals_literals(view, places) for view in views]
    for row, column in zip(takes[: places.size], zip(*takes[places.size :])):
        for forward, backward in zip(row, column):
            builder.add_clause([forward ^ 1, backward])
            builder.add_clause([forward, backward ^ 1])
    return True


def _table(problem: Problem, table: Table) -> bool:
    functions.table(problem.builder, list(map(problem.view, table.args)), table.rows)
    return True


def _table_literal(problem: Problem, table: Table) -> int:
    builder, views = problem.builder, list(map(problem.view, table.args))
    return builder.any(builder.all(map(builder.engine.equals_literal, views, row)) for row in table.rows)


def lex_if(problem: Problem, lex: LexLessEqual, condition: int = TRUE, holds: bool = True) -> bool:
    left, right = (list(map(problem.view, side)) for side in lex.arguments)
    problem.builder.post(core.Lex, condition, *((left, right) if holds else (right, left)), not holds)
    return True


def _lex_literal(problem: Problem, lex: LexLessEqual) -> int:
    def constrain(literal: int) -> None:
        lex_if(problem, lex, literal, holds=True)
        lex_if(problem, lex, literal ^ 1, holds=False)

    parts: list[Part] = list(enumerate(map(problem.view, lex.args)))
    return problem.builder.defined_literal("lex", parts, constrain)


REQUIRED: Mapping[type[Global], Callable[[Any, Any], bool]] = {
    AllDifferent: _all_different,
    Inverse: _inverse,
    Table: _table,
    LexLessEqual: lex_if,
    Cumulative: _cumulative,
    Disjunctive: _disjunctive,
    DisjunctiveStrict: _disjunctive,
    Circuit: _tour,
    Subcircuit: _tour,
}
REIFIED: Mapping[type[Global], Callable[[Any, Any], int]] = {Table: _table_literal, LexLessEqual: _lex_literal}
