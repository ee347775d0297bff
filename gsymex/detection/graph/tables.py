"""Restates small subexpressions by their tables of values, which no spelling can change."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from gsymex.detection.graph.parse_graph import ALL, ANY, NONE, GraphBuilder
from gsymex.model import expr as x
from gsymex.model.constraints.table import Table as TableConstraint
from gsymex.model.functions.base import Function
from gsymex.model.tabulate import cell_count, shape, tabulate
from gsymex.symmetry.points import Points

_MOST_CELLS = 4096
# Plain arithmetic on two variables is smaller as it stands, unless its table is tiny or nearly all one value.
_TINY_CELLS = 64
_SPARSE_CELLS_PER_VALUE = 4


class Table(NamedTuple):
    variables: tuple[x.Var, ...]
    # For each value of the function, its cells: the positions of the variables' values in their domains.
    levels: dict[int, list[tuple[int, ...]]]

    @staticmethod
    def of(variables: tuple[x.Var, ...], values: Sequence[int]) -> Table:
        levels: dict[int, list[tuple[int, ...]]] = {}
        for cell, value in zip(product(*(range(var.domain.size) for var in variables)), values):
            levels.setdefault(value, []).append(cell)
        return Table(variables, levels)

    def plus(self, other: Table, weight: int, other_weight: int) -> Table:
        """A weighted sum of two tables over the same variables."""
        value_of = {cell: weight * value for value, cells in self.levels.items() for cell in cells}
        for value, cells in other.levels.items():
            for cell in cells:
                value_of[cell] += other_weight * value
        return Table.of(self.variables, [value_of[cell] for cell in sorted(value_of)])


class Tables:
    def __init__(self, points: Points, builder: GraphBuilder) -> None:
        self._points = points
        self._builder = builder
        self._by_shape: dict[Hashable, Table | None] = {}
        self.table = cache(self._table)

    def _table(self, expr: x.Expr) -> Table | None:
        """The expression's table, if it is better restated so. Pure 0-1 logic has a normal form already."""
        variables = expr.support
        if all(var.is_boolean for var in variables) or not all(map(self._points.is_listed, variables)):
            return None
        if cell_count(variables) > _MOST_CELLS:
            return None
        key = shape(expr, variables)
        if key not in self._by_shape:
            self._builder.deadline.check()
            self._by_shape[key] = _worthwhile_table(expr)
        model = self._by_shape[key]
        return model and Table(variables, model.levels)

    def cell_points(self, table: Table, cells: Sequence[tuple[int, ...]]) -> list[list[int]]:
        firsts = [self._points.of[var].start for var in table.variables]
        return [[first + position for first, position in zip(firsts, cell)] for cell in cells]

    def cell_vertices(self, table: Table, cells: Sequence[tuple[int, ...]]) -> list[int]:
        return [self._builder.join(ALL, points) for points in self.cell_points(table, cells)]

    def event(self, table: Table, value: int) -> int:
        """The vertex for the function having this value."""
        cells = table.levels.get(value, [])
        if 2 * len(cells) <= cell_count(table.variables):
            return self._builder.join(ANY, self.cell_vertices(table, cells))
        others = [cell for level, cells in table.levels.items() if level != value for cell in cells]
        return self._builder.vertex(NONE, self.cell_vertices(table, others))


def _worthwhile_table(expr: x.Expr) -> Table | None:
    variables = expr.support
    is_irregular = any(map(_is_irregular, x.reachable([expr])))
    if len(variables) == 1 or is_irregular or (len(variables) == 2 and cell_count(variables) <= _TINY_CELLS):
        return Table.of(variables, tabulate(expr, variables))
    if len(variables) == 2 and expr.is_boolean:
        values = tabulate(expr, variables)
        rarer = min(sum(values), len(values) - sum(values))
        if rarer <= _SPARSE_CELLS_PER_VALUE * sum(var.domain.size for var in variables):
            return Table.of(variables, values)
    return None


def _is_irregular(node: x.Expr) -> bool:
    return node.is_irregular if isinstance(node, Function) else isinstance(node, TableConstraint)
