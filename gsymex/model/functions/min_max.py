"""min and max: the least and the greatest value of a list."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import inf
from typing import ClassVar

from gsymex.model.expr import Expr, Pool, by_id
from gsymex.model.functions.base import Function, Interval, linearised
from gsymex.model.functions.product import Product
from gsymex.model.linear import Linear, relate, total
from gsymex.model.logic import conjunction, disjunction
from gsymex.model.shapes import Extremum, FunctionShape
from gsymex.model.signature import Kind, Mismatch


class MinOrMax(Function):
    """What the two share. In the normal form each argument may be the result, and none is a call of the same."""

    __slots__ = ()
    signature: ClassVar = {"x": Kind.AMOUNTS}
    is_max: ClassVar[bool]

    @staticmethod
    def check(x: Sequence[object]) -> None:
        if not x:
            raise Mismatch("its array is empty")

    @classmethod
    def bounds(cls, x: Sequence[Interval]) -> Interval:
        least, most = zip(*x)
        return cls.value(least), cls.value(most)

    @classmethod
    def operand_bounds(cls, result: Interval, operands: Sequence[Interval]) -> Iterator[tuple[int, Interval]]:
        lo, hi = result
        reaching = [at for at, (least, most) in enumerate(operands) if least <= hi and most >= lo]
        for at in range(len(operands)):
            yield at, result if reaching == [at] else (-inf, hi) if cls.is_max else (lo, inf)

    @classmethod
    def normal(cls, pool: Pool, x: Sequence[Expr]) -> Expr:
        args = {arg for operand in x for arg in (operand.args if type(operand) is cls else (operand,))}
        if all(arg.is_boolean for arg in args):
            return (disjunction if cls.is_max else conjunction)(pool, by_id(args))
        pick = max if cls.is_max else min
        lo, hi = pick([arg.lo for arg in args]), pick([arg.hi for arg in args])
        contenders = by_id([arg for arg in args if arg.hi >= lo and arg.lo <= hi])
        return contenders[0] if len(contenders) == 1 else linearised(pool, pool.bounded(cls, contenders, lo, hi))

    def shape(self) -> FunctionShape:
        return Extremum([(arg, 1) for arg in self.args], self.is_max)

    def definition(self, pool: Pool) -> Expr:
        """The sum in which only the first argument that has the result counts."""
        beats, ties = (">", ">=") if self.is_max else ("<", "<=")
        result = Linear()
        for place, arg in enumerate(self.args):
            wins = (relate(pool, arg, beats if at < place else ties, other) for at, other in enumerate(self.args))
            result.add(Product.normal(pool, [conjunction(pool, wins), arg]), 1)
        return total(pool, result)


class Min(MinOrMax):
    """The least value of a list."""

    __slots__ = ()
    name = "min"
    is_max = False
    value = staticmethod(min)


class Max(MinOrMax):
    """The greatest value of a list."""

    __slots__ = ()
    name = "max"
    is_max = True
    value = staticmethod(max)
