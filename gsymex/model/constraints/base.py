"""What a global constraint states about itself. Every other stage works from that."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar, TypeAlias

from gsymex.model.domain import Domain
from gsymex.model.expr import Const, Expr, Pool, Relation
from gsymex.model.logic import simplest
from gsymex.model.shapes import Shape
from gsymex.model.signature import Application, Layout

# Makes a new variable with these values, which no solution shows.
NewHelper: TypeAlias = Callable[[Domain], Expr]


class Global(Application, Relation):
    """A subclass is a constraint, and its instances are that constraint in the normal form.

    The signature has MiniZinc's arguments, in its order. Lists count from 1.
    """

    __slots__ = ()
    data: Layout
    # MiniZinc's name, if that is another.
    synonyms: ClassVar[tuple[str, ...]] = ()
    # The lists whose values are places in a list, each with that list. In .gs text they are its indices instead.
    pointers: ClassVar[dict[str, str]] = {}

    @staticmethod
    def holds(*arguments: Any, **_: Any) -> bool:
        """The meaning, on integers of any value."""
        raise NotImplementedError

    @classmethod
    def normal(cls, pool: Pool, *arguments: Any, **_: Any) -> Expr:
        """An equivalent expression. It may sort the arguments, and split off conditions that narrow domains."""
        return cls.make(pool, *arguments)

    def shape(self) -> Shape:
        """How the arguments may be permuted. Any two of these constraints whose shapes have one value must agree."""
        raise NotImplementedError

    def definition(self, pool: Pool) -> Expr:
        """The same truth value in simpler terms, without new variables."""
        raise NotImplementedError

    def decomposition(self, pool: Pool, helper: NewHelper) -> Iterable[Expr]:
        """Constraints to stand for this one where it must hold. Propagation must fix the helpers from the arguments."""
        return [self.definition(pool)]

    @classmethod
    def make(cls, pool: Pool, *arguments: Any) -> Expr:
        """The constraint as it stands, unless its few variables allow a simpler form."""
        args, layout = cls._packed(arguments)
        if all(isinstance(arg, Const) for arg in args):
            return pool.const(cls.holds(*cls.unpacked([arg.lo for arg in args], layout)))
        return simplest(pool, pool.make(cls, args, layout))

    def column(self, args: Sequence[Sequence[int]]) -> list[int]:
        return [int(self.holds(*self.unpacked(row, self.data))) for row in zip(*args)]
