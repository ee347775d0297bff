"""Spells breaking constraints in MiniZinc."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from itertools import chain, count, islice
from typing import NamedTuple

from gsymex.minizinc.breaking_file.loops import IndexExpression, IndexSet, Text, rolled, spelt
from gsymex.model.constraints import GLOBALS
from gsymex.model.terms import Operand, Term

_WIDTH = 116
_MOST_LOOPS = 4
_MOST_PLAIN_NUMBERS = 8
# A loop has to stand for this many things.
_LEAST_GAIN = 3


class Cell(NamedTuple):
    """How a variable is spelt."""

    text: Text
    is_bool: bool
    is_atomic: bool = True
    # The enum of its values.
    enum: IndexSet | None = None


class Speller:
    """Spells breaking constraints on the variables of `cells`, with loops where that is shorter.

    `arrays` has the expressions for whole arrays, by their variables. No loop takes a name that is `taken`.
    `called` has the globals that go by another name than the library's.
    """

    def __init__(
        self,
        cells: Mapping[int, Cell],
        arrays: Mapping[tuple[int, ...], str],
        taken: Container[str],
        called: Mapping[str, str] = {},
    ) -> None:
        self._called = called
        self._cells = cells
        self._arrays = arrays
        names = (name for name in chain("ijabpqrstu", (f"i{n}" for n in count(1))) if name not in taken)
        self._outer_names, self._inner_names = list(islice(names, 2)), list(islice(names, _MOST_LOOPS))
        self._sum_names = [next(names)]
        # The global constraints that have been spelt.
        self.used: set[str] = set()

    def constraints(self, terms: Sequence[Term]) -> list[str]:
        texts = list(map(self._constraint, terms))
        loops = rolled(texts, self._outer_names)
        if 2 * len(loops) > len(texts):
            return list(map(spelt, texts))
        return [f"forall ({', '.join(over)}) ({spelt(body)})" if over else spelt(body) for body, over in loops]

    def _constraint(self, term: Term) -> Text:
        if term.op == "<=":
            return joined(" <= ", (self._operand(arg) if self._is_bool(arg) else self._term(arg) for arg in term.args))
        lists = GLOBALS[term.op].unpacked(term.args, term.data)
        name = "lex_lesseq" if term.op == "lex_le" else term.op
        if name == "increasing" and lists[0][0].data > lists[0][-1].data:
            name, lists = "decreasing", [lists[0][::-1]]
        self.used.add(name)
        is_mixed = len({self._is_bool(entry) for entries in lists for entry in entries}) > 1
        enum = self._enum_of(lists[1]) if name == "value_precede_chain" else None
        return (
            f"{self._called.get(name, name)}(",
            *joined(", ", (self._list(entries, is_mixed, self._inner_names, enum) for entries in lists)),
            ")",
        )

    def _enum_of(self, terms: Iterable[Operand]) -> IndexSet | None:
        """If they are all variables of one enum."""
        enums = {self._cells[t.data].enum if isinstance(t, Term) and t.op == "var" else None for t in terms}
        return enums.pop() if len(enums) == 1 else None

    def _list(
        self, entries: Sequence[Operand], as_integers: bool, names: Sequence[str], enum: IndexSet | None = None
    ) -> Text:
        """Plain numbers are values of `enum`."""
        numbers = tuple(entry.data if isinstance(entry, Term) and entry.op == "var" else -1 for entry in entries)
        if numbers in self._arrays:
            return (self._arrays[numbers],)
        texts = [
            ("bool2int(", *self._term(e), ")") if as_integers and self._is_bool(e) else self._term(e, enum)
            for e in entries
        ]
        loops = rolled(texts, names)
        is_short = len(entries) <= _MOST_PLAIN_NUMBERS and all(isinstance(entry, int) for entry in entries)
        if is_short or _LEAST_GAIN * len(loops) > len(texts):
            return ("[", *joined(", ", texts), "]")
        return joined(" ++ ", (("[", *body, f" | {', '.join(over)}]" if over else "]") for body, over in loops))

    def _is_bool(self, term: Operand) -> bool:
        if isinstance(term, int):
            return False
        if term.op == "var":
            return self._cells[term.data].is_bool
        return term.op == "==" or (term.op == "!" and self._is_bool(term.args[0]))

    def _operand(self, term: Operand) -> Text:
        is_atomic = term >= 0 if isinstance(term, int) else term.op == "var" and self._cells[term.data].is_atomic
        return self._term(term) if is_atomic else ("(", *self._term(term), ")")

    def _term(self, term: Operand, enum: IndexSet | None = None) -> Text:
        if isinstance(term, int):
            return (IndexExpression(term, enum),)
        if term.op == "var":
            return self._cells[term.data].text
        if term.op in ("!", "neg"):
            return (
                "-" if term.op == "neg" else "not " if self._is_bool(term) else "1 - ",
                *self._operand(term.args[0]),
            )
        if term.op == "+":
            return self._sum(term.args)
        if term.op == "==" and isinstance(term.args[1], int) and (enum := self._enum_of(term.args[:1])):
            return (*self._operand(term.args[0]), " = ", IndexExpression(term.args[1], enum))
        if term.op in ("*", "=="):
            return joined(" * " if term.op == "*" else " = ", map(self._operand, term.args))
        raise NotImplementedError(f"the operator '{term.op}' has no spelling in MiniZinc")

    def _sum(self, parts: Sequence[Operand]) -> Text:
        first, *rest = parts
        if len(rest) == 1 and isinstance(rest[0], Term) and rest[0].op == "neg":
            return (*self._operand(first), " - ", *self._operand(rest[0].args[0]))
        if len(rest) >= _LEAST_GAIN:
            return (*self._operand(first), " + sum(", *self._list(rest, True, self._sum_names), ")")
        return joined(" + ", map(self._operand, parts))


def joined(separator: str, texts: Iterable[Text]) -> Text:
    return tuple(chain.from_iterable((separator, *text) for text in texts))[1:]


def wrapped(text: str, indent: str) -> Iterator[str]:
    """Lines that break after commas and ++, but never within quotes."""
    line = indent
    for word in re.findall(r"""(?>"(?:[^"\\]|\\.)*+"|'[^']*'|.)+?(?:, |\+\+ |$)""", text):
        if len(line) + len(word) > _WIDTH and line.strip():
            yield line.rstrip() + "\n"
            line = indent + "  "
        line += word
    yield line + "\n"
