"""bin_packing_load: each item is in one of the bins, and each load is the weight of its bin's items."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from gsymex.model.constraints.base import Global, Kind, Mismatch, check_lengths
from gsymex.model.constraints.conditions import takes, values_within, within
from gsymex.model.constraints.shapes import Bag, Row, Shape, Takes
from gsymex.model.expr import Expr, Pool
from gsymex.model.linear import Linear, compare
from gsymex.model.logic import conjunction


class BinPackingLoad(Global):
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
        whole = cls.whole(pool, loads, [expr for expr, _ in items], [weight for _, weight in items])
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
