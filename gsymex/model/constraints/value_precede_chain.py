"""value_precede_chain: each value of the chain is taken only after the one before it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import ClassVar

from gsymex.model.conditions import takes
from gsymex.model.constraints.base import Global, NewHelper
from gsymex.model.domain import Domain
from gsymex.model.expr import Expr, Pool
from gsymex.model.logic import conjunction, disjunction, parity
from gsymex.model.shapes import Bag, Row, Shape, Takes
from gsymex.model.signature import Kind


class ValuePrecedeChain(Global):
    """Each value of the chain is taken only after the one before it."""

    __slots__ = ()
    name = "value_precede_chain"
    signature: ClassVar = {"chain": Kind.NUMBERS, "x": Kind.LABELS}

    @staticmethod
    def holds(chain: Sequence[int], x: Sequence[int]) -> bool:
        return all(later not in x or earlier in x[: x.index(later)] for earlier, later in pairwise(chain))

    def shape(self) -> Shape:
        chain, x = self.arguments
        return Bag(Row(Takes(expr, value) for expr in x for value in pair) for pair in pairwise(chain))

    def definition(self, pool: Pool) -> Expr:
        chain, x = self.arguments
        clauses = []
        for earlier, later in pairwise(chain):
            seen = pool.false
            for expr in x:
                clauses.append(disjunction(pool, [seen, pool.negate(takes(pool, expr, later))]))
                seen = disjunction(pool, [seen, takes(pool, expr, earlier)])
        return conjunction(pool, clauses)

    def decomposition(self, pool: Pool, helper: NewHelper) -> Iterator[Expr]:
        """A helper says that a value has been seen, which keeps each clause short."""
        chain, x = self.arguments
        for earlier, later in pairwise(chain):
            seen = pool.false
            for expr in x:
                yield disjunction(pool, [seen, pool.negate(takes(pool, expr, later))])
                seen = disjunction(pool, [seen, takes(pool, expr, earlier)])
                if seen is pool.true:
                    break
                if seen is not pool.false:
                    yield parity(pool, [seen, seen := helper(Domain.range(0, 1))], odd=False)
