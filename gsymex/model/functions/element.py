"""element: the entry of an array at a variable index."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from gsymex.model.conditions import takes
from gsymex.model.expr import Expr, Pool, joint_bounds
from gsymex.model.functions.base import Function, linearised
from gsymex.model.functions.product import Product
from gsymex.model.linear import Linear, total
from gsymex.model.signature import Kind


class Element(Function):
    """The entry at an index that counts from 0; and 0 for an index out of range.

    A term has a `Lookup` with an index for each axis instead, and is undefined out of range.
    """

    __slots__ = ()
    name = "element"
    signature: ClassVar = {"index": Kind.AMOUNT, "entries": Kind.AMOUNTS}
    is_operator = is_irregular = True

    @staticmethod
    def value(index: int, entries: Sequence[int]) -> int:
        return entries[index] if 0 <= index < len(entries) else 0

    @classmethod
    def normal(cls, pool: Pool, index: Expr, entries: Sequence[Expr]) -> Expr:
        first = max(index.lo, 0)
        reached = tuple(entries[first : max(index.hi + 1, 0)])
        results = reached if len(reached) == index.hi - index.lo + 1 else (*reached, pool.false)
        if all(result is results[0] for result in results):
            return results[0]
        args = (Linear([(index, 1)], -first).expr(pool), *reached)
        return linearised(pool, pool.bounded(cls, args, *joint_bounds(results)))

    def definition(self, pool: Pool) -> Expr:
        index, entries = self.arguments
        picks = (Product.normal(pool, [takes(pool, index, place), entry]) for place, entry in enumerate(entries))
        return total(pool, Linear([(pick, 1) for pick in picks]))

    def column(self, args: Sequence[Sequence[int]]) -> list[int]:
        """Without a row for each cell, as the array may be long."""
        return [args[1 + index][cell] if 0 <= index < len(args) - 1 else 0 for cell, index in enumerate(args[0])]
