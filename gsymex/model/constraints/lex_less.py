"""lex_lt: one list comes strictly before the other in a dictionary."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from gsymex.model.constraints.base import Global, Kind
from gsymex.model.constraints.lex_less_equal import LexLessEqual
from gsymex.model.expr import Expr, Pool


class LexLess(Global):
    """It never stands in the normal form, and so needs no shape and no definition."""

    __slots__ = ()
    name = "lex_lt"
    synonyms = ("lex_less",)
    signature: ClassVar = {"left": Kind.AMOUNTS, "right": Kind.AMOUNTS}

    @staticmethod
    def holds(left: Sequence[int], right: Sequence[int]) -> bool:
        return list(left) < list(right)

    @classmethod
    def normal(cls, pool: Pool, left: Sequence[Expr], right: Sequence[Expr]) -> Expr:
        return pool.negate(LexLessEqual.normal(pool, right, left))
