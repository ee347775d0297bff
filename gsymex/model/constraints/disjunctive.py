"""disjunctive: no two tasks overlap. One that takes no time may lie anywhere."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import ClassVar

from gsymex.model.constraints.base import Global, Kind, check_lengths
from gsymex.model.constraints.conditions import at_least, ends_by, takes
from gsymex.model.constraints.disjunctive_strict import DisjunctiveStrict
from gsymex.model.constraints.shapes import Shape, tasks_on_a_line
from gsymex.model.expr import Expr, Pool
from gsymex.model.logic import conjunction, disjunction


class Disjunctive(Global):
    __slots__ = ()
    name = "disjunctive"
    signature: ClassVar = {"start": Kind.AMOUNTS, "duration": Kind.AMOUNTS}

    @staticmethod
    def holds(start: Sequence[int], duration: Sequence[int]) -> bool:
        in_order = pairwise(sorted((s, d) for s, d in zip(start, duration) if d))
        return min(duration, default=0) >= 0 and all(s + d <= later for (s, d), (later, _) in in_order)

    @staticmethod
    def check(start: Sequence[object], duration: Sequence[object]) -> None:
        check_lengths(start, duration)

    @classmethod
    def normal(cls, pool: Pool, start: Sequence[Expr], duration: Sequence[Expr]) -> Expr:
        """Where every task takes time, the two kinds of disjunctive are one."""
        tasks = sorted(((s, d) for s, d in zip(start, duration) if d.hi > 0), key=lambda task: [e.id for e in task])
        parts = [at_least(pool, expr, 0) for expr in duration]
        if len(tasks) > 1:
            make = DisjunctiveStrict.normal if all(d.lo > 0 for _, d in tasks) else cls.whole
            parts.append(make(pool, *zip(*tasks)))
        return conjunction(pool, parts)

    def shape(self) -> Shape:
        return tasks_on_a_line(*self.arguments)

    def definition(self, pool: Pool) -> Expr:
        start, duration = self.arguments
        parts = [at_least(pool, expr, 0) for expr in duration]
        for a, b in combinations(zip(start, duration), 2):
            idle = [takes(pool, length, 0) for _, length in (a, b)]
            parts.append(disjunction(pool, [*idle, ends_by(pool, *a, b[0]), ends_by(pool, *b, a[0])]))
        return conjunction(pool, parts)
