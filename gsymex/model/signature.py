"""What global constraints and functions share: a name, typed arguments, and their packing into flat operands."""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Sized
from enum import Enum
from typing import Any, ClassVar, TypeAlias

from gsymex.model.expr import Expr
from gsymex.model.terms import Term

# For each argument: None for one expression, the length of a list of them, or else the constant itself.
Layout: TypeAlias = tuple[Any, ...]


class Kind(Enum):
    """The type of an argument."""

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


class Application(Expr):
    """A global constraint or a function, applied to arguments. `args` has the expressions, and `data` the layout."""

    __slots__ = ()
    # As a term's operator and in .gs text.
    name: ClassVar[str]
    signature: ClassVar[dict[str, Kind]]

    @staticmethod
    def check(*arguments: Any, **_: Any) -> None:
        """Raise Mismatch for lengths or constants that make no sense."""

    def column(self, args: Sequence[Sequence[int]]) -> list[int]:
        """Its value in each row of a table that has a column for each of `args`."""
        raise NotImplementedError

    @classmethod
    def term(cls, *arguments: Any) -> Term:
        cls.check(*arguments)
        return Term(cls.name, *cls._packed(arguments))

    @classmethod
    def _packed(cls, arguments: Sequence[Any]) -> tuple[tuple[Any, ...], Any]:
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

    def labels(self) -> Iterable[Expr]:
        """The arguments whose values it tells apart one by one."""
        for kind, argument in zip(self.signature.values(), self.arguments):
            if kind is Kind.LABELS:
                yield from argument


def check_lengths(*lists: Sized) -> None:
    if len(set(map(len, lists))) > 1:
        raise Mismatch("its arrays differ in length")
