"""A text to parse, and the places in it."""

from __future__ import annotations

import re
from bisect import bisect_right

from gsymex.caching import cached_property
from gsymex.errors import InputError, Place
from gsymex.formats.gs import descent
from gsymex.formats.gs.trees import Node, Token, first_token


class Source:
    """A text, and the name by which messages call it."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = text
        self._lines: dict[int, str] = {}

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *[match.end() for match in re.finditer("\n", self.text)], len(self.text) + 1]

    def place(self, where: Node | Token) -> Place:
        offset = first_token(where).start_pos
        line = bisect_right(self._line_starts, offset)
        start = self._line_starts[line - 1]
        # All places on a line share one copy of it, as a generated model may have no other line.
        if line not in self._lines:
            self._lines[line] = self.text[start : self._line_starts[line] - 1]
        return Place(self.name, line, offset - start + 1, self._lines[line])

    def error(self, where: Node | Token, message: str, hint: str = "") -> InputError:
        return InputError(message, self.place(where), hint)

    def parse(self, grammar_name: str) -> Node:
        tree = descent.parse(self.text) if grammar_name == "gs" else None
        if tree is None:
            from gsymex.formats.gs.grammars import GrammarParser

            tree = GrammarParser(self.name, self.text).parse(grammar_name)
        return tree
