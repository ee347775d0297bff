"""Functions of a few listed variables, by their values."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from itertools import product
from typing import NamedTuple, TypeAlias

from gsymex.model import expr as x
from gsymex.model.constraints.base import Global
from gsymex.model.functions.base import Function
from gsymex.model.shapes import InTable
from gsymex.model.tabulate import cell_count, shape, tabulate
from gsymex.symmetry.points import Points

# For each variable, the position of its value in its domain.
Cell: TypeAlias = tuple[int, ...]

_MOST_CELLS = 4096
_MOST_CELLS_OF_ARITHMETIC = 64
_MOST_EXCEPTIONS_PER_VALUE = 4


class Grid(NamedTuple):
    variables: tuple[x.Var, ...]
    values: Sequence[int]
    cells_with: dict[int, list[Cell]]

    def cells_without(self, value: int) -> list[Cell]:
        return [cell for other, cells in self.cells_with.items() if other != value for cell in cells]


def grid_of(variables: tuple[x.Var, ...], values: Sequence[int]) -> Grid:
    cells_with: dict[int, list[Cell]] = {value: [] for value in values}
    for value, cell in zip(values, product(*[range(var.domain.size) for var in variables]), strict=True):
        cells_with[value].append(cell)
    return Grid(variables, values, cells_with)


def weighted_sum(terms: Sequence[tuple[Grid, int]]) -> Grid:
    """Of grids over the same variables."""
    columns = [[weight * value for value in grid.values] for grid, weight in terms]
    return grid_of(terms[0][0].variables, list(map(sum, zip(*columns))))


class Grids:
    def __init__(self, points: Points) -> None:
        self._points = points
        self._known: dict[x.Expr, Grid | None] = {}
        self._of_shape: dict[Hashable, Grid | None] = {}

    def of(self, expr: x.Expr) -> Grid | None:
        """None for logic on 0-1 variables, and for arithmetic that a grid would only make larger."""
        if expr in self._known:
            return self._known[expr]
        grid, variables = None, expr.support
        if self._is_small(variables):
            key = shape(expr, variables)
            if key not in self._of_shape:
                self._of_shape[key] = _tabulated(expr)
            if alike := self._of_shape[key]:
                grid = Grid(variables, alike.values, alike.cells_with)
        self._known[expr] = grid
        return grid

    def _is_small(self, variables: Iterable[x.Var]) -> bool:
        count, is_logic = 1, True
        for var in variables:
            size = len(self._points.of[var])
            if size != var.domain.size:
                return False
            count *= size
            is_logic = is_logic and var.is_boolean
        return count <= _MOST_CELLS and not is_logic

    def first_points(self, grid: Grid) -> list[int]:
        return [self._points.of[var].start for var in grid.variables]


def _tabulated(expr: x.Expr) -> Grid | None:
    variables = expr.support
    is_pair = len(variables) == 2
    is_tiny = len(variables) == 1 or (is_pair and cell_count(variables) <= _MOST_CELLS_OF_ARITHMETIC)
    if is_tiny or any(map(_looks_up, x.reachable([expr]))):
        return grid_of(variables, tabulate(expr, variables))
    if is_pair and expr.is_boolean:
        values = tabulate(expr, variables)
        exceptions = min(values.count(0), values.count(1))
        if exceptions <= _MOST_EXCEPTIONS_PER_VALUE * (variables[0].domain.size + variables[1].domain.size):
            return grid_of(variables, values)
    return None


def _looks_up(expr: x.Expr) -> bool:
    if isinstance(expr, Global):
        return isinstance(expr.shape(), InTable)
    return isinstance(expr, Function) and expr.is_irregular
