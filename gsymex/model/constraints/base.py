"""What a global constraint states about itself. Every other stage works from that."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from enum import Enum
from typing import Any, ClassVar, TypeAlias

from gsymex.model.constraints.shapes import Shape
from gsymex.model.domain import Domain
from gsymex.model.expr import Const, Expr, Pool, Relation
from gsymex.model.logic import simplest
from gsymex.model.terms import Term

# Makes a new variable with these values, which no solution shows.
NewHelper: TypeAlias = Callable[[Domain], Expr]
# For each argument: None for one expression, the length of a list of them, or else the constant itself.
Layout: TypeAlias = tuple[Any, ...]


class Kind(Enum):
    """What an argument is."""

    AMOUNT = "an expression"
    AMOUNTS = "a list of expressions"
    LABELS = "a list of expressions whose values are told apart one by one"
    NUMBER = "a constant"
    NUMBERS = "a list of constants"
    SET = "a set of constants"
    ROWS = "a table of constants"

    def __init__(self, words: str) -> None:
        # Of expressions.
        self.is_list = words.startswith("a list of expressions")


class Mismatch(Exception):
    """The arguments do not fit each other."""


class Global(Relation):
    """A subclass is a constraint, and its instances are that constraint in the normal form. Lists count from 1."""

    __slots__ = ()
    data: Layout
    # As a term's operator and in .gs text; and MiniZinc's name, if that is another.
    name: ClassVar[str]
    synonyms: ClassVar[tuple[str, ...]] = ()
    # MiniZinc's arguments, in its order.
    signature: ClassVar[dict[str, Kind]]
    # The lists whose values are places in a list, each with that list. In .gs text they are its indices instead.
    pointers: ClassVar[dict[str, str]] = {}

    @staticmethod
    def holds(*arguments: Any, **_: Any) -> bool:
        """The meaning, on integers of any value."""
        raise NotImplementedError

    @staticmethod
    def check(*arguments: Any, **_: Any) -> None:
        """Raise Mismatch for lengths or constants that make no sense."""

    @classmethod
    def normal(cls, pool: Pool, *arguments: Any, **_: Any) -> Expr:
        """An equivalent expression. It may sort the arguments, and split off conditions that narrow domains."""
        return cls.whole(pool, *arguments)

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
    def term(cls, *arguments: Any) -> Term:
        cls.check(*arguments)
        return Term(cls.name, *cls._packed(arguments))

    @classmethod
    def whole(cls, pool: Pool, *arguments: Any) -> Expr:
        args, layout = cls._packed(arguments)
        if all(isinstance(arg, Const) for arg in args):
            return pool.const(cls.holds(*cls.unpacked([arg.lo for arg in args], layout)))
        return simplest(pool, pool.make(cls, args, layout))

    @classmethod
    def _packed(cls, arguments: Sequence[Any]) -> tuple[tuple[Any, ...], Layout]:
        flat: list[Any] = []
        layout: list[Any] = []
        for kind, argument in zip(cls.signature.values(), arguments, strict=True):
            if kind.is_list:
                flat += argument
                layout.append(len(argument))
            elif kind is Kind.AMOUNT:
                flat.append(argument)
                layout.append(None)
            elif kind is Kind.ROWS:
                layout.append(tuple(map(tuple, argument)))
            else:
                layout.append(tuple(argument) if kind is Kind.NUMBERS else argument)
        return tuple(flat), tuple(layout)

    @classmethod
    def unpacked(cls, flat: Sequence[Any], layout: Layout) -> list[Any]:
        """The arguments as the signature has them, from a term's operands or from anything that stands for those."""
        arguments: list[Any] = []
        at = 0
        for kind, entry in zip(cls.signature.values(), layout):
            if kind.is_list:
                arguments.append(flat[at : at + entry])
                at += entry
            elif kind is Kind.AMOUNT:
                arguments.append(flat[at])
                at += 1
            else:
                arguments.append(entry)
        return arguments

    @property
    def arguments(self) -> list[Any]:
        return self.unpacked(self.args, self.data)

    def labels(self) -> Iterator[Expr]:
        for kind, argument in zip(self.signature.values(), self.arguments):
            if kind is Kind.LABELS:
                yield from argument

    def evaluate(self, values: Sequence[int]) -> bool:
        return self.holds(*self.unpacked(values, self.data))


def check_lengths(*lists: Sized) -> None:
    if len(set(map(len, lists))) > 1:
        raise Mismatch("its arrays differ in length")
