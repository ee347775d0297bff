"""Restates arithmetic for the parse graph so that its spelling does not hide a symmetry.

A small subexpression becomes its table of values. A sum is split into parts whose form does not change when variables
are reflected or values renamed.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cache
from itertools import combinations, product
from typing import NamedTuple, TypeAlias

from gsymex.detection import tuning
from gsymex.detection.graph.fast_paths import plain_terms
from gsymex.detection.graph.parse_graph import ALL, ANY, NONE, GraphBuilder
from gsymex.model import expr as x
from gsymex.model.constraints.table import Table
from gsymex.model.functions.base import Function
from gsymex.model.functions.product import Product
from gsymex.model.linear import Linear, boolean_pair
from gsymex.model.tabulate import cell_count, shape, tabulate
from gsymex.symmetry.points import Points


class ValueTable(NamedTuple):
    """A function of a few variables, as the assignments that give each of its values."""

    variables: tuple[x.Var, ...]
    # For each value of the function, its cells: the positions of the variables' values in their domains.
    levels: dict[int, list[tuple[int, ...]]]

    @staticmethod
    def of(variables: tuple[x.Var, ...], values: Sequence[int]) -> ValueTable:
        levels: dict[int, list[tuple[int, ...]]] = {}
        for cell, value in zip(product(*(range(var.domain.size) for var in variables)), values):
            levels.setdefault(value, []).append(cell)
        return ValueTable(variables, levels)

    def plus(self, other: ValueTable, weight: int, other_weight: int) -> ValueTable:
        """A weighted sum of two tables over the same variables."""
        value_of = {cell: weight * value for value, cells in self.levels.items() for cell in cells}
        for value, cells in other.levels.items():
            for cell in cells:
                value_of[cell] += other_weight * value
        return ValueTable.of(self.variables, [value_of[cell] for cell in sorted(value_of)])


class ValueTables:
    """Tabulates the subexpressions for which that pays, and builds the vertices of their tables."""

    def __init__(self, points: Points, builder: GraphBuilder) -> None:
        self._points = points
        self._builder = builder
        self._by_shape: dict[Hashable, ValueTable | None] = {}
        self.table = cache(self._table)

    def _table(self, expr: x.Expr) -> ValueTable | None:
        """The expression's table, if it is better restated so. Pure 0-1 logic has a normal form already."""
        variables = expr.support
        if all(var.is_boolean for var in variables) or not all(map(self._points.is_listed, variables)):
            return None
        if cell_count(variables) > tuning.MOST_TABLE_CELLS:
            return None
        key = shape(expr, variables)
        if key not in self._by_shape:
            self._builder.deadline.check()
            self._by_shape[key] = _worthwhile_table(expr)
        model = self._by_shape[key]
        return model and ValueTable(variables, model.levels)

    def cell_points(self, table: ValueTable, cells: Sequence[tuple[int, ...]]) -> list[list[int]]:
        firsts = [self._points.of[var].start for var in table.variables]
        return [[first + position for first, position in zip(firsts, cell)] for cell in cells]

    def cell_vertices(self, table: ValueTable, cells: Sequence[tuple[int, ...]]) -> list[int]:
        return [self._builder.join(ALL, points) for points in self.cell_points(table, cells)]

    def event(self, table: ValueTable, value: int) -> int:
        """The vertex for the function having this value."""
        cells = table.levels.get(value, [])
        if 2 * len(cells) <= cell_count(table.variables):
            return self._builder.join(ANY, self.cell_vertices(table, cells))
        others = [cell for level, cells in table.levels.items() if level != value for cell in cells]
        return self._builder.vertex(NONE, self.cell_vertices(table, others))


def _worthwhile_table(expr: x.Expr) -> ValueTable | None:
    variables = expr.support
    is_irregular = any(map(_is_irregular, x.reachable([expr])))
    if (
        len(variables) == 1
        or is_irregular
        or (len(variables) == 2 and cell_count(variables) <= tuning.TINY_TABLE_CELLS)
    ):
        return ValueTable.of(variables, tabulate(expr, variables))
    if len(variables) == 2 and expr.is_boolean:
        values = tabulate(expr, variables)
        rarer = min(sum(values), len(values) - sum(values))
        if rarer <= tuning.SPARSE_CELLS_PER_VALUE * sum(var.domain.size for var in variables):
            return ValueTable.of(variables, values)
    return None


def _is_irregular(node: x.Expr) -> bool:
    return node.is_irregular if isinstance(node, Function) else isinstance(node, Table)


class Monomial(NamedTuple):
    """The product of centred factors: each factor f as 2 * f - lo - hi, which a reflection negates."""

    factors: tuple[x.Expr, ...]

    @property
    def reach(self) -> int:
        return 1 if self.bits else math.prod([factor.hi - factor.lo for factor in self.factors])

    @property
    def bits(self) -> tuple[x.Expr, ...]:
        """The factors, if they are two 0-1 variables."""
        return self.factors if _are_two_bits(self.factors) else ()


def _are_two_bits(factors: tuple[x.Expr, ...]) -> bool:
    first, last = factors[0], factors[-1]
    is_pair = len(factors) == 2 and first is not last
    return is_pair and type(first) is type(last) is x.Var and first.is_boolean and last.is_boolean


Part: TypeAlias = x.Expr | ValueTable | Monomial


class SplitSum(NamedTuple):
    """A sum as parts with positive weights.

    scale * sum = least + the weighted parts, each counted from one of its ends so that it lies in 0..span.
    """

    # Each part with its positive weight, and whether it is counted up from its least value.
    terms: list[tuple[Part, int, bool]]
    scale: int
    least: int
    most: int


def step_of(table: ValueTable) -> int:
    """The greatest step in which the table's values can be counted from their least."""
    least = min(table.levels)
    return math.gcd(*(value - least for value in table.levels))


def split(linear: Linear, tables: ValueTables) -> SplitSum:
    """Splits a sum into plain terms, tables and products of centred factors."""
    if (plain := plain_terms(linear)) is not None:
        return SplitSum(plain, 1, *linear.bounds())
    linear, monomials, scale = _centre_products(linear, tables)
    ranged: list[tuple[Part, int, int, int, int]] = []
    for factors, weight in monomials.items():
        reach = (monomial := Monomial(factors)).reach
        ranged.append((monomial, weight, -reach, reach, 1))
    tabulated: dict[tuple[x.Var, ...], tuple[ValueTable, int]] = {}
    for expr, weight in linear.weights.items():
        is_logic = boolean_pair(expr) or (type(expr) is x.Var and expr.is_boolean)
        table = None if is_logic else tables.table(expr)
        if table is None:
            ranged.append((expr, weight, expr.lo, expr.hi, 1))
        elif earlier := tabulated.get(table.variables):
            tabulated[table.variables] = table.plus(earlier[0], weight, earlier[1]), 1
        else:
            tabulated[table.variables] = table, weight
    ranged += [(t, weight, min(t.levels), max(t.levels), step_of(t)) for t, weight in tabulated.values()]
    least = most = linear.constant
    terms = []
    for part, weight, lo, hi, step in ranged:
        least += weight * (lo if weight > 0 else hi)
        most += weight * (hi if weight > 0 else lo)
        if weight and step:
            terms.append((part, abs(weight) * step, weight > 0))
    return SplitSum(terms, scale, least, most)


def _centre_products(linear: Linear, tables: ValueTables) -> tuple[Linear, Counter[tuple[x.Expr, ...]], int]:
    """Rewrite products in centred factors. Gives the rest of the sum and the monomials, both scaled.

    A product of two 0-1 variables needs this only where it shares a variable with another term.
    """
    pairs = {expr: pair for expr in linear.weights if (pair := boolean_pair(expr))}
    mentions = Counter(var for pair in pairs.values() for var in pair)
    products = [e for e, pair in pairs.items() if any(mentions[var] > 1 or var in linear.weights for var in pair)]
    products += [
        expr
        for expr in linear.weights
        if isinstance(expr, Product) and len(expr.args) <= tuning.MOST_CENTRED_FACTORS and not tables.table(expr)
    ]
    monomials: Counter[tuple[x.Expr, ...]] = Counter()
    if not products:
        return linear, monomials, 1
    scale = 2**tuning.MOST_CENTRED_FACTORS
    rest = Linear(((expr, scale * weight) for expr, weight in linear.weights.items()), scale * linear.constant)
    for expr in products:
        weight = rest.weights.pop(expr)
        if isinstance(expr, x.Xor):
            rest.constant += weight // 2
            monomials[expr.args] -= weight // 2
        else:
            _expand(expr.args, weight >> len(expr.args), monomials)
    for factors in [factors for factors in monomials if len(factors) < 2]:
        weight = monomials.pop(factors)
        if factors:
            rest.add(factors[0], 2 * weight)
        rest.constant += weight * (-factors[0].lo - factors[0].hi if factors else 1)
    return rest, monomials, scale


def _expand(factors: tuple[x.Expr, ...], weight: int, monomials: Counter[tuple[x.Expr, ...]]) -> None:
    """Add weight * the product of the doubled factors, each of which is its centred form plus lo + hi."""
    if _are_two_bits(factors):
        for chosen_factors in ((), factors[:1], factors[1:], x.by_id(factors)):
            monomials[chosen_factors] = monomials.get(chosen_factors, 0) + weight
        return
    for size in range(len(factors) + 1):
        for chosen in combinations(range(len(factors)), size):
            coefficient, centred = weight, []
            for position, factor in enumerate(factors):
                if position not in chosen:
                    coefficient *= factor.lo + factor.hi
                elif isinstance(factor, x.Not):
                    coefficient = -coefficient
                    centred.append(factor.args[0])
                else:
                    centred.append(factor)
            monomials[x.by_id(centred)] += coefficient
