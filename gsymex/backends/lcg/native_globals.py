"""The global constraints and the functions that have a propagator of their own. The tables are at the end."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce
from itertools import combinations, compress, product, repeat
from operator import attrgetter, ne
from typing import Any, NamedTuple, Protocol

from gsymex.backends.lcg import core
from gsymex.backends.lcg.builder import FALSE, TRUE, Builder, Part, View, negated
from gsymex.model.conditions import all_values
from gsymex.model.constraints.all_different import AllDifferent
from gsymex.model.constraints.base import Global
from gsymex.model.constraints.circuit import Circuit, Subcircuit
from gsymex.model.constraints.cumulative import Cumulative
from gsymex.model.constraints.disjunctive import Disjunctive, DisjunctiveStrict
from gsymex.model.constraints.inverse import Inverse
from gsymex.model.constraints.lex import LexLessEqual
from gsymex.model.constraints.table import Table
from gsymex.model.domain import Domain
from gsymex.model.expr import Expr, Pool, possible_values, without_constants
from gsymex.model.functions.absolute import Abs
from gsymex.model.functions.division import Div, Mod
from gsymex.model.functions.element import Element
from gsymex.model.functions.min_max import Max, Min
from gsymex.model.functions.nvalue import NValue
from gsymex.model.functions.product import Product
from gsymex.model.linear import relate

MOST_LISTED_VALUES = 1024
_MOST_ELEMENT_CLAUSES = 5000
# Larger entries are amounts rather than labels, and their single values only slow a free search down.
_MOST_ENTRY_VALUES = 32
# A table of up to this many cells gets a literal for each row, which makes for better nogoods than the propagator's.
_MOST_ENCODED_CELLS = 200_000
# Beyond this many tasks the pairs take too long to state, and time-tabling stands in for them.
_MOST_ORDERED_TASKS = 200


class _LcgLowering(Protocol):
    """What the entries of the tables need of the lowering."""

    builder: Builder
    pool: Pool

    def view(self, expr: Expr) -> View: ...
    def index_view(self, index: Expr) -> View: ...
    def literal(self, expr: Expr) -> int: ...


def _all_different(problem: _LcgLowering, constraint: AllDifferent) -> bool:
    builder, views = problem.builder, list(map(problem.view, constraint.args))
    builder.post(core.AllDifferentByValue, views)
    values = all_values(constraint.args)
    if values.size < len(views):
        builder.add_clause([])
    # With a literal for each value, one literal explains each step.
    for view, domain in zip(views, map(possible_values, constraint.args)):
        builder.engine.equals_literals(view, domain if domain.size <= MOST_LISTED_VALUES else ())
    if values.size == len(views):
        for takers in zip(*(builder.engine.equals_literals(view, values) for view in views)):
            builder.add_clause(takers)
    return True


def _cumulative(problem: _LcgLowering, constraint: Cumulative) -> bool:
    views = list(map(problem.view, constraint.args))
    _post_cumulative(problem.builder, *constraint.unpacked(views, constraint.data))
    return True


def _disjunctive(problem: _LcgLowering, constraint: Disjunctive | DisjunctiveStrict) -> bool:
    starts, durations = (list(map(problem.view, side)) for side in constraint.arguments)
    _post_disjunctive(problem.builder, starts, durations, isinstance(constraint, DisjunctiveStrict))
    return True


class _ScheduledTask(NamedTuple):
    start: View
    duration: View
    takes_time: bool


def _post_cumulative(
    builder: Builder, starts: Sequence[View], durations: Sequence[View], demands: Sequence[View], capacity: View
) -> None:
    _forbid_negative(builder, [*durations, *demands, capacity])
    builder.post(core.CumulativeTimeTable, starts, durations, demands, capacity)
    # Time-tabling would see a task that is too tall by itself only at one start after another.
    for duration, demand in zip(durations, demands):
        if builder.engine.bounds_of(demand)[1] > builder.engine.bounds_of(capacity)[0]:
            builder.at_least(builder.engine.at_least_literal(duration, 1), [(1, capacity), (-1, demand)], 0)


def _post_disjunctive(builder: Builder, starts: Sequence[View], durations: Sequence[View], is_strict: bool) -> None:
    """As a propagator, and as literals for the order of each two tasks."""
    _forbid_negative(builder, durations)
    tasks = [_ScheduledTask(s, d, builder.engine.bounds_of(d)[0] > 0) for s, d in zip(starts, durations)]
    is_large = len(tasks) > _MOST_ORDERED_TASKS
    if is_large:
        one = builder.constant(1)
        builder.post(core.CumulativeTimeTable, starts, durations, [one] * len(tasks), one)
    elif len(tasks) > 2:
        builder.post(core.DisjunctiveEdgeFinding, starts, durations)
    if not is_large or (is_strict and not all(task.takes_time for task in tasks)):
        for first, second in combinations(tasks, 2):
            if not (is_large and first.takes_time and second.takes_time):
                _keep_apart(builder, first, second, is_strict)


def _forbid_negative(builder: Builder, views: Sequence[View]) -> None:
    for view in views:
        builder.add_clause([builder.engine.at_least_literal(view, 0)])


def _keep_apart(builder: Builder, first: _ScheduledTask, second: _ScheduledTask, is_strict: bool) -> None:
    """The tasks fix every literal here, so a listing has no repeats."""
    gaps = [[(1, b.start), (-1, a.start), (-1, a.duration)] for a, b in ((first, second), (second, first))]
    if first.takes_time and second.takes_time and not builder.is_mapped:
        is_first = builder.engine.new_literal()
        builder.at_least(is_first, gaps[0], 0)
        builder.at_least(is_first ^ 1, gaps[1], 0)
        return
    idle = [] if is_strict else [builder.engine.at_least_literal(task.duration, 1) ^ 1 for task in (first, second)]
    builder.add_clause([*idle, *(builder.reaches(gap, 0) for gap in gaps)])


def _tour(problem: _LcgLowering, constraint: Circuit | Subcircuit) -> bool:
    """The propagator counts on the alldifferent that the normal form puts beside each of these."""
    builder, views = problem.builder, list(map(problem.view, constraint.args))
    for node, view in enumerate(views, 1):
        builder.confine(view, Domain.range(1, len(views)) - Domain.of([node] * isinstance(constraint, Circuit)))
    builder.post(core.SubcircuitScc, views)
    return True


def _inverse(problem: _LcgLowering, constraint: Inverse) -> bool:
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


def _table(problem: _LcgLowering, table: Table) -> bool:
    post_table(problem.builder, list(map(problem.view, table.args)), table.rows)
    return True


def _table_literal(problem: _LcgLowering, table: Table) -> int:
    builder, views = problem.builder, list(map(problem.view, table.args))
    return builder.any(builder.all(map(builder.engine.equals_literal, views, row)) for row in table.rows)


def lex_if(problem: _LcgLowering, lex: LexLessEqual, condition: int = TRUE, holds: bool = True) -> bool:
    left, right = (list(map(problem.view, side)) for side in lex.arguments)
    problem.builder.post(core.Lex, condition, *((left, right) if holds else (right, left)), not holds)
    return True


def _lex_literal(problem: _LcgLowering, lex: LexLessEqual) -> int:
    def constrain(literal: int) -> None:
        lex_if(problem, lex, literal, holds=True)
        lex_if(problem, lex, literal ^ 1, holds=False)

    parts: list[Part] = list(enumerate(map(problem.view, lex.args)))
    return problem.builder.defined_literal("lex", parts, constrain)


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
        builder.note(core.TableResidues(builder.engine, columns))

    parts: list[Part] = [(position, view) for position, (view, _) in enumerate(inputs)]
    tag = tuple(results), tuple(tuple(values) for _, values in inputs)
    return builder.defined_integer(tag, parts, min(results), max(results), constrain)


def post_table(builder: Builder, views: Sequence[View], rows: Sequence[Sequence[int]]) -> None:
    """No two rows are equal."""
    columns = [_column(builder, view, values) for view, values in zip(views, zip(*rows))]
    if rows and (len(views) == 2 or (not builder.is_mapped and len(rows) * len(views) <= _MOST_ENCODED_CELLS)):
        core.add_rows(builder.engine, columns)
    else:
        builder.note(core.TableResidues(builder.engine, columns))


def _constant_element(builder: Builder, expr: Element, index: View) -> View:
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


def _extreme(problem: _LcgLowering, expr: Abs | Min | Max) -> View:
    builder, args = problem.builder, list(map(problem.view, expr.args))

    def constrain(result: View) -> None:
        if isinstance(expr, Abs):
            builder.post(core.Absolute, args[0], result)
        elif isinstance(expr, Max):
            builder.post(core.Maximum, args, result)
        else:
            builder.post(core.Maximum, list(map(negated, args)), negated(result))

    return builder.defined_integer(type(expr).__name__, [(None, arg) for arg in args], expr.lo, expr.hi, constrain)


def _element(problem: _LcgLowering, expr: Element) -> View:
    builder, index, entries = problem.builder, problem.index_view(expr.args[0]), expr.args[1:]
    if not without_constants(entries):
        return _constant_element(builder, expr, index)
    views = list(map(problem.view, entries))
    parts: list[Part] = list(enumerate([index, *views]))
    return builder.defined_integer("element", parts, expr.lo, expr.hi, partial(_post_element, builder, index, views))


def _nvalue(problem: _LcgLowering, expr: NValue) -> list[int]:
    """A literal for each value that may be taken; or, if those are many, for each argument that is new."""
    builder, args, values = problem.builder, expr.args, all_values(expr.args)
    if values.size <= MOST_LISTED_VALUES:
        views = list(map(problem.view, args))
        return [builder.any(builder.engine.equals_literal(view, value) for view in views) for value in values]
    return [
        builder.all(problem.literal(relate(problem.pool, earlier, "!=", arg)) for earlier in args[:position])
        for position, arg in enumerate(args)
    ]


def beats_a_table(expr: Expr) -> bool:
    """Whether a free search does better with the function's propagator than with the table of its few values."""
    is_switched = isinstance(expr, Product) and any(arg.is_boolean for arg in expr.args)
    return is_switched or isinstance(expr, Element | Min | Max)


def _product(problem: _LcgLowering, expr: Product) -> View:
    return reduce(partial(_times, problem.builder), list(map(problem.view, expr.args)))


def _times(builder: Builder, left: View, right: View) -> View:
    corners = [a * b for a, b in product(*map(builder.engine.bounds_of, (left, right)))]
    lo = max(0, min(corners)) if left == right else min(corners)

    def constrain(result: View) -> None:
        for switch, factor in ((left, right), (right, left)):
            if builder.engine.bounds_of(switch) == (0, 1):
                is_on = builder.engine.at_least_literal(switch, 1)
                builder.post(core.ElementBounds, [is_on, is_on ^ 1], [factor, builder.constant(0)], result)
                return
        builder.post(core.ProductBounds, left, right, result)

    return builder.defined_integer("product", [(None, left), (None, right)], lo, max(corners), constrain)


def _quotient(builder: Builder, dividend: View, divisor: View) -> View:
    lo, hi = Div.bounds(builder.engine.bounds_of(dividend), builder.engine.bounds_of(divisor))
    constrain = partial(builder.post, core.Division, dividend, divisor)
    return builder.defined_integer("quotient", [(0, dividend), (1, divisor)], lo, hi, constrain)


def _division(problem: _LcgLowering, expr: Div) -> View:
    return _quotient(problem.builder, *map(problem.view, expr.args))


def _remainder(problem: _LcgLowering, expr: Mod) -> View:
    builder, (dividend, divisor) = problem.builder, map(problem.view, expr.args)

    def constrain(result: View) -> None:
        is_zero = builder.engine.equals_literal(divisor, 0)
        whole = _times(builder, _quotient(builder, dividend, divisor), divisor)
        builder.add_clause([is_zero ^ 1, builder.engine.equals_literal(result, 0)])
        for sign in (1, -1):
            builder.at_least(is_zero ^ 1, [(sign, whole), (sign, result), (-sign, dividend)], 0)

    return builder.defined_integer("remainder", [(0, dividend), (1, divisor)], expr.lo, expr.hi, constrain)


def _post_element(builder: Builder, index: View, entries: Sequence[View], result: View) -> None:
    engine = builder.engine
    places = _places(builder, index, len(entries))
    options = [(chosen, entry) for chosen, entry in zip(places, [*entries, builder.constant(0)]) if chosen != FALSE]
    literals, bounds = [chosen for chosen, _ in options], [engine.bounds_of(entry) for _, entry in options]
    if all(lo == hi for lo, hi in bounds):
        _choose(builder, literals, [lo for lo, _ in bounds], result)
        return
    builder.post(core.ElementBounds, literals, [entry for _, entry in options], result)
    # The propagator sees only bounds. For small entries, clauses pass single values on too.
    spans = [hi - lo + 1 for lo, hi in bounds]
    if sum(spans) <= _MOST_ELEMENT_CLAUSES and (builder.is_mapped or max(spans, default=0) <= _MOST_ENTRY_VALUES):
        for chosen, entry in options:
            core.add_following(engine, chosen, entry, result)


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
# Each gives the view of the result. Any other function is stated by its definition.
FUNCTIONS: Mapping[type[Expr], Callable[[Any, Any], View]] = {
    Abs: _extreme,
    Div: _division,
    Element: _element,
    Max: _extreme,
    Min: _extreme,
    Mod: _remainder,
    Product: _product,
}
# The functions that count some literals, with what gives those. They join any sum that the function is part of.
COUNTS: Mapping[type[Expr], Callable[[Any, Any], list[int]]] = {NValue: _nvalue}
