"""The operator *, on any number of factors."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import groupby, product
from typing import ClassVar

from gsymex.model.expr import Const, Expr, Pool, by_id
from gsymex.model.functions.base import Function
from gsymex.model.linear import Linear, total
from gsymex.model.logic import conjunction
from gsymex.model.shapes import Factors, FunctionShape
from gsymex.model.signature import Kind

_MULTIPLIED_OUT_TERMS = 16


class Product(Function):
    """The product of its factors, which may repeat. In the normal form at most one is a truth value."""

    __slots__ = ()
    name = "*"
    signature: ClassVar = {"operands": Kind.AMOUNTS}
    is_operator = True

    @staticmethod
    def value(operands: Sequence[int]) -> int:
        return math.prod(operands)

    @classmethod
    def normal(cls, pool: Pool, operands: Sequence[Expr]) -> Expr:
        if all(operand.is_boolean for operand in operands):
            return conjunction(pool, operands)
        if all(operand.is_boolean or type(operand) is Const for operand in operands):
            weight = math.prod([operand.lo for operand in operands if not operand.is_boolean])
            return Linear([(conjunction(pool, [o for o in operands if o.is_boolean]), weight)]).expr(pool)
        factors = [factor for o in operands for factor in (o.args if isinstance(o, Product) else (o,))]
        truths = conjunction(pool, (factor for factor in factors if factor.is_boolean))
        sums = [Linear([(factor, 1)]) for factor in (truths, *(f for f in factors if not f.is_boolean))]
        choices = [[*s.weights.items(), *([(pool.true, s.constant)] if s.constant else [])] for s in sums]
        sizes = [len(terms) for terms in choices]
        is_scaled_sum = sum(bool(s.weights) for s in sums) <= 1
        if not is_scaled_sum and math.prod(sizes) > _MULTIPLIED_OUT_TERMS:
            choices = [[factored(pool, s)] for s in sums]
        result = Linear()
        for chosen in product(*choices):
            result.add(_monomial(pool, [expr for expr, _ in chosen]), math.prod(weight for _, weight in chosen))
        return total(pool, result)

    def shape(self) -> FunctionShape:
        return Factors(self.args)


def factored(pool: Pool, linear: Linear) -> tuple[Expr, int]:
    """A sum as an expression times a number, the same expression for all its multiples."""
    if not linear.weights:
        return pool.true, linear.constant
    factor, _ = linear.primitive()
    factor = math.gcd(factor, linear.constant) * (1 if factor > 0 else -1)
    terms = ((expr, weight // factor) for expr, weight in linear.weights.items())
    return Linear(terms, linear.constant // factor).expr(pool), factor


def _monomial(pool: Pool, operands: Sequence[Expr]) -> Expr:
    factors = [factor for o in operands for factor in (o.args if isinstance(o, Product) else (o,))]
    truths = conjunction(pool, (factor for factor in factors if factor.is_boolean))
    numbers = [factor for factor in factors if not factor.is_boolean]
    if truths is pool.false or not numbers:
        return truths
    args = by_id(numbers if truths is pool.true else [truths, *numbers])
    if len(args) == 1:
        return args[0]
    lo = hi = 1
    for factor, repeats in groupby(args):
        power = len(list(repeats))
        powers = [factor.lo**power, factor.hi**power, *([0] if factor.lo < 0 < factor.hi else [])]
        corners = [bound * value for bound in (lo, hi) for value in powers]
        lo, hi = min(corners), max(corners)
    return pool.bounded(Product, args, lo, hi)
