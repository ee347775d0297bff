"""nvalue: the number of distinct values in a list."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from gsymex.model.expr import Const, Expr, Pool, by_id
from gsymex.model.functions.base import Function, Interval
from gsymex.model.linear import Linear, relate
from gsymex.model.logic import disjunction
from gsymex.model.shapes import DistinctCount, FunctionShape
from gsymex.model.signature import Kind


class NValue(Function):
    """The number of distinct values. In the normal form it has three arguments or more."""

    __slots__ = ()
    name = "nvalue"
    signature: ClassVar = {"x": Kind.LABELS}

    @staticmethod
    def value(x: Sequence[int]) -> int:
        return len(set(x))

    @staticmethod
    def bounds(x: Sequence[Interval]) -> Interval:
        # `normal` has tighter ones. Checkpoints hold a digest of the domains that FlatZinc's `var int` gets from these.
        return 0, len(x)

    @classmethod
    def normal(cls, pool: Pool, x: Sequence[Expr]) -> Expr:
        args = by_id(set(x))
        if len(args) <= 1 or all(isinstance(arg, Const) for arg in args):
            return pool.const(len(args))
        if len(args) == 2:
            return Linear([(relate(pool, args[0], "!=", args[1]), 1)], 1).expr(pool)
        span = max(arg.hi for arg in args) - min(arg.lo for arg in args) + 1
        return pool.bounded(cls, args, 1, min(len(args), span))

    def shape(self) -> FunctionShape:
        return DistinctCount(self.args)

    def definition(self, pool: Pool) -> Expr:
        x = self.args
        repeats = [disjunction(pool, (relate(pool, other, "==", arg) for other in x[:k])) for k, arg in enumerate(x)]
        return Linear(((repeat, -1) for repeat in repeats), len(x)).expr(pool)
