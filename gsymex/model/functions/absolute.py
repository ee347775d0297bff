"""abs: the absolute value."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import ClassVar

from gsymex.model.expr import Expr, Pool
from gsymex.model.functions.base import Function, Interval, linearised
from gsymex.model.functions.min_max import Max
from gsymex.model.functions.product import factored
from gsymex.model.linear import Linear
from gsymex.model.shapes import Extremum, FunctionShape
from gsymex.model.signature import Kind


class Abs(Function):
    """The absolute value. In the normal form its argument may have either sign, and has no common factor."""

    __slots__ = ()
    name = "abs"
    signature: ClassVar = {"x": Kind.AMOUNT}
    value = staticmethod(abs)

    @staticmethod
    def bounds(x: Interval) -> Interval:
        lo, hi = x
        return max(lo, -hi, 0), max(-lo, hi)

    @staticmethod
    def operand_bounds(result: Interval, operands: Sequence[Interval]) -> Iterator[tuple[int, Interval]]:
        yield 0, (-result[1], result[1])

    @classmethod
    def normal(cls, pool: Pool, x: Expr) -> Expr:
        if x.lo >= 0 or x.hi <= 0:
            return Linear([(x, 1 if x.lo >= 0 else -1)]).expr(pool)
        inner, factor = factored(pool, Linear([(x, 1)]))
        magnitude = linearised(pool, pool.bounded(cls, (inner,), 0, max(-inner.lo, inner.hi)))
        return Linear([(magnitude, abs(factor))]).expr(pool)

    def shape(self) -> FunctionShape:
        return Extremum([(self.args[0], 1), (self.args[0], -1)], is_greatest=True)

    def definition(self, pool: Pool) -> Expr:
        return Max.normal(pool, [Linear([(self.args[0], sign)]).expr(pool) for sign in (1, -1)])

    def column(self, args: Sequence[Sequence[int]]) -> list[int]:
        return list(map(abs, args[0]))
