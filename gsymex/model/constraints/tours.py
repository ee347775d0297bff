"""What circuit and subcircuit share: lists in which each place names its successor."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gsymex.model import arithmetic
from gsymex.model.constraints.all_different import AllDifferent
from gsymex.model.constraints.conditions import takes, values_within, within
from gsymex.model.expr import Expr, Pool
from gsymex.model.linear import Linear
from gsymex.model.logic import conjunction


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
        start = arithmetic.element(pool, Linear([(start, 1)], -1).expr(pool), x)
        yield start


def arcs(pool: Pool, x: Sequence[Expr]) -> Iterator[tuple[int, int, Expr]]:
    """Each possible arc between two nodes, which count from 0 here, with the condition that it is not taken."""
    for node, expr in enumerate(x):
        for value in values_within(expr, 1, len(x)):
            if value != node + 1:
                yield node, value - 1, pool.negate(takes(pool, expr, value))
