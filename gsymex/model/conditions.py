"""Short ways to state the conditions that decompositions are made of."""

from __future__ import annotations

from collections.abc import Iterable

from gsymex.model.domain import Domain
from gsymex.model.expr import Expr, Pool, possible_values
from gsymex.model.linear import Linear, compare, member


def among(pool: Pool, expr: Expr, values: Domain) -> Expr:
    return member(pool, Linear([(expr, 1)]), values)


def within(pool: Pool, expr: Expr, lo: int, hi: int) -> Expr:
    return among(pool, expr, Domain.range(lo, hi))


def takes(pool: Pool, expr: Expr, value: int) -> Expr:
    return within(pool, expr, value, value)


def at_least(pool: Pool, expr: Expr, value: int) -> Expr:
    return pool.true if expr.lo >= value else within(pool, expr, value, expr.hi)


def ends_by(pool: Pool, start: Expr, length: Expr, time: Expr) -> Expr:
    return compare(pool, Linear([(start, 1), (length, 1), (time, -1)]), "<=")


def values_within(expr: Expr, lo: int, hi: int) -> Domain:
    return possible_values(expr) & Domain.range(lo, hi)


def all_values(exprs: Iterable[Expr]) -> Domain:
    return Domain(interval for expr in exprs for interval in possible_values(expr).intervals)
