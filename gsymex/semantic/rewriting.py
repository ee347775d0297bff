"""Expressions made again, with some of their parts replaced."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from gsymex.budgets import WorkBudget
from gsymex.model import expr as x
from gsymex.model.constraints.base import Global
from gsymex.model.domain import Domain
from gsymex.model.functions.base import Function
from gsymex.model.linear import Linear, member, relate, total
from gsymex.model.logic import conjunction, parity, value_in
from gsymex.semantic.relations import Relations
from gsymex.semantic.sources import Source, shift
from gsymex.symmetry.points import Points

_WORK_PER_NODE, _WORK_PER_ARGUMENT = 10, 1.5


def rewriter(
    pool: x.Pool, budget: WorkBudget, replacement: Callable[[x.Expr], x.Expr | None]
) -> Callable[[x.Expr], x.Expr]:
    """`replacement` is asked from the top down. What it leaves is put together from its rewritten arguments."""
    known: dict[x.Expr, x.Expr] = {}

    def rewritten(expr: x.Expr) -> x.Expr:
        if expr not in known:
            found = replacement(expr)
            if found is None and expr.args:
                budget.spend(_WORK_PER_NODE + _WORK_PER_ARGUMENT * len(expr.args))
                args = tuple(map(rewritten, expr.args))
                found = expr if args == expr.args else _with_arguments(pool, expr, args)
            known[expr] = found or expr
        return known[expr]

    return rewritten


def _with_arguments(pool: x.Pool, expr: x.Expr, args: Sequence[x.Expr]) -> x.Expr:
    if isinstance(expr, x.Not | x.And | x.Xor):
        # The bounds of a rewritten truth value may be looser than its values.
        truths = [arg if arg.is_boolean else relate(pool, arg, "!=", pool.false) for arg in args]
        if isinstance(expr, x.Not):
            return pool.negate(truths[0])
        return conjunction(pool, truths) if isinstance(expr, x.And) else parity(pool, truths, odd=True)
    if isinstance(expr, x.In):
        return member(pool, Linear([(args[0], 1)]), expr.data)
    if isinstance(expr, x.Sum):
        return total(pool, Linear(zip(args, expr.data[0]), expr.constant))
    if isinstance(expr, Global | Function):
        return expr.normal(pool, *expr.unpacked(args, expr.data))
    raise NotImplementedError(f"{type(expr).__name__} cannot be rewritten")


def holds(pool: x.Pool, points: Points, point: int) -> x.Expr:
    """For the point of a listed variable."""
    return value_in(pool, points.owner[point], Domain.of([points.value[point]]))


def image_maker(
    pool: x.Pool,
    relations: Relations,
    sources: Mapping[x.Var, Source],
    stand_in: Callable[[x.Var], x.Expr],
) -> Callable[[x.Expr], x.Expr]:
    """From an expression to the one that has, in each assignment, its value in that assignment's image.

    A small part becomes the model's first with its table. `stand_in` gives a variable whose values are mixed up.
    """

    def replacement(expr: x.Expr) -> x.Expr | None:
        if isinstance(expr, x.Var):
            source = sources.get(expr)
            if source is None:
                return expr
            if source.var and source.sign:
                return Linear([(source.var, source.sign)], shift(source.var, expr, source.sign)).expr(pool)
            return stand_in(expr)
        if expr in relations.scopes and not isinstance(expr, x.Const | x.Not | x.Sum):
            image = relations.image(expr, sources)
            if image and (found := relations.representative(*image)):
                return pool.negate(found[0]) if found[1] else found[0]
        return None

    return rewriter(pool, relations.budget, replacement)
