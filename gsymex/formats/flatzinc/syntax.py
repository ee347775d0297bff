"""Splits FlatZinc text into items. It is a bulk format, so this works on plain tokens."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from gsymex.errors import InputError, Place
from gsymex.limits import limit, over_limit
from gsymex.model.domain import BOOLEAN, Domain
from gsymex.numerals import integer

_TOKEN = re.compile(
    r"""(?:\s+|%[^\n]*)*+(
        [A-Za-z_]\w*
      | [-+]?(?:0x[0-9A-Fa-f]+|0o[0-7]+|[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)
      | "(?:[^"\\\n]|\\.)*" | \.\. | :: | \S | \Z)""",
    re.VERBOSE | re.ASCII,
)


class Call(NamedTuple):
    name: str
    args: list[Any]


class Name(NamedTuple):
    text: str
    offset: int


class Item(NamedTuple):
    """A parameter, a variable, a constraint, or the goal: "satisfy", "minimize" or "maximize"."""

    kind: str
    start: int
    end: int
    # Values are integers, Domains, Names, Calls, lists, and floats or strings in annotations.
    value: Any = None
    annotations: tuple[Any, ...] = ()
    name: str = ""
    # A variable's values; None if it has no bounds.
    domain: Domain | None = None
    is_bool: bool = False
    length: int | None = None


class Parser:
    def __init__(self, name: str, text: str) -> None:
        self._name = name
        self._text = text
        self._end = 0
        self._most_nesting = limit("nesting")
        self._advance()

    def error(self, offset: int, message: str, hint: str = "") -> InputError:
        return InputError(message, Place.at(self._name, self._text, offset), hint)

    def _advance(self) -> None:
        match = _TOKEN.match(self._text, self._end)
        assert match
        self._previous_end, self._token, self._at, self._end = self._end, match[1], match.start(1), match.end()

    def _take(self, token: str) -> bool:
        found = self._token == token
        if found:
            self._advance()
        return found

    def _expect(self, token: str) -> None:
        if not self._take(token):
            raise self._unexpected(f"'{token}'")

    def _unexpected(self, wanted: str) -> InputError:
        found = f"'{self._token[:40]}'" if self._token else "end of the file"
        return self.error(self._at, f"unexpected {found}", f"{wanted} belongs here; is this FlatZinc, and whole?")

    def items(self) -> Iterator[Item]:
        while self._token:
            start = self._at
            if self._take("predicate"):
                while self._token and self._token != ";":
                    self._advance()
                self._expect(";")
                continue
            item = self._item(start)
            self._expect(";")
            yield item._replace(end=self._previous_end)

    def _item(self, start: int) -> Item:
        if self._take("constraint"):
            call = self._value()
            if not isinstance(call, Call):
                raise self.error(start, "a constraint must be a call", "write 'constraint int_le(x, y);'")
            return Item("constraint", start, 0, call, self._annotations())
        if self._take("solve"):
            annotations, goal = self._annotations(), self._token
            if goal not in ("satisfy", "minimize", "maximize"):
                raise self._unexpected("satisfy, minimize or maximize")
            self._advance()
            return Item(goal, start, 0, None if goal == "satisfy" else self._value(), annotations)
        return self._declaration(start)

    def _declaration(self, start: int) -> Item:
        length = None
        if self._take("array"):
            self._expect("[")
            at, indices = self._at, self._value()
            if not isinstance(indices, Domain) or (indices and indices != Domain.range(1, indices.size)):
                raise self.error(at, "an array's indices must be 1..n")
            self._expect("]")
            self._expect("of")
            length = indices.size
        is_variable = self._take("var")
        is_set = self._take("set")
        if is_set:
            self._expect("of")
        word, at = self._token, self._at
        if not word or (word.isidentifier() and word not in ("bool", "int", "float")):
            raise self._unexpected("a declaration, a constraint or the solve item")
        values = self._value()
        self._expect(":")
        name = self._token
        if not name.isidentifier():
            raise self._unexpected("a name")
        self._advance()
        if word == "float" or isinstance(values, float):
            raise self.error(start, f"'{name}' is a float, and only integers are supported", "scale it to integers")
        if is_set and is_variable:
            hint = 'use an array of Booleans, or let MiniZinc do that with include "nosets.mzn"'
            raise self.error(start, f"'{name}' is a set variable, and those are not supported", hint)
        if not isinstance(values, Domain | Name):
            raise self.error(at, "a type belongs here", "write bool, int, 1..5 or {1, 3}")
        annotations = self._annotations()
        value = self._value() if self._take("=") else None
        domain = values if isinstance(values, Domain) else BOOLEAN if word == "bool" else None
        return Item(
            "variable" if is_variable else "parameter",
            start,
            0,
            value,
            annotations,
            name,
            domain,
            word == "bool",
            length,
        )

    def _annotations(self) -> tuple[Any, ...]:
        found = []
        while self._take("::"):
            found.append(self._value())
        return tuple(found)

    def _values(self, closer: str, depth: int) -> list[Any]:
        if depth > self._most_nesting:
            raise over_limit("nesting", Place.at(self._name, self._text, self._at))
        values = []
        while not self._take(closer):
            values.append(self._value(depth + 1))
            if self._token != closer:
                self._expect(",")
        return values

    def _value(self, depth: int = 0) -> Any:
        token, at = self._token, self._at
        if token.isidentifier():
            self._advance()
            if self._take("("):
                return Call(token, self._values(")", depth))
            if self._take("["):
                return Call("[]", [Name(token, at), *self._values("]", depth)])
            return int(token == "true") if token in ("true", "false") else Name(token, at)
        if self._take("["):
            return self._values("]", depth)
        if self._take("{"):
            members = self._values("}", depth)
            return Domain.of(members) if all(isinstance(member, int) for member in members) else 0.0
        if len(token) > 1 and token[0] == '"':
            self._advance()
            return token
        first = self._number()
        if not self._take(".."):
            return first
        last = self._number()
        return Domain.range(first, last) if isinstance(first, int) and isinstance(last, int) else 0.0

    def _number(self) -> int | float:
        token = self._token
        digits = token.lstrip("+-")
        if not digits[:1].isdecimal() or not token.isascii():
            raise self._unexpected("a value")
        self._advance()
        return integer(token) if digits.isdecimal() else int(token, 0) if digits[1] in "xo" else float(token)
