"""inverse: each list's values are places in the other, which point back."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from gsymex.model.conditions import takes, values_within, within
from gsymex.model.constraints.base import Global
from gsymex.model.expr import Expr, Pool
from gsymex.model.logic import conjunction, parity
from gsymex.model.shapes import Bag, Row, Shape, Takes
from gsymex.model.signature import Kind


class Inverse(Global):
    """Each list's values are places in the other, which point back."""

    __slots__ = ()
    name = "inverse"
    signature: ClassVar = {"f": Kind.LABELS, "g": Kind.LABELS}
    pointers: ClassVar = {"f": "g", "g": "f"}

    @staticmethod
    def holds(f: Sequence[int], g: Sequence[int]) -> bool:
        return set(enumerate(f, 1)) == {(value, place) for place, value in enumerate(g, 1)}

    @classmethod
    def normal(cls, pool: Pool, f: Sequence[Expr], g: Sequence[Expr]) -> Expr:
        if len(f) != len(g):
            return pool.false
        return conjunction(pool, [*(within(pool, expr, 1, len(f)) for expr in (*f, *g)), cls.make(pool, f, g)])

    def _arcs(self) -> list[tuple[int, int]]:
        """The pairs of places that either side can link."""
        f, g = self.arguments
        forward = {(i, j) for i, expr in enumerate(f, 1) for j in values_within(expr, 1, len(f))}
        return sorted(forward.union((i, j) for j, expr in enumerate(g, 1) for i in values_within(expr, 1, len(f))))

    def shape(self) -> Shape:
        f, g = self.arguments
        links = Bag(Bag([Takes(f[i - 1], j), Takes(g[j - 1], i)]) for i, j in self._arcs())
        return Row([len(f), links])

    def definition(self, pool: Pool) -> Expr:
        f, g = self.arguments
        links = (parity(pool, [takes(pool, f[i - 1], j), takes(pool, g[j - 1], i)], odd=False) for i, j in self._arcs())
        return conjunction(pool, [*(within(pool, expr, 1, len(f)) for expr in self.args), *links])
