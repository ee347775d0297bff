"""The operators / and %, which truncate toward zero."""

from __future__ import annotations

from typing import ClassVar

from gsymex.model.expr import Const, Expr, Pool, Sum
from gsymex.model.functions.base import Function, Interval, linearised
from gsymex.model.linear import Linear
from gsymex.model.logic import parity
from gsymex.model.operators import divide, remainder
from gsymex.model.signature import Kind


class Div(Function):
    """The quotient, truncated toward zero. In the normal form it is 0 for a divisor of 0."""

    __slots__ = ()
    name = "/"
    signature: ClassVar = {"dividend": Kind.AMOUNT, "divisor": Kind.AMOUNT}
    is_operator = is_irregular = True
    value = staticmethod(divide)

    @staticmethod
    def bounds(dividend: Interval, divisor: Interval) -> Interval:
        lo, hi = divisor
        corners = [divide(n, d) or 0 for n in dividend for d in (lo, -1, 0, 1, hi) if lo <= d <= hi]
        return min(corners), max(corners)

    @classmethod
    def normal(cls, pool: Pool, dividend: Expr, divisor: Expr) -> Expr:
        if isinstance(divisor, Const) and abs(divisor.lo) == 1:
            return Linear([(dividend, divisor.lo)]).expr(pool)
        lo, hi = cls.bounds((dividend.lo, dividend.hi), (divisor.lo, divisor.hi))
        return linearised(pool, pool.bounded(cls, (dividend, divisor), lo, hi))


class Mod(Function):
    """The remainder, with the dividend's sign. In the normal form it is 0 for a divisor of 0."""

    __slots__ = ()
    name = "%"
    signature: ClassVar = {"dividend": Kind.AMOUNT, "divisor": Kind.AMOUNT}
    is_operator = is_irregular = True
    value = staticmethod(remainder)

    @staticmethod
    def bounds(dividend: Interval, divisor: Interval) -> Interval:
        largest = max(-divisor[0], divisor[1], 1) - 1
        return max(-largest, min(dividend[0], 0)), min(largest, max(dividend[1], 0))

    @classmethod
    def normal(cls, pool: Pool, dividend: Expr, divisor: Expr) -> Expr:
        if isinstance(dividend, Const) and isinstance(divisor, Const):
            return pool.const(remainder(dividend.lo, divisor.lo) or 0)
        if divisor.lo == divisor.hi == 2 and dividend.lo >= 0 and isinstance(dividend, Sum) and dividend.is_of_bits:
            return parity(pool, (arg for arg, weight in dividend.terms if weight % 2), odd=dividend.constant % 2 == 0)
        lo, hi = cls.bounds((dividend.lo, dividend.hi), (divisor.lo, divisor.hi))
        return linearised(pool, pool.bounded(cls, (dividend, divisor), lo, hi))
