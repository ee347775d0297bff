"""Syntax trees, and the source text that their tokens point into."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import Any

from gsymex.caching import cached_property
from gsymex.errors import InputError, Place

CONNECTIVE_RULES = {"equivalence": "<->", "implication": "->", "disjunction": "||", "conjunction": "&&"}


class Token(str):
    """A word of the text, with its offset."""

    __slots__ = ("start_pos",)
    start_pos: int


class Node:
    """A node of a syntax tree. `data` names a rule of the grammar, which says what the children are."""

    __slots__ = ("children", "data")

    def __init__(self, data: str, children: list[Any]) -> None:
        self.data = data
        self.children = children


def subtrees(node: Node) -> list[Node]:
    return [child for child in node.children if child is not None and not isinstance(child, str)]


def all_nodes(root: Node) -> Iterator[Node]:
    """In the order of the text."""
    pending = [root]
    while pending:
        yield (node := pending.pop())
        pending += reversed(subtrees(node))


def names_in(root: Node) -> list[Token]:
    return [node.children[0] for node in all_nodes(root) if node.data == "name"]


def first_token(where: Node | Token) -> Token:
    while not isinstance(where, str):
        where = where.children[0]
    return where


class SourceText:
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
