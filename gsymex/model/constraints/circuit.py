"""circuit: each place names its successor on one tour through all places."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import ClassVar

from gsymex.model.constraints.base import Global, Kind, NewHelper
from gsymex.model.constraints.conditions import takes
from gsymex.model.constraints.shapes import Shape, Successors
from gsymex.model.constraints.tours import arcs, cycle_lengths, is_permutation, walk
from gsymex.model.domain import Domain
from gsymex.model.expr import Expr, Pool
from gsymex.model.linear import relate
from gsymex.model.logic import conjunction, disjunction


class Circuit(Global):
    __slots__ = ()
    name = "circuit"
    signature: ClassVar = {"x": Kind.LABELS}
    pointers: ClassVar = {"x": "x"}

    @staticmethod
    def holds(x: Sequence[int]) -> bool:
        """As in MiniZinc, no place is its own successor, so a single one has no tour."""
        return not x or (len(x) > 1 and cycle_lengths(x) == [len(x)])

    @classmethod
    def normal(cls, pool: Pool, x: Sequence[Expr]) -> Expr:
        moves = (pool.negate(takes(pool, expr, node)) for node, expr in enumerate(x, 1))
        return conjunction(pool, [is_permutation(pool, x), *moves, cls.whole(pool, x)])

    def shape(self) -> Shape:
        return Successors(self.args)

    def definition(self, pool: Pool) -> Expr:
        away = (pool.negate(takes(pool, node, 1)) for node in walk(pool, self.args, pool.true))
        return conjunction(pool, [pool.const(len(self.args) > 1), is_permutation(pool, self.args), *away])

    def decomposition(self, pool: Pool, helper: NewHelper) -> Iterator[Expr]:
        """The nodes but the first are numbered so that each arc among them leads upward."""
        size = len(self.args)
        yield conjunction(pool, [pool.const(size > 1), is_permutation(pool, self.args)])
        yield from (pool.negate(takes(pool, expr, node)) for node, expr in enumerate(self.args, 1))
        steps = [pool.false, *(helper(Domain.range(1, size - 1)) for _ in range(size - 1))]
        for node, successor, untaken in arcs(pool, self.args):
            if node and successor:
                yield disjunction(pool, [untaken, relate(pool, steps[node], "<", steps[successor])])
            else:
                yield disjunction(pool, [untaken, takes(pool, steps[node or successor], size - 1 if node else 1)])
