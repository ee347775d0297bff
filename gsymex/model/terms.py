# cython: language_level=3, annotation_typing=False, auto_pickle=False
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

    def __init__(self, op: str, args: tuple[Operand, ...] = (), data: Any = None) -> None:
        self.op = op
        self.args = args
        self.data = data
        self.mark = 0

    def __reduce__(self) -> tuple[Any, ...]:
        if type(self) is Term:
            return Term, (self.op, self.args, self.data)
        # The last part keeps the fields of a subclass.
        return _restored, (type(self), self.op, self.args, self.data), self.__getstate__()


def _restored(kind: type[Term], op: str, args: tuple[Operand, ...], data: Any) -> Term:
    term = Term.__new__(kind)
    term.op, term.args, term.data = op, args, data
    return term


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
