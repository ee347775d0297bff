"""The vertex of the parse graph for each expression.

Wherever an expression could be read in two directions, the graph holds a direction chosen by its numbers alone, or
both. That is what lets a phase shift or a reflection show as an automorphism.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cache, lru_cache
from itertools import product, starmap
from operator import itemgetter

from gsymex.detection import tuning
from gsymex.detection.graph.fast_paths import BooleanVertices
from gsymex.detection.graph.global_constraints import GlobalVertices, WideTables
from gsymex.detection.graph.parse_graph import ALL, ANY, NONE, Colour, GraphBuilder
from gsymex.detection.graph.tables_and_sums import Monomial, Part, SplitSum, ValueTable, ValueTables, split, step_of
from gsymex.model import expr as x
from gsymex.model import shapes
from gsymex.model.constraints.base import Global
from gsymex.model.domain import Domain
from gsymex.model.functions.base import Function
from gsymex.model.functions.element import Element
from gsymex.model.labels_and_amounts import is_equation
from gsymex.model.linear import Linear
from gsymex.symmetry.points import Points

# The colour of a product of different factors.
_PRODUCT = ("product", 1)
_WEIGHT = itemgetter(1)


@cache
def _signs(powers: tuple[int, ...], up: bool) -> tuple[bool, list[tuple[int, ...]]]:
    """Whether negating a factor can change a product's sign, and the signs of the factors that give the wanted one."""
    has_sign = any(power % 2 for power in powers)
    ways = product((1, -1), repeat=len(powers))
    return has_sign, [signs for signs in ways if not has_sign or (math.prod(map(pow, signs, powers)) > 0) == up]


@lru_cache(maxsize=256)
def _readings(
    values: Domain, lo: int, hi: int, least: int, most: int, scale: int, step: int
) -> bool | list[tuple[bool, Colour]]:
    """The truth of a sum's being among the values, if that is settled; else each way to count it, up or down."""
    span = (most - least) // step
    # A set that reaches a bound of the sum is an inequality, however tight the bound was.
    scaled = Domain((least if a <= lo else a * scale, most if b >= hi else b * scale) for a, b in values.intervals)
    upward = scaled.preimage(step, least) & Domain.range(0, span)
    downward = upward.preimage(-1, span)
    if upward.size in (0, span + 1):
        return bool(upward)
    return [
        (up, ("in", chosen.intervals))
        for up, chosen, other in ((True, upward, downward), (False, downward, upward))
        if chosen.intervals <= other.intervals
    ]


class ExpressionVertices:
    """Builds each expression's vertex once: as an event, as an event for each value, or as a number."""

    def __init__(self, points: Points, builder: GraphBuilder, with_cells: bool) -> None:
        self._with_cells = with_cells
        self._points = points
        self._builder = builder
        self._constant_lists: dict[Hashable, int] = {}
        self._entry_lists: dict[tuple[int | None, ...], int] = {}
        self.bits = BooleanVertices(points, builder)
        self._entries = cache(self._uncached_entries)
        self.tables = ValueTables(points, builder)
        self.shapes = GlobalVertices(self, builder, WideTables(points, builder))
        self.event = cache(self._event)
        self.cases = cache(self._cases)
        self.equals = cache(self._equals)
        self.value = cache(self._value)
        self._number = cache(self._uncached_number)

    def _event(self, expr: x.Expr, holds: bool) -> int:
        """The vertex that is 1 when a truth value holds, or when it does not."""
        builder = self._builder
        if (plain := self.bits.event(expr, holds)) >= 0:
            return plain
        if type(expr) is x.Not:
            return self.event(expr.args[0], not holds)
        if type(expr) is x.In and (count := self._count(expr, holds)) >= 0:
            return count
        if type(expr) is x.Const:
            return builder.vertex(ALL if expr.lo == holds else ANY)
        if table := self.tables.table(expr):
            return self.tables.event(table, int(holds))
        if isinstance(expr, x.And):
            return builder.join(ALL if holds else ANY, [self.event(arg, holds) for arg in expr.args])
        if isinstance(expr, x.Xor):
            return self._parity(expr.args, holds)
        if isinstance(expr, x.In):
            return self._membership(expr, holds)
        if isinstance(expr, Global):
            return self.shapes.event(expr, holds)
        if isinstance(expr, x.Sum):
            return self._member(Linear([(expr, 1)]), Domain.of([int(holds)]))
        if cases := self._element_cases(expr):
            return cases.get(int(holds), builder.vertex(ANY))
        return self._function(expr, holds)

    def _parity(self, args: Sequence[x.Expr], odd: bool) -> int:
        if len(args) > tuning.MOST_LISTED_PARITY:
            return self._builder.weighted(("parity", odd), Counter(self.event(arg, True) for arg in args))
        patterns = (signs for signs in product((False, True), repeat=len(args)) if sum(signs) % 2 == odd)
        return self._builder.join(ANY, (self._builder.join(ALL, map(self.event, args, signs)) for signs in patterns))

    def _membership(self, expr: x.In, holds: bool) -> int:
        subject = expr.args[0]
        values = expr.data if holds else x.possible_values(subject) - expr.data
        if equation := self.equation(expr):
            matches, means_equal = equation
            cells = (self._builder.join(ALL, match) for match in matches)
            return self._builder.join(ANY, cells) if holds == means_equal else self._builder.vertex(NONE, cells)
        if cases := self.cases(subject):
            return self._builder.join(ANY, (vertex for value, vertex in cases.items() if value in values))
        return self._member(Linear([(subject, 1)]), values)

    def equation(self, expr: x.In) -> tuple[list[tuple[int, int]], bool] | None:
        """For == or != between two sides with cases: the pairs of cases that make them equal, and which it is."""
        subject = expr.args[0]
        if not isinstance(subject, x.Sum) or len(subject.args) != 2 or not is_equation(expr):
            return None
        left, right = map(self.cases, subject.args)
        if not left or not right:
            return None
        means_equal = expr.data.size == 1
        target = (expr.data if means_equal else x.possible_values(subject) - expr.data).lo - subject.constant
        left_weight, right_weight = subject.data[0]
        needed = {target - right_weight * value: vertex for value, vertex in right.items()}
        return [(v, needed[left_weight * k]) for k, v in left.items() if left_weight * k in needed], means_equal

    def _equals(self, expr: x.Expr, value: int) -> int:
        if cases := self.cases(expr):
            return cases[value] if value in cases else self._builder.vertex(ANY)
        return self._member(Linear([(expr, 1)]), Domain.of([value]))

    def _cases(self, expr: x.Expr) -> dict[int, int] | None:
        """For each value of an expression, the event that it takes it. None if it is better seen as a number."""
        if isinstance(expr, x.Const):
            return {expr.lo: self._builder.vertex(ALL)}
        if expr.is_boolean:
            return {value: self.event(expr, bool(value)) for value in (0, 1)}
        if table := self.tables.table(expr):
            return {value: self.tables.event(table, value) for value in table.levels}
        if isinstance(expr, x.Sum) and len(expr.args) == 1 and (inner := self.cases(expr.args[0])):
            return {expr.data[0][0] * value + expr.constant: vertex for value, vertex in inner.items()}
        return self._element_cases(expr)

    def _choices(self, expr: x.Expr) -> list[tuple[int, x.Expr]]:
        """For a look-up whose index has cases: each case, and the entry that it picks."""
        index_cases = None
        if isinstance(expr, Element):
            index_cases = self.cases(expr.args[0]) or self._cell_cases(expr.args[0])
        args, zero = expr.args, self._points.model.pool.false
        return [(vertex, args[k + 1] if 0 <= k < len(args) - 1 else zero) for k, vertex in (index_cases or {}).items()]

    def _cell_cases(self, index: x.Expr) -> dict[int, int] | None:
        """For the index into an array of several axes, which is a sum of one index for each."""
        if not self._with_cells or not isinstance(index, x.Sum) or index.hi - index.lo >= tuning.MOST_LOOK_UP_CASES:
            return None
        cells: dict[int, tuple[int, ...]] = {index.constant: ()}
        for arg, weight in index.terms:
            cases, count = self.cases(arg) or {}, len(cells)
            cells = {at + weight * v: (*cell, vertex) for at, cell in cells.items() for v, vertex in cases.items()}
            if len(cells) < count * len(cases):
                return None
        return {at: self._builder.join(ALL, cell) for at, cell in cells.items()}

    def _element_cases(self, expr: x.Expr) -> dict[int, int] | None:
        ways: dict[int, list[int]] = {}
        choices = self._choices(expr)
        if sum(x.possible_values(entry).size for _, entry in choices) > tuning.MOST_LOOK_UP_CASES:
            return None
        for chosen, entry in choices:
            entry_cases = self.cases(entry)
            if not entry_cases:
                return None
            for value, vertex in entry_cases.items():
                way = chosen if isinstance(entry, x.Const) else self._builder.join(ALL, (chosen, vertex))
                ways.setdefault(value, []).append(way)
        return {value: self._builder.join(ANY, vertices) for value, vertices in ways.items()} or None

    def _member(self, linear: Linear, values: Domain) -> int:
        parts = split(linear, self.tables)
        step = math.gcd(*map(_WEIGHT, parts.terms)) or 1
        readings = _readings(values, *linear.bounds(), parts.least, parts.most, parts.scale, step)
        if isinstance(readings, bool):
            return self._builder.vertex(ALL if readings else ANY)
        vertices = [self._builder.weighted(colour, self._weights(parts, up, step)) for up, colour in readings]
        return self._builder.join(ANY, vertices)

    def _count(self, expr: x.In, holds: bool) -> int:
        """A short way to `_membership` for the commonest sums; -1 for others."""
        total, builder = expr.args[0], self._builder
        if type(total) is not x.Sum or len(total.args) < tuning.LEAST_TERMS_COUNTED_AT_ONCE:
            return -1
        points = self.bits.counted_points(total)
        if points is None:
            return -1
        values = expr.data if holds else expr.data.complement(total.lo, total.hi)
        readings = _readings(values, total.lo, total.hi, total.lo, total.hi, 1, 1)
        if isinstance(readings, bool):
            return -1
        vertices = [
            builder.vertex((*colour, 1), builder.pairs(ALL if up else ANY, points, up)) for up, colour in readings
        ]
        return builder.join(ANY, vertices)

    def _weights(self, parts: SplitSum, up: bool, step: int) -> dict[int, int]:
        return self.bits.weights(parts.terms, up, step, self._counted)

    def _value(self, expr: x.Expr, factor: int = 1, offset: int = 0) -> int:
        if type(expr) is x.Var and expr.is_boolean and abs(factor) > 1:
            least = min(offset, offset + factor)
            return self._builder.vertex(("sum", least, 1, abs(factor)), (self.bits.event(expr, factor > 0),))
        return self.affine(Linear([(expr, factor)], offset))

    def affine(self, linear: Linear) -> int:
        """The vertex with the value of a sum."""
        parts = split(linear, self.tables)
        step = math.gcd(parts.scale, parts.least, *map(_WEIGHT, parts.terms))
        weights = self._weights(parts, True, step)
        if parts.least == 0 and parts.scale == step and list(weights.values()) == [1]:
            return next(iter(weights))
        return self._builder.weighted(("sum", parts.least // step, parts.scale // step), weights)

    def _counted(self, part: Part, up: bool) -> int:
        """The vertex for how far a part is above its least value, or below its greatest."""
        if isinstance(part, x.Expr):
            return self.event(part, up) if part.is_boolean else self._number(part, up)
        return self._monomial(part, up) if isinstance(part, Monomial) else self._tabulated(part, up)

    def _tabulated(self, table: ValueTable, up: bool) -> int:
        least, most, step = min(table.levels), max(table.levels), step_of(table)
        if len(table.levels) == 2:
            return self.tables.event(table, most if up else least)
        distances = {value: (value - least if up else most - value) // step for value in table.levels}
        weights = {
            vertex: distances[value]
            for value, cells in table.levels.items()
            if distances[value]
            for vertex in self.tables.cell_vertices(table, cells)
        }
        return self._builder.weighted(("sum", 0, 1), weights)

    def _monomial(self, monomial: Monomial, up: bool) -> int:
        """The product hangs from one vertex in every way of negating its factors that gives the same sign."""
        if pair := monomial.bits:
            (first, second), sign, add = pair, 1 if up else -1, self._builder.vertex
            rising = add(_PRODUCT, (self.value(first, 2, -1), self.value(second, 2 * sign, -sign)))
            falling = add(_PRODUCT, (self.value(first, -2, 1), self.value(second, -2 * sign, sign)))
            return add(("monomial", 1, True), (rising, falling))
        powers = {factor: monomial.factors.count(factor) for factor in monomial.factors}
        has_sign, spellings = _signs(tuple(powers.values()), up)
        readings = []
        for signs in spellings:
            factors: dict[int, int] = {}
            for (factor, power), sign in zip(powers.items(), signs):
                vertex = self.value(factor, 2 * sign, -sign * (factor.lo + factor.hi))
                factors[vertex] = factors.get(vertex, 0) + power
            readings.append(self._builder.weighted(("product",), factors))
        return self._builder.vertex(("monomial", monomial.reach, up or has_sign), readings)

    def _uncached_number(self, expr: x.Expr, up: bool) -> int:
        if isinstance(expr, x.Var):
            return self._points.of[expr][not up]
        return self._function(expr, up)

    def _uncached_entries(self, entries: tuple[x.Expr, ...]) -> int:
        """A number for which of them are constants. Those cannot move, so an array of thousands needs no vertices."""
        constants = tuple([entry.lo if isinstance(entry, x.Const) else None for entry in entries])
        return self._entry_lists.setdefault(constants, len(self._entry_lists))

    def _function(self, expr: x.Expr, up: bool) -> int:
        if not isinstance(expr, Function):
            raise NotImplementedError(f"{type(expr).__name__} has no vertex")
        builder, shape = self._builder, expr.shape()
        sign, origin = (1, expr.lo) if up else (-1, -expr.hi)

        def counted(arg: x.Expr, factor: int = 1) -> int:
            return self.value(arg, sign * factor, -origin)

        if isinstance(shape, shapes.Extremum):
            return builder.join(("max" if shape.is_greatest == up else "min",), starmap(counted, shape.terms))
        if choices := self._choices(expr):
            options = ((builder.vertex(("when",), [chosen]), counted(entry)) for chosen, entry in choices)
            return builder.vertex(("choice",), [builder.vertex(("option",), option) for option in options])
        if isinstance(shape, shapes.DistinctCount):
            value = self.shapes.distinct_values(shape.exprs)
        elif isinstance(shape, shapes.Factors):
            value = builder.weighted(("product",), Counter(map(self.value, shape.exprs)))
        elif isinstance(shape, shapes.Operands):
            first = shape.exprs[0]
            constants = expr.data, first.lo if isinstance(first, x.Const) else None, self._entries(shape.exprs[1:])
            number = self._constant_lists.setdefault(constants, len(self._constant_lists))
            args = [self.value(arg) for arg in x.without_constants(shape.exprs)]
            value = builder.vertex((type(expr).__name__.lower(), number), builder.in_order(args))
        else:
            value = builder.vertex(("function", expr.name), [self.shapes.vertex(shape)])
        return builder.weighted(("sum", -origin, 1), {value: sign})
