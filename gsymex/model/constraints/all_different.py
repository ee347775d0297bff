"""alldifferent: no two of the values are equal."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import ClassVar

from gsymex.model.constraints.base import Global, Kind
from gsymex.model.constraints.conditions import among
from gsymex.model.constraints.shapes import Distinct, Shape
from gsymex.model.domain import Domain
from gsymex.model.expr import Const, Expr, Pool, by_id
from gsymex.model.linear import relate
from gsymex.model.logic import conjunction


class AllDifferent(Global):
    __slots__ = ()
    name = "alldifferent"
    synonyms = ("all_different",)
    signature: ClassVar = {"x": Kind.LABELS}

    @staticmethod
    def holds(x: Sequence[int]) -> bool:
        return len(set(x)) == len(x)

    @classmethod
    def normal(cls, pool: Pool, x: Sequence[Expr]) -> Expr:
        if len(set(x)) < len(x):
            return pool.false
        # Constants become conditions on the others, which narrows their domains.
        taken = Domain.of(expr.lo for expr in x if isinstance(expr, Const))
        args = by_id(expr for expr in x if not isinstance(expr, Const))
        parts = [pool.negate(among(pool, arg, taken)) for arg in args] if taken else []
        if len(args) == 2:
            parts.append(relate(pool, args[0], "!=", args[1]))
        elif len(args) > 2:
            parts.append(cls.whole(pool, args))
        return conjunction(pool, parts)

    def shape(self) -> Shape:
        return Distinct(self.args)

    def definition(self, pool: Pool) -> Expr:
        return conjunction(pool, (relate(pool, a, "!=", b) for a, b in combinations(self.args, 2)))
