"""Splits a sum into parts whose form does not change when variables are reflected or values renamed."""

from __future__ import annotations

import math
from collections import Counter
from itertools import combinations
from typing import NamedTuple, TypeAlias

from gsymex.detection.graph.bits import plain_terms
from gsymex.detection.graph.tables import Table, Tables
from gsymex.model import expr as x
from gsymex.model.functions.product import Product
from gsymex.model.linear import Linear, boolean_pair

_MOST_CENTRED_FACTORS = 4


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


Part: TypeAlias = x.Expr | Table | Monomial


class Parts(NamedTuple):
    """scale * sum = least + the weighted parts, each counted from one of its ends so that it lies in 0..span."""

    # Each part with its positive weight, and whether it is counted up from its least value.
    terms: list[tuple[Part, int, bool]]
    scale: int
    least: int
    most: int


def step_of(table: Table) -> int:
    """A table is counted in steps of this size."""
    least = min(table.levels)
    return math.gcd(*(value - least for value in table.levels))


def split(linear: Linear, tables: Tables) -> Parts:
    if (plain := plain_terms(linear)) is not None:
        return Parts(plain, 1, *linear.bounds())
    linear, monomials, scale = _centre_products(linear, tables)
    ranged: list[tuple[Part, int, int, int, int]] = []
    for factors, weight in monomials.items():
        reach = (monomial := Monomial(factors)).reach
        ranged.append((monomial, weight, -reach, reach, 1))
    tabulated: dict[tuple[x.Var, ...], tuple[Table, int]] = {}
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
    return Parts(terms, scale, least, most)


def _centre_products(linear: Linear, tables: Tables) -> tuple[Linear, Counter[tuple[x.Expr, ...]], int]:
    """Rewrite products in centred factors. Gives the rest of the sum and the monomials, both scaled.

    A product of two 0-1 variables needs this only where it shares a variable with another term.
    """
    pairs = {expr: pair for expr in linear.weights if (pair := boolean_pair(expr))}
    mentions = Counter(var for pair in pairs.values() for var in pair)
    products = [e for e, pair in pairs.items() if any(mentions[var] > 1 or var in linear.weights for var in pair)]
    products += [
        expr
        for expr in linear.weights
        if isinstance(expr, Product) and len(expr.args) <= _MOST_CENTRED_FACTORS and not tables.table(expr)
    ]
    monomials: Counter[tuple[x.Expr, ...]] = Counter()
    if not products:
        return linear, monomials, 1
    scale = 2**_MOST_CENTRED_FACTORS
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
