"""The values of a normal expression under every assignment of its few variables."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from itertools import chain, repeat
from operator import add, mul, sub, xor
from typing import Any

from gsymex.model import expr as x
from gsymex.model.signature import Application

_NEGATION = bytes.maketrans(b"\0\1", b"\1\0")


def cell_count(variables: Sequence[x.Var]) -> int:
    return math.prod([var.domain.size for var in variables])


def tabulate(expr: x.Expr, variables: Sequence[x.Var]) -> Sequence[int]:
    """The expression's value in each assignment of variables that include its support, the last changing fastest."""
    count = run = cell_count(variables)
    columns: dict[x.Expr, Sequence[int]] = {}
    for var in variables:
        rounds, run = count // run, run // var.domain.size
        values = var.domain if run == 1 else chain.from_iterable([[value] * run for value in var.domain])
        columns[var] = list(values) * rounds
    for node in x.reachable([expr]):
        if type(node) is x.Const:
            columns[node] = [node.lo] * count
        elif node not in columns:
            columns[node] = _column(node, [columns[arg] for arg in node.args])
    return columns[expr]


def _column(node: x.Expr, args: list[Sequence[int]]) -> list[int]:
    """The common kinds go a column at a time, with no call of a Python function for each cell."""
    if type(node) is x.Not:
        return [1 - value for value in args[0]]
    if type(node) is x.In:
        truth = {value: int(value in node.data) for value in set(args[0])}
        return list(map(truth.__getitem__, args[0]))
    if type(node) is x.And:
        return [0 if 0 in row else 1 for row in zip(*args)]
    if type(node) is x.Sum:
        totals = [node.constant] * len(args[0])
        for weight, column in zip(node.data[0], args):
            scaled = column if abs(weight) == 1 else map(mul, column, repeat(abs(weight)))
            totals = list(map(add if weight > 0 else sub, totals, scaled))
        return totals
    if type(node) is x.Xor:
        return list(map(xor, *args)) if len(args) == 2 else [sum(row) % 2 for row in zip(*args)]
    assert isinstance(node, Application)
    return node.column(args)


def shape(expr: x.Expr, variables: Sequence[x.Var]) -> tuple[Any, ...]:
    """A key that is equal for expressions that differ only in which variables they apply to."""
    if type(expr) is x.Var:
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
            self._tables[key] = self._new_table(expr)
        return self._tables[key]

    def _new_table(self, expr: x.Expr) -> Sequence[int]:
        """Many comparisons share their subject's table."""
        if type(expr) is x.Not:
            return opposite(self.table(expr.args[0]))
        if type(expr) is x.In:
            return bytes(_column(expr, [self.table(expr.args[0])]))
        return tabulate(expr, expr.support)


def opposite(truth: Sequence[int]) -> Sequence[int]:
    return bytes(truth).translate(_NEGATION)
