"""all_equal: the values are all the same."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import ClassVar

from gsymex.model.constraints.base import Global
from gsymex.model.expr import Const, Expr, Pool, by_id
from gsymex.model.linear import relate
from gsymex.model.logic import conjunction
from gsymex.model.shapes import Labels, Shape
from gsymex.model.signature import Kind


class AllEqual(Global):
    """The values are all the same."""

    __slots__ = ()
    name = "all_equal"
    signature: ClassVar = {"x": Kind.LABELS}

    @staticmethod
    def holds(x: Sequence[int]) -> bool:
        return len(set(x)) <= 1

    @classmethod
    def normal(cls, pool: Pool, x: Sequence[Expr]) -> Expr:
        args = by_id(set(x))
        known = next((arg for arg in args if isinstance(arg, Const)), None)
        if known or len(args) <= 2:
            return conjunction(pool, (relate(pool, arg, "==", known or args[0]) for arg in args))
        return cls.make(pool, args)

    def shape(self) -> Shape:
        return Labels(self.args)

    def definition(self, pool: Pool) -> Expr:
        return conjunction(pool, (relate(pool, a, "==", b) for a, b in pairwise(self.args)))
