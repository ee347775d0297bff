"""disjunctive_strict: of any two tasks one ends by the other's start, also if it takes no time."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import ClassVar

from gsymex.model.constraints.base import Global, Kind, check_lengths
from gsymex.model.constraints.conditions import at_least, ends_by
from gsymex.model.constraints.shapes import Shape, tasks_on_a_line
from gsymex.model.expr import Expr, Pool
from gsymex.model.logic import conjunction, disjunction


class DisjunctiveStrict(Global):
    __slots__ = ()
    name = "disjunctive_strict"
    signature: ClassVar = {"start": Kind.AMOUNTS, "duration": Kind.AMOUNTS}

    @staticmethod
    def holds(start: Sequence[int], duration: Sequence[int]) -> bool:
        in_order = pairwise(sorted(zip(start, duration)))
        return min(duration, default=0) >= 0 and all(s + d <= later for (s, d), (later, _) in in_order)

    @staticmethod
    def check(start: Sequence[object], duration: Sequence[object]) -> None:
        check_lengths(start, duration)

    @classmethod
    def normal(cls, pool: Pool, start: Sequence[Expr], duration: Sequence[Expr]) -> Expr:
        tasks = sorted(zip(start, duration), key=lambda task: [expr.id for expr in task])
        apart = cls.whole(pool, *zip(*tasks)) if len(tasks) > 1 else pool.true
        return conjunction(pool, [*(at_least(pool, expr, 0) for expr in duration), apart])

    def shape(self) -> Shape:
        return tasks_on_a_line(*self.arguments)

    def definition(self, pool: Pool) -> Expr:
        start, duration = self.arguments
        pairs = combinations(zip(start, duration), 2)
        apart = (disjunction(pool, [ends_by(pool, *a, b[0]), ends_by(pool, *b, a[0])]) for a, b in pairs)
        return conjunction(pool, [*(at_least(pool, expr, 0) for expr in duration), *apart])
