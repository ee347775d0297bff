"""Variables that no symmetry may move or change."""

from __future__ import annotations

from collections.abc import Iterable
from typing import ClassVar

from gsymex.model.constraints.base import Global
from gsymex.model.expr import Expr, Pool, Var, by_id
from gsymex.model.shapes import Row, Shape
from gsymex.model.signature import Kind


class Pinned(Global):
    """An unknown relation on its variables. It has a shape but no meaning, so a model with one is never solved."""

    __slots__ = ()
    name = "pinned"
    signature: ClassVar = {"x": Kind.AMOUNTS}

    @classmethod
    def on(cls, pool: Pool, definitions: Iterable[Expr]) -> list[Expr]:
        """One such constraint, or none if all are constants."""
        variables = by_id({var for definition in definitions for var in definition.support})
        return [pool.make(cls, *cls._packed([variables]))] if variables else []

    @property
    def support(self) -> tuple[Var, ...]:
        """As for a wide expression, so that nothing tabulates it."""
        return ()

    def shape(self) -> Shape:
        return Row(self.args)
