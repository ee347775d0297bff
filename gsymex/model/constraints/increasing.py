"""increasing: each value is at least the one before it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import ClassVar

from gsymex.model.constraints.base import Global
from gsymex.model.expr import Const, Expr, Pool
from gsymex.model.linear import Linear, relate
from gsymex.model.logic import conjunction
from gsymex.model.shapes import Bag, Shape
from gsymex.model.signature import Kind


class Increasing(Global):
    """Each value is at least the one before it."""

    __slots__ = ()
    name = "increasing"
    signature: ClassVar = {"x": Kind.AMOUNTS}

    @staticmethod
    def holds(x: Sequence[int]) -> bool:
        return list(x) == sorted(x)

    @classmethod
    def normal(cls, pool: Pool, x: Sequence[Expr]) -> Expr:
        if len(x) <= 2 or any(isinstance(expr, Const) for expr in x):
            return conjunction(pool, (relate(pool, a, "<=", b) for a, b in pairwise(x)))
        return cls.make(pool, x)

    def shape(self) -> Shape:
        return Bag(Linear([(later, 1), (earlier, -1)]) for earlier, later in pairwise(self.args))

    def definition(self, pool: Pool) -> Expr:
        return conjunction(pool, (relate(pool, a, "<=", b) for a, b in pairwise(self.args)))
