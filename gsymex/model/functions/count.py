"""count: how often a value occurs in a list."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import ClassVar

from gsymex.model.expr import Expr, Pool
from gsymex.model.functions.base import Function, Interval
from gsymex.model.linear import Linear, relate, total
from gsymex.model.signature import Kind


class Occurrences(Function):
    """How many of the list equal the wanted value. Its normal form is a sum, so it needs no shape and no definition."""

    __slots__ = ()
    name = "count"
    signature: ClassVar = {"x": Kind.LABELS, "wanted": Kind.AMOUNT}

    @staticmethod
    def value(x: Sequence[int], wanted: int) -> int:
        return x.count(wanted)

    @staticmethod
    def bounds(x: Sequence[Interval], wanted: Interval) -> Interval:
        # One too many, but checkpoints hold a digest of the domains that FlatZinc's `var int` gets from these.
        return 0, len(x) + 1

    @staticmethod
    def operand_bounds(result: Interval, operands: Sequence[Interval]) -> Iterator[tuple[int, Interval]]:
        if result[0] > 0:
            least, most = zip(*(operands[:-1] or [(0, 0)]))
            yield len(operands) - 1, (min(least), max(most))

    @classmethod
    def normal(cls, pool: Pool, x: Sequence[Expr], wanted: Expr) -> Expr:
        matches = Linear()
        for arg in x:
            matches.add(relate(pool, arg, "==", wanted), 1)
        return total(pool, matches)
