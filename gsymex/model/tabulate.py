"""The values of a normal expression under every assignment of its few variables."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from itertools import product
from operator import mul
from typing import Any

from gsymex.model import expr as x
from gsymex.model.operators import plain_meaning

_OPERATORS: dict[type[x.Expr], str] = {
    x.Product: "*",
    x.Div: "/",
    x.Mod: "%",
    x.Abs: "abs",
    x.Min: "min",
    x.Max: "max",
    x.NValue: "nvalue",
    x.Not: "!",
    x.And: "&&",
    x.In: "in",
}


def cell_count(variables: Sequence[x.Var]) -> int:
    return math.prod(var.domain.size for var in variables)


def cells(variables: Sequence[x.Var]) -> list[tuple[int, ...]]:
    """Every assignment of the variables, the last one changing fastest."""
    return list(product(*(var.domain for var in variables)))


def tabulate(expr: x.Expr, variables: Sequence[x.Var]) -> Sequence[int]:
    """The expression's value in each of the `cells` of variables that include its support."""
    rows = cells(variables)
    columns: dict[x.Expr, Sequence[int]] = dict(zip(variables, zip(*rows)))
    for node in x.reachable([expr]):
        if isinstance(node, x.Const):
            columns[node] = [node.lo] * len(rows)
        elif node not in columns:
            results = map(_function(node), zip(*(columns[arg] for arg in node.args)))
            columns[node] = [int(result or 0) for result in results]
    return columns[expr]


def _function(node: x.Expr) -> Callable[[Sequence[int]], int | None]:
    if isinstance(node, x.Sum):
        weights, constant = node.data
        return lambda values: sum(map(mul, weights, values), constant)
    if isinstance(node, x.Xor):
        return lambda values: sum(values) % 2
    if isinstance(node, x.Element):
        return lambda values: values[1 + values[0]] if 0 <= values[0] < len(values) - 1 else 0
    if isinstance(node, x.Relation):
        return node.evaluate
    return plain_meaning(_OPERATORS[type(node)], node.data)


def shape(expr: x.Expr, variables: Sequence[x.Var]) -> tuple[Any, ...]:
    """A key that is equal for expressions that differ only in which variables they apply to."""
    if isinstance(expr, x.Var):
        return variables.index(expr), expr.domain
    return type(expr), expr.data, tuple([shape(arg, variables) for arg in expr.args])


class Tabulator:
    """Tables over an expression's own support, computed once for each shape."""

    def __init__(self, most_cells: int) -> None:
        self._most_cells = most_cells
        self._tables: dict[Hashable, Sequence[int]] = {}

    def table(self, expr: x.Expr) -> Sequence[int]:
        """Empty if there are too many cells."""
        if cell_count(expr.support) > self._most_cells:
            return ()
        key = shape(expr, expr.support)
        if key not in self._tables:
            self._tables[key] = tabulate(expr, expr.support)
        return self._tables[key]
