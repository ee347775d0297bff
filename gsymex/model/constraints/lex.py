"""lex_le and lex_lt: the lexicographic order of two lists."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar

from gsymex.model.constraints.base import Global
from gsymex.model.expr import Expr, Pool
from gsymex.model.linear import Linear, relate
from gsymex.model.logic import conjunction, disjunction
from gsymex.model.shapes import Row, Shape
from gsymex.model.signature import Kind, Layout


class LexLessEqual(Global):
    """One list comes no later than the other in a dictionary. In the normal form the lists have one length."""

    __slots__ = ()
    name = "lex_le"
    synonyms = ("lex_lesseq",)
    signature: ClassVar = {"left": Kind.AMOUNTS, "right": Kind.AMOUNTS}

    @staticmethod
    def holds(left: Sequence[int], right: Sequence[int]) -> bool:
        return list(left) <= list(right)

    @classmethod
    def unpacked(cls, flat: Sequence[Any], layout: Layout) -> list[Any]:
        return [flat[: layout[0]], flat[layout[0] : layout[0] + layout[1]]]

    @classmethod
    def normal(cls, pool: Pool, left: Sequence[Expr], right: Sequence[Expr]) -> Expr:
        if len(left) == len(right) == 1 and left[0].is_boolean and right[0].is_boolean:
            return relate(pool, left[0], "<=", right[0])
        pairs: list[tuple[Expr, Expr]] = []
        holds_on_a_tie = len(left) <= len(right)
        for first, second in zip(left, right):
            if first.hi < second.lo or first.lo > second.hi:
                holds_on_a_tie = first.hi < second.lo
                break
            if first is not second:
                pairs.append((first, second))
        if not pairs:
            return pool.const(holds_on_a_tie)
        left, right = zip(*pairs)
        if not holds_on_a_tie:
            return pool.negate(cls.normal(pool, right, left))
        return relate(pool, left[0], "<=", right[0]) if len(pairs) == 1 else cls.make(pool, left, right)

    @property
    def pairs(self) -> list[tuple[Expr, Expr]]:
        return list(zip(*self.arguments))

    def shape(self) -> Shape:
        return Row(Linear([(left, 1), (right, -1)]) for left, right in self.pairs)

    def definition(self, pool: Pool) -> Expr:
        result = pool.true
        for left, right in reversed(self.pairs):
            less, at_most = (relate(pool, left, op, right) for op in ("<", "<="))
            result = conjunction(pool, [at_most, disjunction(pool, [less, result])])
        return result


class LexLess(Global):
    """One list comes strictly before the other. It is normalised to lex_le, and needs no shape or definition."""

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
