"""Syntax trees. Lark's own have the same fields, and may stand for these."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

CONNECTIVE_RULES = {"equivalence": "<->", "implication": "->", "disjunction": "||", "conjunction": "&&"}


class Token(str):
    __slots__ = ("start_pos",)
    start_pos: int


class Node:
    """`data` names a rule of the grammar, which says which children are nodes, and which are tokens."""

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
