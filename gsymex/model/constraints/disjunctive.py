"""disjunctive and disjunctive_strict: no two tasks overlap."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import ClassVar

from gsymex.model.conditions import at_least, ends_by, takes
from gsymex.model.constraints.base import Global
from gsymex.model.expr import Expr, Pool
from gsymex.model.logic import conjunction, disjunction
from gsymex.model.shapes import Shape, tasks_on_a_line
from gsymex.model.signature import Kind, check_lengths


class Disjunctive(Global):
    """No two tasks overlap. One that takes no time may lie anywhere."""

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
            make = DisjunctiveStrict.normal if all(d.lo > 0 for _, d in tasks) else cls.make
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


class DisjunctiveStrict(Global):
    """Of any two tasks one ends by the other's start, also if it takes no time."""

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
        apart = cls.make(pool, *zip(*tasks)) if len(tasks) > 1 else pool.true
        return conjunction(pool, [*(at_least(pool, expr, 0) for expr in duration), apart])

    def shape(self) -> Shape:
        return tasks_on_a_line(*self.arguments)

    def definition(self, pool: Pool) -> Expr:
        start, duration = self.arguments
        pairs = combinations(zip(start, duration), 2)
        apart = (disjunction(pool, [ends_by(pool, *a, b[0]), ends_by(pool, *b, a[0])]) for a, b in pairs)
        return conjunction(pool, [*(at_least(pool, expr, 0) for expr in duration), *apart])
