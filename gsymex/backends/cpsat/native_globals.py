"""The global constraints and the functions that CP-SAT has. The tables are at the end.

A constraint's entry says False where CP-SAT's own means something else.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce
from itertools import product
from typing import Any, Protocol

from gsymex.backends.cpsat.proto import TRUE, LinearExpr, Proto, field, numbers
from gsymex.backends.cpsat.variables import Variables
from gsymex.model.conditions import all_values, at_least, takes, values_within, within
from gsymex.model.constraints.all_different import AllDifferent
from gsymex.model.constraints.base import Global
from gsymex.model.constraints.circuit import Circuit, Subcircuit
from gsymex.model.constraints.cumulative import Cumulative
from gsymex.model.constraints.diffn import Diffn
from gsymex.model.constraints.disjunctive import Disjunctive, DisjunctiveStrict
from gsymex.model.constraints.inverse import Inverse
from gsymex.model.constraints.lex import LexLessEqual
from gsymex.model.constraints.regular import Regular
from gsymex.model.constraints.table import Table
from gsymex.model.domain import Domain
from gsymex.model.expr import Expr, Pool
from gsymex.model.functions.absolute import Abs
from gsymex.model.functions.division import Div, Mod
from gsymex.model.functions.element import Element
from gsymex.model.functions.min_max import Max, Min
from gsymex.model.functions.nvalue import NValue
from gsymex.model.functions.product import Product
from gsymex.model.linear import relate
from gsymex.model.logic import conjunction, disjunction

_ZERO = LinearExpr({})
_MOST_COUNTED_VALUES = 1024


class _CpSatLowering(Protocol):
    """What the entries of the tables need of the translation."""

    proto: Proto
    pool: Pool
    variables: Variables
    is_listing: bool

    def form(self, expr: Expr) -> LinearExpr: ...
    def affine(self, expr: Expr) -> LinearExpr: ...
    def literal(self, expr: Expr) -> int: ...
    def require(self, constraint: Expr) -> None: ...


def _expressions(translation: _CpSatLowering, exprs: Sequence[Expr]) -> str:
    return field("exprs", map(translation.affine, exprs))


def _all_different(translation: _CpSatLowering, constraint: AllDifferent) -> bool:
    if not translation.variables.labels.issuperset(constraint.args):
        translation.proto.add("all_diff", _expressions(translation, constraint.args))
        return True
    values = all_values(constraint.args)
    choices = [translation.variables.literals(arg.support[0]) for arg in constraint.args]
    for value in values:
        takers = [literals[value] for literals in choices if value in literals]
        translation.proto.add("at_most_one" if values.size > len(choices) else "exactly_one", f"literals:{takers}")
    return True


def _table(translation: _CpSatLowering, table: Table) -> bool:
    cells = numbers(value for row in table.rows for value in row)
    translation.proto.add("table", f"{_expressions(translation, table.args)} values:{cells}")
    return True


def _regular(translation: _CpSatLowering, regular: Regular) -> bool:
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


def _inverse(translation: _CpSatLowering, inverse: Inverse) -> bool:
    proto, sides = translation.proto, []
    for exprs in inverse.arguments:
        sides.append([proto.variable(Domain.range(0, len(exprs) - 1)) for _ in exprs])
        for place, expr in zip(sides[-1], exprs):
            proto.require_equal(LinearExpr({place: 1}, 1), translation.form(expr))
    proto.add("inverse", f"f_direct:{sides[0]} f_inverse:{sides[1]}")
    return True


def _tour(translation: _CpSatLowering, tour: Circuit | Subcircuit) -> bool:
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
    translation: _CpSatLowering, starts: Sequence[Expr], sizes: Sequence[Expr], without_empty: bool = False
) -> list[int]:
    proto, made = translation.proto, []
    for start, size in zip(starts, sizes):
        begin, length = translation.affine(start), translation.affine(size)
        is_present = translation.literal(at_least(translation.pool, size, 1)) if without_empty else TRUE
        made.append(
            proto.add("interval", f"start{begin} size{length} end{proto.affine(begin.plus(length))}", is_present)
        )
    return made


def _least(translation: _CpSatLowering, exprs: Sequence[Expr]) -> int:
    return min(translation.proto.bounds(translation.affine(expr))[0] for expr in exprs)


def _cumulative(translation: _CpSatLowering, cumulative: Cumulative) -> bool:
    start, duration, demand, capacity = cumulative.arguments
    if _least(translation, [*duration, *demand]) < 0:
        return False
    demands = field("demands", map(translation.affine, demand))
    intervals = _intervals(translation, start, duration)
    translation.require(at_least(translation.pool, capacity, 0))
    translation.proto.add("cumulative", f"capacity{translation.affine(capacity)} intervals:{intervals} {demands}")
    return True


def _disjunctive(translation: _CpSatLowering, constraint: Disjunctive | DisjunctiveStrict) -> bool:
    start, duration = constraint.arguments
    if _least(translation, duration) < 0:
        return False
    intervals = _intervals(translation, start, duration, without_empty=isinstance(constraint, Disjunctive))
    translation.proto.add("no_overlap", f"intervals:{intervals}")
    return True


def _diffn(translation: _CpSatLowering, diffn: Diffn) -> bool:
    x, y, width, height = diffn.arguments
    if _least(translation, [*width, *height]) <= 0:
        return False
    across, up = _intervals(translation, x, width), _intervals(translation, y, height)
    translation.proto.add("no_overlap_2d", f"x_intervals:{across} y_intervals:{up}")
    return True


def _lex(translation: _CpSatLowering, lex: LexLessEqual) -> bool:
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
            lead = LinearExpr.total([(translation.form(left), 1), (translation.form(right), -1)])
            at_most_0 = Domain.range(proto.bounds(lead)[0] - 1, 0)
            proto.require_in(lead.plus(LinearExpr.of_literal(~still_tied)), at_most_0, tied)
        tied = still_tied
    return True


def _extreme(translation: _CpSatLowering, expr: Abs | Min | Max) -> LinearExpr:
    args = list(map(translation.form, expr.args))
    proto, negations = translation.proto, (_ZERO.plus(arg, -1) for arg in args)
    result = proto.integer(expr.lo, expr.hi)
    if isinstance(expr, Min):
        _maximum(proto, _ZERO.plus(result, -1), list(negations))
    else:
        _maximum(proto, result, [*args, *negations] if isinstance(expr, Abs) else args)
    return result


def _maximum(proto: Proto, result: LinearExpr, args: Sequence[LinearExpr]) -> None:
    proto.add("lin_max", f"target{result} {field('exprs', args)}")


def _product(translation: _CpSatLowering, expr: Product) -> LinearExpr:
    return reduce(partial(_times, translation.proto), list(map(translation.affine, expr.args)))


def _times(proto: Proto, left: LinearExpr, right: LinearExpr) -> LinearExpr:
    corners = [a * b for a, b in product(proto.bounds(left), proto.bounds(right))]
    result = proto.integer(min(corners), max(corners))
    first = proto.affine(left)
    proto.add("int_prod", f"target{result} {field('exprs', [first, first if left == right else proto.affine(right)])}")
    return result


def _division(translation: _CpSatLowering, expr: Div | Mod) -> LinearExpr:
    """CP-SAT divides the magnitudes, and the sign is put back: with a negative dividend it can miss solutions."""
    proto, is_remainder = translation.proto, isinstance(expr, Mod)
    dividend, divisor = map(translation.affine, expr.args)
    result = proto.integer(expr.lo, expr.hi)
    numerator, denominator = _magnitude(proto, dividend, 0), _magnitude(proto, divisor, 1)
    is_plain = proto.bounds(dividend)[0] >= 0 and proto.bounds(divisor)[0] > 0
    plain = result if is_plain else proto.integer(0, proto.bounds(numerator)[1])
    proto.add("int_mod" if is_remainder else "int_div", f"target{plain} {field('exprs', [numerator, denominator])}")
    if not is_plain:
        is_zero = proto.member(divisor, Domain.of([0]))
        is_negative = _is_negative(proto, dividend)
        is_negative = is_negative if is_remainder else proto.xor(is_negative, _is_negative(proto, divisor))
        proto.require_equal(result, _ZERO, is_zero)
        proto.require_equal(result, plain, proto.all([~is_zero, ~is_negative]))
        proto.require_equal(result, _ZERO.plus(plain, -1), proto.all([~is_zero, is_negative]))
    return result


def _is_negative(proto: Proto, form: LinearExpr) -> int:
    return proto.member(form, Domain.range(proto.bounds(form)[0], -1))


def _magnitude(proto: Proto, form: LinearExpr, least: int) -> LinearExpr:
    lo, hi = proto.bounds(form)
    if lo >= least:
        return proto.affine(form)
    magnitude = proto.integer(least, max(-lo, hi, least))
    _maximum(proto, magnitude, [form, _ZERO.plus(form, -1), LinearExpr({}, least)])
    return magnitude


def _element(translation: _CpSatLowering, expr: Element) -> LinearExpr:
    proto = translation.proto
    index, *entries = map(translation.affine, expr.args)
    result = proto.integer(expr.lo, expr.hi)
    lo, hi = proto.bounds(index)
    if lo < 0 or hi >= len(entries):
        is_inside = proto.member(index, Domain.range(0, len(entries) - 1))
        given, index = index, proto.integer(0, len(entries))
        proto.require_equal(index, given, is_inside)
        proto.require_equal(index, LinearExpr({}, len(entries)), ~is_inside)
        entries = [*entries, _ZERO]
    options = field("exprs", map(proto.affine, entries))
    proto.add("element", f"linear_index{proto.affine(index)} linear_target{result} {options}")
    return result


def _nvalue(translation: _CpSatLowering, expr: NValue) -> LinearExpr:
    """A sum with a literal for each value that may be taken; or, if those are many, for each argument that is new."""
    pool, args, values = translation.pool, expr.args, all_values(expr.args)
    if values.size <= _MOST_COUNTED_VALUES:
        counted = [disjunction(pool, (takes(pool, arg, value) for arg in args)) for value in values]
    else:
        counted = [conjunction(pool, (relate(pool, a, "!=", arg) for a in args[:k])) for k, arg in enumerate(args)]
    return LinearExpr.total((LinearExpr.of_literal(translation.literal(condition)), 1) for condition in counted)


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
# Any other function is stated by its definition.
FUNCTIONS: Mapping[type[Expr], Callable[[Any, Any], LinearExpr]] = {
    Abs: _extreme,
    Div: _division,
    Element: _element,
    Max: _extreme,
    Min: _extreme,
    Mod: _division,
    NValue: _nvalue,
    Product: _product,
}
