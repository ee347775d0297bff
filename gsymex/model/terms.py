"""Ground terms: what a model says, with its loops unrolled and nothing simplified."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

from gsymex.model.domain import Domain


class Term:
    """An operator applied to operands. `meaning.py` lists the operators.

    `data` is the variable's number for "var", a Domain for "in", a Lookup for "element", and for a global constraint
    its layout.
    """

    __slots__ = ("args", "data", "op")

    def __init__(self, op: str, args: tuple[Operand, ...] = (), data: Any = None) -> None:
        self.op = op
        self.args = args
        self.data = data


Operand: TypeAlias = Term | int


class Lookup(NamedTuple):
    """The constants or variables among which variable indices choose, row by row."""

    axes: tuple[Domain, ...]
    entries: tuple[Operand, ...]


def variable(index: int) -> Term:
    return Term("var", (), index)


def clause(literals: Iterable[int]) -> Term:
    """The disjunction of DIMACS literals."""
    return Term("||", tuple(variable(n - 1) if n > 0 else Term("!", (variable(-n - 1),)) for n in literals))


def variables_in(operand: Operand) -> Iterator[int]:
    """The numbers of the variables that an operand mentions, with repeats."""
    pending = [operand]
    while pending:
        term = pending.pop()
        if isinstance(term, Term):
            if term.op == "var":
                yield term.data
            elif term.op == "element":
                pending += term.data.entries
            pending += term.args
