"""alldifferent and alldifferent_except_0: no value is taken twice."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import ClassVar

from gsymex.model.conditions import all_values, among, takes
from gsymex.model.constraints.base import Global
from gsymex.model.domain import Domain
from gsymex.model.expr import Const, Expr, Pool, by_id
from gsymex.model.linear import Linear, compare, relate
from gsymex.model.logic import conjunction, disjunction
from gsymex.model.shapes import Distinct, Labels, Shape
from gsymex.model.signature import Kind

# Up to this many values for each argument, counting the takers of each value is smaller than comparing all pairs.
_VALUES_PER_ARGUMENT = 8


class AllDifferent(Global):
    """No two of the values are equal."""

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
            parts.append(cls.make(pool, args))
        return conjunction(pool, parts)

    def shape(self) -> Shape:
        return Distinct(self.args)

    def definition(self, pool: Pool) -> Expr:
        return conjunction(pool, (relate(pool, a, "!=", b) for a, b in combinations(self.args, 2)))


class AllDifferentExcept0(Global):
    """No value but 0 is taken twice."""

    __slots__ = ()
    name = "alldifferent_except_0"
    synonyms = ("all_different_except_0",)
    signature: ClassVar = {"x": Kind.LABELS}

    @staticmethod
    def holds(x: Sequence[int]) -> bool:
        others = [value for value in x if value]
        return len(set(others)) == len(others)

    @classmethod
    def normal(cls, pool: Pool, x: Sequence[Expr]) -> Expr:
        args = by_id(expr for expr in x if expr is not pool.false)
        return cls.make(pool, args) if len(args) > 1 else pool.true

    def shape(self) -> Shape:
        return Labels(self.args, ignored=0)

    def definition(self, pool: Pool) -> Expr:
        values = all_values(self.args) - Domain.of([0])
        if values.size <= _VALUES_PER_ARGUMENT * len(self.args):
            counts = (Linear(((takes(pool, arg, value), 1) for arg in self.args), -1) for value in values)
            return conjunction(pool, (compare(pool, count, "<=") for count in counts))
        pairs = combinations(self.args, 2)
        return conjunction(pool, (disjunction(pool, [takes(pool, a, 0), relate(pool, a, "!=", b)]) for a, b in pairs))
