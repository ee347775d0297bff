"""Long tables over variables that have only their ends as points.

Such a variable moves as a whole, so a symmetry can only reorder and reflect the columns. The rows then go into a
colour, once for each way of reading the columns that their contents leave open, and need no vertices.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from functools import cache
from itertools import chain, groupby, permutations, product
from typing import TypeAlias

from gsymex.detection.graph.parse_graph import ANY, GraphBuilder
from gsymex.model.expr import Expr, Var
from gsymex.symmetry.points import Points

_LEAST_ROWS = 64
_MOST_READINGS = 48

_Rows: TypeAlias = tuple[tuple[int, ...], ...]
# A column, and the end from which its values are counted: 0 for the low one, 1 for the high one.
_Column: TypeAlias = tuple[int, int]


class WideTables:
    def __init__(self, points: Points, builder: GraphBuilder) -> None:
        self._points = points
        self._builder = builder
        self._numbers: dict[Hashable, int] = {}
        self._readings = cache(self._uncached_readings)

    def wide_columns(self, exprs: Sequence[Expr]) -> dict[int, Var]:
        return {at: e for at, e in enumerate(exprs) if isinstance(e, Var) and not self._points.is_listed(e)}

    def vertex(self, variables: Sequence[Var], rows: _Rows) -> int | None:
        """The event that the variables equal one of the rows. None if they are few, or can be read in many ways."""
        if len(rows) < _LEAST_ROWS:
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
        if math.prod(map(len, ends)) * math.prod(math.factorial(len(tie)) for tie in ties) > _MOST_READINGS:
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
