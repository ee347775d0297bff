"""The integer functions, as propagators on new integers."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from itertools import compress, product, repeat
from operator import attrgetter, ne

from gsymex.backends.lcg import core
from gsymex.backends.lcg.builder import FALSE, Builder, Part, View, negated
from gsymex.model import expr as x
from gsymex.model.domain import Domain
from gsymex.model.operators import divide

_MOST_ELEMENT_CLAUSES = 5000
# Larger entries are amounts rather than labels, and their single values only slow a free search down.
_MOST_ENTRY_VALUES = 32
# A table of up to this many cells gets a literal for each row, which makes for better nogoods than the propagator's.
_MOST_ENCODED_CELLS = 200_000


def _column(builder: Builder, view: View, values: Sequence[int]) -> list[int]:
    """The literals of these values, which are all that the view may take."""
    distinct = sorted(set(values))
    builder.confine(view, Domain.of(distinct))
    return list(map(dict(zip(distinct, builder.engine.equals_literals(view, distinct))).__getitem__, values))


def tabulated(builder: Builder, inputs: Sequence[tuple[View, Sequence[int]]], results: Sequence[int]) -> View:
    """The function with these results of one or two views, each with its values, the last changing fastest."""

    def constrain(result: View) -> None:
        cells = product(*(builder.engine.equals_literals(view, values) for view, values in inputs))
        columns = [*zip(*cells), _column(builder, result, results)]
        if len(inputs) == 1:
            core.add_rows(builder.engine, columns)
            return
        for first, second, outcome in zip(*columns):
            builder.add_clause([first ^ 1, second ^ 1, outcome])
        builder.note(core.Table(builder.engine, columns))

    parts: list[Part] = [(position, view) for position, (view, _) in enumerate(inputs)]
    tag = tuple(results), tuple(tuple(values) for _, values in inputs)
    return builder.defined_integer(tag, parts, min(results), max(results), constrain)


def table(builder: Builder, views: Sequence[View], rows: Sequence[Sequence[int]]) -> None:
    """No two rows are equal."""
    columns = [_column(builder, view, values) for view, values in zip(views, zip(*rows))]
    if rows and (len(views) == 2 or (not builder.is_mapped and len(rows) * len(views) <= _MOST_ENCODED_CELLS)):
        core.add_rows(builder.engine, columns)
    else:
        builder.note(core.Table(builder.engine, columns))


def looked_up(builder: Builder, expr: x.Element, index: View) -> View:
    """For a look-up among constants, which need no views."""
    values = (*map(attrgetter("lo"), expr.args[1:]), 0)

    def constrain(result: View) -> None:
        literals = _places(builder, index, len(values) - 1)
        is_possible = list(map(ne, literals, repeat(FALSE)))
        _choose(builder, list(compress(literals, is_possible)), list(compress(values, is_possible)), result)

    return builder.defined_integer(values, [("index", index)], expr.lo, expr.hi, constrain)


def _places(builder: Builder, index: View, count: int) -> list[int]:
    """The literal for each place, and the one for none. Many look-ups may share one index."""
    key = index, count, builder.engine.bounds_of(index)
    if key not in builder.places:
        literals = builder.engine.equals_literals(index, range(count))
        builder.places[key] = [*literals, builder.member(index, Domain.range(0, count - 1)) ^ 1]
    return builder.places[key]


def _choose(builder: Builder, literals: list[int], values: list[int], result: View) -> None:
    if literals:
        core.add_rows(builder.engine, [literals, _column(builder, result, values)])
    else:
        builder.add_clause([])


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

    def constrain(result: View) -> None:
        for switch, factor in ((left, right), (right, left)):
            if builder.engine.bounds_of(switch) == (0, 1):
                is_on = builder.engine.at_least_literal(switch, 1)
                builder.post(core.Element, [is_on, is_on ^ 1], [factor, builder.constant(0)], result)
                return
        builder.post(core.Product, left, right, result)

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
    places = _places(builder, index, len(entries))
    options = [(chosen, entry) for chosen, entry in zip(places, [*entries, builder.constant(0)]) if chosen != FALSE]
    literals, bounds = [chosen for chosen, _ in options], [engine.bounds_of(entry) for _, entry in options]
    if all(lo == hi for lo, hi in bounds):
        _choose(builder, literals, [lo for lo, _ in bounds], result)
        return
    builder.post(core.Element, literals, [entry for _, entry in options], result)
    # The propagator sees only bounds. For small entries, clauses pass single values on too.
    spans = [hi - lo + 1 for lo, hi in bounds]
    if sum(spans) <= _MOST_ELEMENT_CLAUSES and (builder.is_mapped or max(spans, default=0) <= _MOST_ENTRY_VALUES):
        for chosen, entry in options:
            core.add_following(engine, chosen, entry, result)
