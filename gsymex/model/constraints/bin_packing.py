"""bin_packing and bin_packing_load: weighted items are put into bins."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import ClassVar

from gsymex.model.conditions import all_values, takes, values_within, within
from gsymex.model.constraints.base import Global
from gsymex.model.expr import Expr, Pool
from gsymex.model.linear import Linear, compare, relate
from gsymex.model.logic import conjunction
from gsymex.model.shapes import Bag, Labels, Row, Shape, Takes
from gsymex.model.signature import Kind, Mismatch, check_lengths

# Beyond this many bins for each item, a sum for each item's own bin is smaller than one for each bin.
_BINS_PER_ITEM = 4


class BinPacking(Global):
    """The items in each bin weigh no more than the capacity."""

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
        return cls.make(pool, capacity, *zip(*items)) if sum(weights) > capacity else pool.true

    def shape(self) -> Shape:
        capacity, bins, weights = self.arguments
        return Row([capacity, Labels(bins, weights)])

    def definition(self, pool: Pool) -> Expr:
        capacity, bins, weights = self.arguments
        values = all_values(bins)
        places = map(pool.const, values) if values.size <= _BINS_PER_ITEM * len(bins) else dict.fromkeys(bins)
        contents = ([relate(pool, expr, "==", place) for expr in bins] for place in places)
        return conjunction(pool, (compare(pool, Linear(zip(inside, weights), -capacity), "<=") for inside in contents))


class BinPackingLoad(Global):
    """Each item is in one of the bins, and each load is the weight of its bin's items."""

    __slots__ = ()
    name = "bin_packing_load"
    signature: ClassVar = {"load": Kind.AMOUNTS, "bin": Kind.LABELS, "weight": Kind.NUMBERS}
    pointers: ClassVar = {"bin": "load"}

    @staticmethod
    def holds(loads: Sequence[int], bins: Sequence[int], weights: Sequence[int]) -> bool:
        rest = list(loads)
        for chosen, weight in zip(bins, weights):
            if not 1 <= chosen <= len(rest):
                return False
            rest[chosen - 1] -= weight
        return not any(rest)

    @staticmethod
    def check(_: Sequence[object], bins: Sequence[object], weights: Sequence[int]) -> None:
        check_lengths(bins, weights)
        if min(weights, default=0) < 0:
            raise Mismatch("its weights must not be negative")

    @classmethod
    def normal(cls, pool: Pool, loads: Sequence[Expr], bins: Sequence[Expr], weights: Sequence[int]) -> Expr:
        items = sorted(zip(bins, weights), key=lambda item: (item[0].id, item[1]))
        whole = cls.make(pool, loads, [expr for expr, _ in items], [weight for _, weight in items])
        return conjunction(pool, [*_ranges(pool, loads, bins, weights), whole])

    def shape(self) -> Shape:
        loads, bins, weights = self.arguments
        contents: list[list[Shape]] = [[] for _ in loads]
        for expr, weight in zip(bins, weights):
            for place in values_within(expr, 1, len(loads)):
                contents[place - 1].append(Row([weight, Takes(expr, place)]))
        return Row([len(bins), Bag(Row([load, Bag(items)]) for load, items in zip(loads, contents))])

    def definition(self, pool: Pool) -> Expr:
        loads, bins, weights = self.arguments
        parts = _ranges(pool, loads, bins, weights)
        for place, load in enumerate(loads, 1):
            inside = zip((takes(pool, expr, place) for expr in bins), weights)
            parts.append(compare(pool, Linear([*inside, (load, -1)]), "=="))
        # This follows from the rest, and lets the loads bound each other.
        parts.append(compare(pool, Linear(((load, 1) for load in loads), -sum(weights)), "=="))
        return conjunction(pool, parts)


def _ranges(pool: Pool, loads: Sequence[Expr], bins: Sequence[Expr], weights: Sequence[int]) -> list[Expr]:
    total = sum(weights)
    return [*(within(pool, expr, 1, len(loads)) for expr in bins), *(within(pool, load, 0, total) for load in loads)]
