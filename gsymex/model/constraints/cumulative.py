"""cumulative: the tasks that run at any one time need no more than the capacity."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from gsymex.model.conditions import all_values, at_least, ends_by
from gsymex.model.constraints.base import Global
from gsymex.model.expr import Const, Expr, Pool
from gsymex.model.functions.product import Product
from gsymex.model.linear import Linear, compare, relate
from gsymex.model.logic import conjunction
from gsymex.model.shapes import Bag, Row, Shape, along_an_axis
from gsymex.model.signature import Kind, check_lengths

# A sum for each moment propagates better than one for each task's start, but only pays on a short horizon.
_MOMENTS_PER_TASK = 8


class Cumulative(Global):
    """The tasks that run at any one time need no more than the capacity."""

    __slots__ = ()
    name = "cumulative"
    signature: ClassVar = {
        "start": Kind.AMOUNTS,
        "duration": Kind.AMOUNTS,
        "demand": Kind.AMOUNTS,
        "capacity": Kind.AMOUNT,
    }

    @staticmethod
    def holds(start: Sequence[int], duration: Sequence[int], demand: Sequence[int], capacity: int) -> bool:
        if start and min(capacity, *duration, *demand) < 0:
            return False
        tasks = list(zip(start, duration, demand))
        return all(sum(r for s, d, r in tasks if s <= time < s + d) <= capacity for time in set(start))

    @staticmethod
    def check(start: Sequence[object], duration: Sequence[object], demand: Sequence[object], _: object) -> None:
        check_lengths(start, duration, demand)

    @classmethod
    def normal(
        cls, pool: Pool, start: Sequence[Expr], duration: Sequence[Expr], demand: Sequence[Expr], capacity: Expr
    ) -> Expr:
        parts = [at_least(pool, expr, 0) for expr in (*duration, *demand, capacity) if start]
        tasks = [(s, d, r) for s, d, r in zip(start, duration, demand) if d.hi > 0 and r.hi > 0]
        if sum(r.hi for _, _, r in tasks) > max(capacity.lo, 0):
            tasks.sort(key=lambda task: [expr.id for expr in task])
            parts.append(cls.make(pool, *zip(*tasks), capacity))
        return conjunction(pool, parts)

    def shape(self) -> Shape:
        start, duration, demand, capacity = self.arguments
        readings = (Bag(map(Row, zip(offsets, duration, demand))) for offsets in along_an_axis(start, duration))
        return Row([capacity, Bag(readings)])

    def definition(self, pool: Pool) -> Expr:
        start, duration, demand, capacity = self.arguments
        tasks = list(zip(start, duration, demand))
        moments = all_values(start)
        times = map(pool.const, moments) if moments.size <= _MOMENTS_PER_TASK * len(tasks) else dict.fromkeys(start)
        parts = [at_least(pool, expr, 0) for expr in (*duration, *demand, capacity)]
        for time in times:
            load = Linear([(capacity, -1)])
            for s, d, r in tasks:
                if s.lo <= time.hi and time.lo < s.hi + d.hi:
                    runs = conjunction(pool, [relate(pool, s, "<=", time), pool.negate(ends_by(pool, s, d, time))])
                    load.add(*((runs, r.lo) if isinstance(r, Const) else (Product.normal(pool, [runs, r]), 1)))
            parts.append(compare(pool, load, "<="))
        return conjunction(pool, parts)
