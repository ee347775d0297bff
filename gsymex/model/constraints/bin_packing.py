"""bin_packing: the items in each bin weigh no more than the capacity."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import ClassVar

from gsymex.model.constraints.base import Global, Kind, Mismatch, check_lengths
from gsymex.model.constraints.conditions import all_values
from gsymex.model.constraints.shapes import Labels, Row, Shape
from gsymex.model.expr import Expr, Pool
from gsymex.model.linear import Linear, compare, relate
from gsymex.model.logic import conjunction

# Beyond this many bins for each item, a sum for each item's own bin is smaller than one for each bin.
_BINS_PER_ITEM = 4


class BinPacking(Global):
    __slots__ = ()
    name = "bin_packing"
    signature: ClassVar = {"capacity": Kind.NUMBER, "bin": Kind.LABELS, "weight": Kind.NUMBERS}

    @staticmethod
    def holds(capacity: int, bins: Sequence[int], weights: Sequence[int]) -> bool:
        loads: Counter[int] = Counter()
        for chosen, weight in zip(bins, weights):
            loads[chosen] += weight
        return all(load <= capacity for load in loads.values())

    @staticmethod
    def check(capacity: int, bins: Sequence[object], weights: Sequence[int]) -> None:
        check_lengths(bins, weights)
        if min([capacity, *weights]) < 0:
            raise Mismatch("its capacity and its weights must not be negative")

    @classmethod
    def normal(cls, pool: Pool, capacity: int, bins: Sequence[Expr], weights: Sequence[int]) -> Expr:
        items = sorted((item for item in zip(bins, weights) if item[1]), key=lambda item: (item[0].id, item[1]))
        return cls.whole(pool, capacity, *zip(*items)) if sum(weights) > capacity else pool.true

    def shape(self) -> Shape:
        capacity, bins, weights = self.arguments
        return Row([capacity, Labels(bins, weights)])

    def definition(self, pool: Pool) -> Expr:
        capacity, bins, weights = self.arguments
        values = all_values(bins)
        places = map(pool.const, values) if values.size <= _BINS_PER_ITEM * len(bins) else dict.fromkeys(bins)
        contents = ([relate(pool, expr, "==", place) for expr in bins] for place in places)
        return conjunction(pool, (compare(pool, Linear(zip(inside, weights), -capacity), "<=") for inside in contents))
