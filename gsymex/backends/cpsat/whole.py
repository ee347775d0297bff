"""The global constraints that CP-SAT has. Each function says False where CP-SAT's own means something else."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import Any, Protocol

from gsymex.backends.cpsat.proto import TRUE, Form, Proto, field, numbers
from gsymex.backends.cpsat.variables import Variables
from gsymex.model.constraints.all_different import AllDifferent
from gsymex.model.constraints.base import Global
from gsymex.model.constraints.circuit import Circuit
from gsymex.model.constraints.conditions import all_values, at_least, takes, values_within, within
from gsymex.model.constraints.cumulative import Cumulative
from gsymex.model.constraints.diffn import Diffn
from gsymex.model.constraints.disjunctive import Disjunctive
from gsymex.model.constraints.disjunctive_strict import DisjunctiveStrict
from gsymex.model.constraints.inverse import Inverse
from gsymex.model.constraints.lex_less_equal import LexLessEqual
from gsymex.model.constraints.regular import Regular
from gsymex.model.constraints.subcircuit import Subcircuit
from gsymex.model.constraints.table import Table
from gsymex.model.domain import Domain
from gsymex.model.expr import Expr, Pool


class Translation(Protocol):
    proto: Proto
    pool: Pool
    variables: Variables
    is_listing: bool

    def form(self, expr: Expr) -> Form: ...
    def affine(self, expr: Expr) -> Form: ...
    def literal(self, expr: Expr) -> int: ...
    def require(self, constraint: Expr) -> None: ...


def _expressions(translation: Translation, exprs: Sequence[Expr]) -> str:
    return field("exprs", map(translation.affine, exprs))


def _all_different(translation: Translation, constraint: AllDifferent) -> bool:
    if not translation.variables.labels.issuperset(constraint.args):
        translation.proto.add("all_diff", _expressions(translation, constraint.args))
        return True
    values = all_values(constraint.args)
    choices = [translation.variables.literals(arg.support[0]) for arg in constraint.args]
    for value in values:
        takers = [literals[value] for literals in choices if value in literals]
        translation.proto.add("at_most_one" if values.size > len(choices) else "exactly_one", f"literals:{takers}")
    return True


def _table(translation: Translation, table: Table) -> bool:
    cells = numbers(value for row in table.rows for value in row)
    translation.proto.add("table", f"{_expressions(translation, table.args)} values:{cells}")
    return True


def _regular(translation: Translation, regular: Regular) -> bool:
    x, states, symbols, transitions, first, accepting = regular.arguments
    moves = [
        (q, s, to) for q, s in product(range(1, states + 1), range(1, symbols + 1)) if (to := transitions[q - 1][s - 1])
    ]
    finals = list(accepting & Domain.range(1, states))
    if not moves or not finals:
        return False
    tails, labels, heads = map(list, zip(*moves))
    arcs = f"transition_tail:{tails} transition_label:{labels} transition_head:{heads}"
    translation.proto.add(
        "automaton", f"starting_state:{first} final_states:{finals} {arcs} {_expressions(translation, x)}"
    )
    return True


def _inverse(translation: Translation, inverse: Inverse) -> bool:
    proto, sides = translation.proto, []
    for exprs in inverse.arguments:
        sides.append([proto.variable(Domain.range(0, len(exprs) - 1)) for _ in exprs])
        for place, expr in zip(sides[-1], exprs):
            proto.require_equal(Form({place: 1}, 1), translation.form(expr))
    proto.add("inverse", f"f_direct:{sides[0]} f_inverse:{sides[1]}")
    return True


def _tour(translation: Translation, tour: Circuit | Subcircuit) -> bool:
    pool, size = translation.pool, len(tour.args)
    arcs = [
        (node, value - 1, translation.literal(takes(pool, expr, value)))
        for node, expr in enumerate(tour.args)
        for value in values_within(expr, 1, size)
        if value != node + 1 or isinstance(tour, Subcircuit)
    ]
    if len({tail for tail, _, _ in arcs}) < size:
        return False
    for expr in tour.args:
        translation.require(within(pool, expr, 1, size))
    tails, heads, literals = map(list, zip(*arcs))
    translation.proto.add("circuit", f"tails:{tails} heads:{heads} literals:{literals}")
    return True


def _intervals(
    translation: Translation, starts: Sequence[Expr], sizes: Sequence[Expr], without_empty: bool = False
) -> list[int]:
    proto, made = translation.proto, []
    for start, size in zip(starts, sizes):
        begin, length = translation.affine(start), translation.affine(size)
        is_present = translation.literal(at_least(translation.pool, size, 1)) if without_empty else TRUE
        made.append(
            proto.add("interval", f"start{begin} size{length} end{proto.affine(begin.plus(length))}", is_present)
        )
    return made


def _least(translation: Translation, exprs: Sequence[Expr]) -> int:
    return min(translation.proto.bounds(translation.affine(expr))[0] for expr in exprs)


def _cumulative(translation: Translation, cumulative: Cumulative) -> bool:
    start, duration, demand, capacity = cumulative.arguments
    if _least(translation, [*duration, *demand]) < 0:
        return False
    demands = field("demands", map(translation.affine, demand))
    intervals = _intervals(translation, start, duration)
    translation.require(at_least(translation.pool, capacity, 0))
    translation.proto.add("cumulative", f"capacity{translation.affine(capacity)} intervals:{intervals} {demands}")
    return True


def _disjunctive(translation: Translation, constraint: Disjunctive | DisjunctiveStrict) -> bool:
    start, duration = constraint.arguments
    if _least(translation, duration) < 0:
        return False
    intervals = _intervals(translation, start, duration, without_empty=isinstance(constraint, Disjunctive))
    translation.proto.add("no_overlap", f"intervals:{intervals}")
    return True


def _diffn(translation: Translation, diffn: Diffn) -> bool:
    x, y, width, height = diffn.arguments
    if _least(translation, [*width, *height]) <= 0:
        return False
    across, up = _intervals(translation, x, width), _intervals(translation, y, height)
    translation.proto.add("no_overlap_2d", f"x_intervals:{across} y_intervals:{up}")
    return True


def _lex(translation: Translation, lex: LexLessEqual) -> bool:
    """A chain of literals that say "equal so far". They are free once the lists differ, which a listing cannot have."""
    if translation.is_listing:
        return False
    proto, tied, pairs = translation.proto, TRUE, lex.pairs
    for position, (left, right) in enumerate(pairs, 1):
        still_tied = proto.variable() if position < len(pairs) else TRUE
        if left.is_boolean and right.is_boolean:
            a, b = translation.literal(left), translation.literal(right)
            for clause in ([~a, b], [~a, still_tied], [b, still_tied]):
                proto.add_clause([~tied, *clause])
        else:
            lead = Form.total([(translation.form(left), 1), (translation.form(right), -1)])
            at_most_0 = Domain.range(proto.bounds(lead)[0] - 1, 0)
            proto.require_in(lead.plus(Form.of_literal(~still_tied)), at_most_0, tied)
        tied = still_tied
    return True


REQUIRED: Mapping[type[Global], Callable[[Any, Any], bool]] = {
    AllDifferent: _all_different,
    Circuit: _tour,
    Cumulative: _cumulative,
    Diffn: _diffn,
    Disjunctive: _disjunctive,
    DisjunctiveStrict: _disjunctive,
    Inverse: _inverse,
    LexLessEqual: _lex,
    Regular: _regular,
    Subcircuit: _tour,
    Table: _table,
}
