"""The parse graph's vertices for global constraints, which follow from the shape that each states."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from functools import cache
from itertools import chain, groupby, permutations, product
from typing import Protocol, TypeAlias

from gsymex.detection import tuning
from gsymex.detection.graph.parse_graph import ALL, ANY, NONE, NOT_ALL, GraphBuilder
from gsymex.model import shapes
from gsymex.model.constraints.base import Global
from gsymex.model.expr import Const, Expr, Var
from gsymex.model.linear import Linear
from gsymex.symmetry.points import Points

_Rows: TypeAlias = tuple[tuple[int, ...], ...]
# A column, and the end from which its values are counted: 0 for the low one, 1 for the high one.
_Column: TypeAlias = tuple[int, int]


class WideTables:
    """Builds the vertices for long tables over variables that have only their ends as points.

    Such a variable moves as a whole, so a symmetry can only reorder and reflect the columns. The rows then go into a
    colour, once for each way of reading the columns that their contents leave open, and need no vertices.
    """

    def __init__(self, points: Points, builder: GraphBuilder) -> None:
        self._points = points
        self._builder = builder
        self._numbers: dict[Hashable, int] = {}
        self._readings = cache(self._uncached_readings)

    def wide_columns(self, exprs: Sequence[Expr]) -> dict[int, Var]:
        return {at: e for at, e in enumerate(exprs) if isinstance(e, Var) and not self._points.is_listed(e)}

    def vertex(self, variables: Sequence[Var], rows: _Rows) -> int | None:
        """The event that the variables equal one of the rows. None if they are few, or can be read in many ways."""
        if len(rows) < tuning.LEAST_ROWS_OF_WIDE_TABLE:
            return None
        builder, ends = self._builder, [self._points.of[var] for var in variables]
        readings = [
            builder.vertex(("rows", number), builder.in_order(ends[column][end] for column, end in columns))
            for number, columns in self._readings(tuple((var.lo, var.hi) for var in variables), rows)
        ]
        return builder.join(ANY, readings) if readings else None

    def _uncached_readings(self, bounds: Sequence[tuple[int, int]], rows: _Rows) -> list[tuple[int, Sequence[_Column]]]:
        distances: dict[_Column, list[int]] = {}
        contents, ends = [], []
        for column, (values, (lo, hi)) in enumerate(zip(zip(*rows), bounds)):
            self._builder.deadline.check()
            distances[column, 0] = [value - lo for value in values]
            distances[column, 1] = [hi - value for value in values]
            views = [sorted(distances[column, end]) for end in (0, 1)]
            contents.append(min(views))
            ends.append([(column, end) for end in (0, 1) if views[end] == contents[-1]])
        by_contents = sorted(range(len(bounds)), key=contents.__getitem__)
        ties = [list(columns) for _, columns in groupby(by_contents, contents.__getitem__)]
        if (
            math.prod(map(len, ends)) * math.prod(math.factorial(len(tie)) for tie in ties)
            > tuning.MOST_READINGS_OF_WIDE_TABLE
        ):
            return []
        orders = map(chain.from_iterable, product(*map(permutations, ties)))
        readings = (columns for order in orders for columns in product(*(ends[column] for column in order)))
        return [(self._number([distances[column] for column in columns]), columns) for columns in readings]

    def _number(self, columns: Sequence[list[int]]) -> int:
        """Equal just for equal sets of rows. A row is packed into one integer to save memory."""
        self._builder.deadline.check()
        ranges = tuple((min(column), max(column)) for column in columns)
        codes = [0] * len(columns[0])
        for column, (least, most) in zip(columns, ranges):
            radix = most - least + 1
            codes = [code * radix + digit for code, digit in zip(codes, column)]
        return self._numbers.setdefault((ranges, tuple(sorted(codes))), len(self._numbers))


class ArgumentVertices(Protocol):
    """Gives the vertices of a global constraint's arguments."""

    def cases(self, expr: Expr, /) -> dict[int, int] | None: ...
    def equals(self, expr: Expr, value: int, /) -> int: ...
    def affine(self, linear: Linear) -> int: ...


class GlobalVertices:
    """Builds the vertices for a global constraint from its shape."""

    def __init__(self, expressions: ArgumentVertices, builder: GraphBuilder, wide_tables: WideTables) -> None:
        self._wide_tables = wide_tables
        self._expressions = expressions
        self._builder = builder
        self._made: dict[shapes.Shape, int] = {}
        # Many constraints may share one long table.
        self._grouped = cache(_grouped)

    def required(self, constraint: Global) -> list[int]:
        """The roots for a constraint that must hold."""
        shape = constraint.shape()
        if isinstance(shape, shapes.Distinct):
            return self._distinct(shape.exprs)
        return [self._event(constraint, shape, True)]

    def event(self, constraint: Global, holds: bool) -> int:
        return self._event(constraint, constraint.shape(), holds)

    def _event(self, constraint: Global, shape: shapes.Shape, holds: bool) -> int:
        if isinstance(shape, shapes.Distinct | shapes.InTable):
            return self._truth(shape, holds)
        return self._builder.vertex((constraint.name, holds), [self.vertex(shape)])

    def _truth(self, shape: shapes.Distinct | shapes.InTable, holds: bool) -> int:
        builder = self._builder
        if isinstance(shape, shapes.Distinct):
            parts = self._distinct(shape.exprs)
            return builder.join(ALL, parts) if holds else builder.vertex(NOT_ALL, parts)
        rows = self._rows(shape)
        return builder.join(ANY, rows) if holds else builder.vertex(NONE, rows)

    def _rows(self, shape: shapes.InTable) -> Iterator[int]:
        """Events of which one holds just when a row does. Rows that differ only in wide columns may share one."""
        builder, equals = self._builder, self._expressions.equals
        wide = self._wide_tables.wide_columns(shape.exprs)
        if not wide or not shape.rows:
            yield from (builder.join(ALL, map(equals, shape.exprs, row)) for row in shape.rows)
            return
        narrow = {at: expr for at, expr in enumerate(shape.exprs) if at not in wide}
        variables = list(wide.values())
        for start, rows in self._grouped(tuple(shape.rows), tuple(narrow), tuple(wide)).items():
            events = list(map(equals, narrow.values(), start))
            whole = self._wide_tables.vertex(variables, rows)
            endings = (map(equals, variables, row) for row in rows) if whole is None else [[whole]]
            yield from (builder.join(ALL, [*events, *ending]) for ending in endings)

    def vertex(self, shape: shapes.Shape) -> int:
        """The vertex of a shape. Parts come first, without recursion: that of a `regular` is as deep as it is long."""
        made, stack = self._made, [shape]
        while stack:
            top = stack[-1]
            parts = top.parts if isinstance(top, shapes.Row | shapes.Bag) and top not in made else ()
            if unmade := [part for part in parts if part not in made]:
                stack += unmade
            elif stack.pop() not in made:
                made[top] = self._new_vertex(top)
        return made[shape]

    def _new_vertex(self, shape: shapes.Shape) -> int:
        builder = self._builder
        if isinstance(shape, shapes.Takes):
            return self._expressions.equals(shape.expr, shape.value)
        if isinstance(shape, shapes.Row):
            return builder.vertex(("row",), builder.in_order([self._made[part] for part in shape.parts]))
        if isinstance(shape, shapes.Bag):
            return builder.weighted(("bag",), Counter([self._made[part] for part in shape.parts]))
        if isinstance(shape, int):
            return self._expressions.affine(Linear((), shape))
        if isinstance(shape, Expr | Linear):
            return self._expressions.affine(shape if isinstance(shape, Linear) else Linear([(shape, 1)]))
        if isinstance(shape, shapes.Labels):
            return self._labels(shape)
        if isinstance(shape, shapes.Successors):
            return self._successors(shape.exprs)
        if isinstance(shape, shapes.Distinct | shapes.InTable):
            return self._truth(shape, True)
        raise NotImplementedError(f"the shape {type(shape).__name__} has no vertex")

    def _takers(self, exprs: Sequence[Expr], weights: Sequence[int] | None = None) -> dict[int, Counter[int]] | None:
        """For each value, the events of the expressions taking it; None if one is better seen as a number."""
        takers: dict[int, Counter[int]] = {}
        for position, expr in enumerate(exprs):
            cases = self._expressions.cases(expr)
            if not cases:
                return None
            for value, event in cases.items():
                if weights:
                    event = self._builder.vertex(("weighing", weights[position]), [event])
                takers.setdefault(value, Counter())[event] += 1
        return takers

    def _labels(self, shape: shapes.Labels) -> int:
        builder = self._builder
        takers = self._takers(shape.exprs, shape.weights)
        if takers is None:
            return self._in_both_directions("labels", shape.exprs, shape.weights, shape.ignored)
        counted = (builder.weighted(("takers",), events) for value, events in takers.items() if value != shape.ignored)
        return builder.weighted(("bag",), Counter(counted))

    def _distinct(self, exprs: Sequence[Expr]) -> list[int]:
        """Events that all hold just when the expressions differ."""
        takers = self._takers(exprs)
        if takers is None:
            return [self._in_both_directions("alldifferent", exprs)]
        if len(takers) == len(exprs):
            # A permutation takes every value once, as a variable takes one value. The two can then trade places.
            return [self.exactly_one(events) for events in takers.values()]
        return [
            self._builder.vertex(NOT_ALL, events)
            if events.total() == 2
            else self._builder.weighted(("in", ((0, 1),)), events)
            for events in takers.values()
            if events.total() > 1
        ]

    def exactly_one(self, events: Counter[int]) -> int:
        return self._builder.weighted(("in", ((1, 1),)), events)

    def distinct_values(self, exprs: Sequence[Expr]) -> int:
        """The vertex for their number."""
        builder = self._builder
        takers = self._takers(exprs)
        if takers is None:
            return self._in_both_directions("nvalue", exprs)
        return builder.weighted(("sum", 0, 1), Counter(builder.join(ANY, events) for events in takers.values()))

    def _in_both_directions(
        self, kind: str, exprs: Sequence[Expr], weights: Sequence[int] | None = None, ignored: int | None = None
    ) -> int:
        """A function of a multiset that does not change when all members are shifted or negated together."""
        builder, readings = self._builder, []
        for sign, origin in ((1, min(expr.lo for expr in exprs)), (-1, -max(expr.hi for expr in exprs))):
            members = [self._expressions.affine(Linear([(expr, sign)], -origin)) for expr in exprs]
            if weights:
                members = [builder.vertex(("weighing", weight), [member]) for member, weight in zip(members, weights)]
            colour = (kind,) if ignored is None else (f"{kind} but", sign * ignored - origin)
            readings.append(builder.weighted(colour, Counter(members)))
        return builder.join(("max",), readings)

    def _successors(self, exprs: Sequence[Expr]) -> int:
        """A node is the arcs that leave it and those that enter it, so a map of the nodes keeps the arcs' ends."""
        builder = self._builder
        cases = [self._expressions.cases(expr) for expr in exprs]
        if not all(cases):
            return self.vertex(shapes.Row(exprs))
        arcs = {(i, j - 1): event for i, events in enumerate(cases) for j, event in (events or {}).items()}
        arcs |= self._fixed_arcs(exprs, arcs)
        uses = Counter(arcs.values())
        leaving: list[list[int]] = [[] for _ in exprs]
        entering: list[list[int]] = [[] for _ in exprs]
        for (tail, head), event in arcs.items():
            if 0 <= head < len(exprs):
                # An event that could stand for two arcs does not tell the ends, so those are pinned.
                arc = builder.vertex(("arc", tail, head), [event]) if uses[event] > 1 else event
                leaving[tail].append(arc)
                entering[head].append(arc)
        sides = [[builder.vertex(("arcs",), node) for node in side] for side in (leaving, entering)]
        readings = (
            builder.weighted(
                ("nodes",), Counter(builder.vertex(("node",), builder.in_order(ends)) for ends in zip(*way))
            )
            for way in (sides, sides[::-1])
        )
        return builder.vertex(("successors",), readings)

    def _fixed_arcs(self, exprs: Sequence[Expr], arcs: dict[tuple[int, int], int]) -> dict[tuple[int, int], int]:
        """An arc that is always taken has no point, so it is known by the open arcs before it and after it."""
        fixed = {tail: expr.lo - 1 for tail, expr in enumerate(exprs) if isinstance(expr, Const)}
        leaving: dict[int, list[int]] = {}
        entering: dict[int, list[int]] = {}
        for (tail, head), event in arcs.items() if fixed else ():
            if tail not in fixed:
                leaving.setdefault(tail, []).append(event)
                entering.setdefault(head, []).append(event)
        vertex = self._builder.vertex
        sides = {(tail, head): (entering.get(tail, []), leaving.get(head, [])) for tail, head in fixed.items()}
        return {arc: vertex(("fixed arc",), [vertex(("arcs",), side) for side in both]) for arc, both in sides.items()}


def _grouped(
    rows: Sequence[Sequence[int]], narrow: Sequence[int], wide: Sequence[int]
) -> dict[tuple[int, ...], tuple[tuple[int, ...], ...]]:
    """For the values of the narrow columns, those of the wide ones that go with them."""
    columns = list(zip(*rows))
    starts = zip(*(columns[at] for at in narrow)) if narrow else [()] * len(rows)
    rests: dict[tuple[int, ...], list[tuple[int, ...]]] = {}
    for start, rest in zip(starts, zip(*(columns[at] for at in wide))):
        rests.setdefault(start, []).append(rest)
    return {start: tuple(endings) for start, endings in rests.items()}
