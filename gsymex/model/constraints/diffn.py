"""diffn: of any two rectangles, one lies wholly beside or above the other."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, product
from typing import ClassVar

from gsymex.model.conditions import ends_by
from gsymex.model.constraints.base import Global
from gsymex.model.expr import Expr, Pool
from gsymex.model.logic import conjunction, disjunction
from gsymex.model.shapes import Bag, Row, Shape, along_an_axis
from gsymex.model.signature import Kind, check_lengths


class Diffn(Global):
    """Of any two rectangles, one lies wholly beside or above the other."""

    __slots__ = ()
    name = "diffn"
    signature: ClassVar = {"x": Kind.AMOUNTS, "y": Kind.AMOUNTS, "width": Kind.AMOUNTS, "height": Kind.AMOUNTS}

    @staticmethod
    def holds(x: Sequence[int], y: Sequence[int], width: Sequence[int], height: Sequence[int]) -> bool:
        return all(
            any(at[i] + size[i] <= at[j] or at[j] + size[j] <= at[i] for at, size in ((x, width), (y, height)))
            for i, j in combinations(range(len(x)), 2)
        )

    @staticmethod
    def check(*lists: Sequence[object]) -> None:
        check_lengths(*lists)

    @classmethod
    def normal(cls, pool: Pool, *lists: Sequence[Expr]) -> Expr:
        boxes = sorted(zip(*lists), key=lambda box: [expr.id for expr in box])
        return cls.make(pool, *zip(*boxes)) if len(boxes) > 1 else pool.true

    def shape(self) -> Shape:
        """Either axis may be turned round, and the two may trade places."""
        x, y, width, height = self.arguments
        across, up = (
            [list(map(Row, zip(offsets, size))) for offsets in along_an_axis(at, size)]
            for at, size in ((x, width), (y, height))
        )
        return Bag(Bag(map(Row, zip(*axes))) for axes in (*product(across, up), *product(up, across)))

    def definition(self, pool: Pool) -> Expr:
        x, y, width, height = self.arguments

        def apart(*pair: int) -> Expr:
            sides = product(((x, width), (y, height)), (pair, pair[::-1]))
            return disjunction(pool, (ends_by(pool, at[i], size[i], at[j]) for (at, size), (i, j) in sides))

        return conjunction(pool, (apart(i, j) for i, j in combinations(range(len(x)), 2)))
