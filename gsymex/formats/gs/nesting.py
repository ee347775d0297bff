"""Refuses a statement that would be too deep or too large with its definitions written out."""

from __future__ import annotations

from typing import Any, NamedTuple

from gsymex.formats.gs.syntax import Node, SourceText, subtrees
from gsymex.limits import limit, over_limit

# What a conditional on variables adds to the depth of a term, beyond one level.
_CONDITIONAL_LEVELS = 1


class _Extent(NamedTuple):
    """What each use of a definition adds to a statement."""

    depth: int
    size: int
    # How often each parameter comes.
    copies: list[int]


class Nesting:
    """Checks each statement of a text in turn, and remembers the definitions."""

    def __init__(self, source: SourceText) -> None:
        self._source = source
        self._deepest, self._largest = limit("nesting"), limit("constraints")
        self._definitions: dict[str, _Extent] = {}

    def check(self, statement: Node) -> None:
        """Later stages walk a shared term once for each of its uses, so `size` counts the copies."""
        definitions, is_definition = self._definitions, statement.data == "definition"
        deepest = size = 0
        names: dict[str, int] = {}
        pending: list[tuple[list[Any], int, int]] = [([statement], 0, 1)]
        while pending:
            nodes, above, copies = pending.pop()
            for node in nodes:
                if node is None or isinstance(node, str):
                    continue
                kind, children = node.data, node.children
                depth = above if kind == "number" else above + _further_levels(kind, node)
                size += copies - 1
                if is_definition and kind in ("name", "access"):
                    names[children[0]] = names.get(children[0], 0) + copies
                used = definitions.get(children[0]) if definitions and kind in ("name", "access", "call") else None
                if used:
                    depth, size = depth + used.depth, size + used.size * copies
                if depth > deepest:
                    deepest = depth
                    if deepest > self._deepest:
                        raise over_limit("nesting", self._source.place(statement))
                if used and kind == "call":
                    pending += [([arg], depth + 1, copies * max(n, 1)) for arg, n in zip(children[1:], used.copies)]
                elif kind not in ("number", "name"):
                    pending.append((children, depth + 1, copies))
        if size > self._largest:
            raise over_limit("constraints", self._source.place(statement))
        if is_definition:
            name, parameters, _ = statement.children
            definitions.setdefault(name, _Extent(deepest, size + 1, [names.get(p, 0) for p in parameters.children]))


def _further_levels(kind: str, node: Node) -> int:
    if kind == "product":
        return sum([op != "*" for op in node.children[1::2]])
    if kind in ("generators", "comprehension", "set_comprehension"):
        return sum([len(child.children) - 2 for child in subtrees(node) if child.data == "generator"])
    if kind == "extreme" and node.children[-1] is not None:
        return len(node.children) - 2
    return _CONDITIONAL_LEVELS if kind == "conditional" else 0
