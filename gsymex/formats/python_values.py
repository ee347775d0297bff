"""Parameters that are given as objects of numpy, pandas or networkx. None of those is imported here."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from numbers import Integral
from typing import Any, NamedTuple

from gsymex.errors import InputError


class GraphValue(NamedTuple):
    """A graph on the vertices 0..size-1. The parameter's declaration decides in which form it is taken."""

    size: int
    edges: list[tuple[int, int]]
    is_directed: bool

    def matrix(self) -> list[list[int]]:
        rows = [[0] * self.size for _ in range(self.size)]
        for one, other in self.edges:
            rows[one][other] = 1
            rows[other][one] |= not self.is_directed
        return rows

    def pairs(self) -> list[list[int]]:
        """With the vertices counted from 1."""
        return [[one + 1, other + 1] for one, other in self.edges]


def plain_params(params: Mapping[str, Any] | None) -> dict[str, Any]:
    if params is not None and not isinstance(params, Mapping):
        raise InputError(f"params maps names to values; this is {repr(params)[:40]}", hint='write {"n": 8}')
    return {name: _graph(value) if _is_graph(value) else _plain(value) for name, value in (params or {}).items()}


def _is_graph(value: Any) -> bool:
    return (library := sys.modules.get("networkx")) is not None and isinstance(value, library.Graph)


def _graph(graph: Any) -> GraphValue:
    """Integers are numbered in ascending order, and any other nodes in the graph's."""
    nodes = sorted(graph) if all(isinstance(node, Integral) for node in graph) else list(graph)
    number = {node: place for place, node in enumerate(nodes)}
    edges = [(number[one], number[other]) for one, other in graph.edges()]
    if not graph.is_directed():
        edges = [(min(edge), max(edge)) for edge in edges]
    return GraphValue(len(nodes), edges, graph.is_directed())


def _plain(value: Any) -> Any:
    value = value.to_numpy() if hasattr(value, "to_numpy") else value
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple):
        return [part if type(part) is int else _plain(part) for part in value]
    return (
        set(map(_plain, value))
        if isinstance(value, set | frozenset) and all(isinstance(m, Integral) for m in value)
        else value
    )
