"""circuit and subcircuit: lists in which each place names its successor on a tour."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import ClassVar

from gsymex.model.conditions import takes, values_within, within
from gsymex.model.constraints.all_different import AllDifferent
from gsymex.model.constraints.base import Global, NewHelper
from gsymex.model.domain import Domain
from gsymex.model.expr import Expr, Pool
from gsymex.model.functions.element import Element
from gsymex.model.functions.min_max import Min
from gsymex.model.linear import Linear, compare, relate
from gsymex.model.logic import conjunction, disjunction
from gsymex.model.shapes import Shape, Successors
from gsymex.model.signature import Kind


class Circuit(Global):
    """Each place names its successor on one tour through all places."""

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
        return conjunction(pool, [is_permutation(pool, x), *moves, cls.make(pool, x)])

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


class Subcircuit(Global):
    """The places that are not their own successors form one tour."""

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
        return conjunction(pool, [is_permutation(pool, x), cls.make(pool, x)])

    def shape(self) -> Shape:
        return Successors(self.args)

    def _stays(self, pool: Pool) -> list[Expr]:
        return [takes(pool, expr, node) for node, expr in enumerate(self.args, 1)]

    def definition(self, pool: Pool) -> Expr:
        """The walk from the first node that moves returns only after as many steps as there are such nodes."""
        stays, size = self._stays(pool), len(self.args)
        places = [Linear([(stay, size - node)], node).expr(pool) for node, stay in enumerate(stays, 1)]
        first = Min.normal(pool, places)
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


def cycle_lengths(x: Sequence[int]) -> list[int] | None:
    """None if the successors are no permutation."""
    if sorted(x) != list(range(1, len(x) + 1)):
        return None
    lengths, unseen = [], set(x)
    while unseen:
        node, length = unseen.pop(), 1
        while (node := x[node - 1]) in unseen:
            unseen.remove(node)
            length += 1
        lengths.append(length)
    return lengths


def is_permutation(pool: Pool, x: Sequence[Expr]) -> Expr:
    return conjunction(pool, [*(within(pool, expr, 1, len(x)) for expr in x), AllDifferent.normal(pool, x)])


def walk(pool: Pool, x: Sequence[Expr], start: Expr) -> Iterator[Expr]:
    """The nodes that follow the start, up to the last step before a whole tour could return."""
    for _ in x[1:]:
        start = Element.normal(pool, Linear([(start, 1)], -1).expr(pool), x)
        yield start


def arcs(pool: Pool, x: Sequence[Expr]) -> Iterator[tuple[int, int, Expr]]:
    """Each possible arc between two nodes, which count from 0 here, with the condition that it is not taken."""
    for node, expr in enumerate(x):
        for value in values_within(expr, 1, len(x)):
            if value != node + 1:
                yield node, value - 1, pool.negate(takes(pool, expr, value))
