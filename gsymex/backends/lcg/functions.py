"""The integer functions, as propagators on new integers."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from itertools import product

from gsymex.backends.lcg import core
from gsymex.backends.lcg.builder import FALSE, TRUE, Builder, Part, View, negated
from gsymex.model import expr as x
from gsymex.model.domain import Domain
from gsymex.model.operators import divide

_MOST_ELEMENT_CLAUSES = 5000


def tabulated(builder: Builder, inputs: Sequence[tuple[View, Sequence[int]]], results: Sequence[int]) -> View:
    """The function with these results of one or two views, each with its values, the last changing fastest."""

    def constrain(result: View) -> None:
        rows = [(*cell, value) for cell, value in zip(product(*(values for _, values in inputs)), results)]
        views = [*(view for view, _ in inputs), result]
        builder.add_clause([builder.member(result, Domain.of(results))])
        literals = [[builder.engine.equals_literal(view, value) for view, value in zip(views, row)] for row in rows]
        for *cell, outcome in literals:
            builder.add_clause([*(literal ^ 1 for literal in cell), outcome])
        table(builder, views, rows)

    parts: list[Part] = [(position, view) for position, (view, _) in enumerate(inputs)]
    tag = tuple(results), tuple(tuple(values) for _, values in inputs)
    return builder.defined_integer(tag, parts, min(results), max(results), constrain)


def table(builder: Builder, views: Sequence[View], rows: Sequence[Sequence[int]]) -> None:
    for view, column in zip(views, zip(*rows)):
        builder.add_clause([builder.member(view, Domain.of(column))])
    literals = [[builder.engine.equals_literal(view, value) for view, value in zip(views, row)] for row in rows]
    possible = [row for row in literals if FALSE not in row]
    # TRUE stands for the table as a whole, and has all rows.
    rows_of: dict[int, list[int]] = {literal: [] for row in [*literals, [TRUE]] for literal in row}
    for number, row in enumerate(possible):
        for literal in {*row, TRUE}:
            rows_of[literal].append(number)
    builder.post(core.Table, possible, rows_of)


def function(builder: Builder, expr: x.Expr, args: Sequence[View]) -> View:
    if isinstance(expr, x.Product):
        return reduce(partial(_product, builder), args)
    if isinstance(expr, x.Div | x.Mod):
        return _remainder(builder, expr, *args) if isinstance(expr, x.Mod) else _quotient(builder, *args)
    if isinstance(expr, x.Element):
        parts: list[Part] = list(enumerate(args))
        return builder.defined_integer(
            "element", parts, expr.lo, expr.hi, partial(_element, builder, args[0], args[1:])
        )

    if not isinstance(expr, x.Abs | x.Max | x.Min):
        raise NotImplementedError(f"{type(expr).__name__} has no propagator")

    def constrain(result: View) -> None:
        if isinstance(expr, x.Abs):
            builder.post(core.Absolute, args[0], result)
        elif isinstance(expr, x.Max):
            builder.post(core.Maximum, args, result)
        else:
            builder.post(core.Maximum, list(map(negated, args)), negated(result))

    return builder.defined_integer(type(expr).__name__, [(None, arg) for arg in args], expr.lo, expr.hi, constrain)


def _product(builder: Builder, left: View, right: View) -> View:
    corners = [a * b for a, b in product(*map(builder.engine.bounds_of, (left, right)))]
    lo = max(0, min(corners)) if left == right else min(corners)
    constrain = partial(builder.post, core.Product, left, right)
    return builder.defined_integer("product", [(None, left), (None, right)], lo, max(corners), constrain)


def _quotient(builder: Builder, dividend: View, divisor: View) -> View:
    lo, hi = builder.engine.bounds_of(divisor)
    divisors = [value for value in (lo, -1, 0, 1, hi) if lo <= value <= hi]
    corners = [divide(a, b) or 0 for a, b in product(builder.engine.bounds_of(dividend), divisors)]
    constrain = partial(builder.post, core.Division, dividend, divisor)
    return builder.defined_integer("quotient", [(0, dividend), (1, divisor)], min(corners), max(corners), constrain)


def _remainder(builder: Builder, expr: x.Mod, dividend: View, divisor: View) -> View:
    def constrain(result: View) -> None:
        is_zero = builder.engine.equals_literal(divisor, 0)
        whole = _product(builder, _quotient(builder, dividend, divisor), divisor)
        builder.add_clause([is_zero ^ 1, builder.engine.equals_literal(result, 0)])
        for sign in (1, -1):
            builder.at_least(is_zero ^ 1, [(sign, whole), (sign, result), (-sign, dividend)], 0)

    return builder.defined_integer("remainder", [(0, dividend), (1, divisor)], expr.lo, expr.hi, constrain)


def _element(builder: Builder, index: View, entries: Sequence[View], result: View) -> None:
    engine = builder.engine
    options = [(engine.equals_literal(index, position), entry) for position, entry in enumerate(entries)]
    options.append((builder.member(index, Domain.range(0, len(entries) - 1)) ^ 1, builder.constant(0)))
    options = [(chosen, entry) for chosen, entry in options if chosen != FALSE]
    builder.post(core.Element, [chosen for chosen, _ in options], [entry for _, entry in options], result)
    # The propagator sees only bounds. For small entries, clauses pass single values on too.
    spans = [engine.bounds_of(entry) for _, entry in options]
    if sum(hi - lo + 1 for lo, hi in spans) <= _MOST_ELEMENT_CLAUSES:
        for (chosen, entry), (lo, hi) in zip(options, spans):
            for value in range(lo, hi + 1):
                own, outcome = engine.equals_literal(entry, value), engine.equals_literal(result, value)
                builder.add_clause([chosen ^ 1, own ^ 1, outcome])
                builder.add_clause([chosen ^ 1, own, outcome ^ 1])
