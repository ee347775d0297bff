"""subcircuit: the places that are not their own successors form one tour."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import ClassVar

from gsymex.model import arithmetic
from gsymex.model.constraints.base import Global, Kind, NewHelper
from gsymex.model.constraints.conditions import takes, within
from gsymex.model.constraints.shapes import Shape, Successors
from gsymex.model.constraints.tours import arcs, cycle_lengths, is_permutation, walk
from gsymex.model.domain import Domain
from gsymex.model.expr import Expr, Pool
from gsymex.model.linear import Linear, compare, relate
from gsymex.model.logic import conjunction, disjunction


class Subcircuit(Global):
    __slots__ = ()
    name = "subcircuit"
    signature: ClassVar = {"x": Kind.LABELS}
    pointers: ClassVar = {"x": "x"}

    @staticmethod
    def holds(x: Sequence[int]) -> bool:
        lengths = cycle_lengths(x)
        return lengths is not None and sum(length > 1 for length in lengths) <= 1

    @classmethod
    def normal(cls, pool: Pool, x: Sequence[Expr]) -> Expr:
        return conjunction(pool, [is_permutation(pool, x), cls.whole(pool, x)])

    def shape(self) -> Shape:
        return Successors(self.args)

    def _stays(self, pool: Pool) -> list[Expr]:
        return [takes(pool, expr, node) for node, expr in enumerate(self.args, 1)]

    def definition(self, pool: Pool) -> Expr:
        """The walk from the first node that moves returns only after as many steps as there are such nodes."""
        stays, size = self._stays(pool), len(self.args)
        places = [Linear([(stay, size - node)], node).expr(pool) for node, stay in enumerate(stays, 1)]
        first = arithmetic.extreme(pool, places, largest=False)
        moving = Linear(((stay, -1) for stay in stays), size).expr(pool)
        away = (
            disjunction(pool, [within(pool, moving, 0, step), relate(pool, node, "!=", first)])
            for step, node in enumerate(walk(pool, self.args, first), 1)
        )
        return conjunction(pool, [is_permutation(pool, self.args), *away])

    def decomposition(self, pool: Pool, helper: NewHelper) -> Iterator[Expr]:
        """The tour's nodes are numbered from its first. That one and the nodes off the tour have 0."""
        yield is_permutation(pool, self.args)
        stays = self._stays(pool)
        steps = [helper(Domain.range(0, len(stays) - 1)) for _ in stays]
        # For each node, whether all before it stay; it is then the first, or off the tour.
        is_early = [conjunction(pool, stays[:node]) for node in range(len(stays))]
        for step, *reasons in zip(steps, stays, is_early):
            yield from (disjunction(pool, [pool.negate(reason), takes(pool, step, 0)]) for reason in reasons)
        for node, successor, untaken in arcs(pool, self.args):
            follows = compare(pool, Linear([(steps[node], 1), (steps[successor], -1)], 1), "==")
            yield disjunction(pool, [untaken, is_early[successor], follows])
