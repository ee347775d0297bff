"""Parameters that are given as objects of numpy, pandas or networkx. None of those is imported here."""

from __future__ import annotations

import sys
from collections.abc import Mapping, ValuesView
from numbers import Integral
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from gsymex.errors import InputError

if TYPE_CHECKING:
    import networkx

Params: TypeAlias = "Mapping[str, Any] | networkx.Graph[Any]"

# The name under which a .col file gives its edges.
EDGES = "edge"


class GraphValue(NamedTuple):
    """A graph on the vertices 1..size. A parameter's declaration says in which form it is taken."""

    size: int
    edges: list[list[int]]
    is_directed: bool
    # Whether it stands for all the data, as a .col file does.
    is_all_data: bool = False

    def matrix(self) -> list[list[int]]:
        rows = [[0] * self.size for _ in range(self.size)]
        for one, other in self.edges:
            rows[one - 1][other - 1] = 1
            rows[other - 1][one - 1] |= not self.is_directed
        return rows

    def neighbours(self) -> list[set[int]]:
        return [{other for other, is_joined in enumerate(row, 1) if is_joined} for row in self.matrix()]


def plain_params(params: Params | None) -> dict[str, Any]:
    """Lists and numbers in place of arrays and their scalars, and a GraphValue for each graph."""
    if _is_graph(params):
        return {EDGES: _graph(params)._replace(is_all_data=True)}
    if params is not None and not isinstance(params, Mapping):
        raise InputError(f"params maps names to values; this is {repr(params)[:40]}", hint='write {"n": 8}')
    return {name: _graph(value) if _is_graph(value) else _plain(value) for name, value in (params or {}).items()}


def with_sizes(params: Mapping[str, Any], declared: Mapping[str, bool]) -> dict[str, Any]:
    """A graph gives n and m too. `declared` tells for each of the model's parameters whether it has a value."""
    graphs = [value for value in params.values() if isinstance(value, GraphValue)]
    if len(graphs) != 1:
        return dict(params)
    sizes = {"n": graphs[0].size, "m": len(graphs[0].edges)}
    wanted = [name for name in sizes if name in declared and (graphs[0].is_all_data or not declared[name])]
    return {**{name: sizes[name] for name in wanted}, **params}


def _is_graph(value: Any) -> bool:
    return (library := sys.modules.get("networkx")) is not None and isinstance(value, library.Graph)


def _graph(graph: Any) -> GraphValue:
    """Integers are numbered in ascending order, and any other nodes in the graph's."""
    nodes = sorted(graph) if all(isinstance(node, Integral) for node in graph) else list(graph)
    number = {node: place for place, node in enumerate(nodes, 1)}
    edges = [[number[one], number[other]] for one, other in graph.edges()]
    return GraphValue(len(nodes), edges if graph.is_directed() else list(map(sorted, edges)), graph.is_directed())


def _plain(value: Any) -> Any:
    for conversion in ("to_numpy", "toarray", "tolist"):
        value = getattr(value, conversion)() if hasattr(value, conversion) else value
    if isinstance(value, list | tuple | ValuesView):
        return [part if type(part) is int else _plain(part) for part in value]
    if isinstance(value, Mapping):
        return {key: _plain(part) for key, part in value.items()}
    if isinstance(value, set | frozenset):
        return {int(member) if isinstance(member, Integral) else member for member in value}
    # Many of numpy's functions give whole numbers as floats. Past 2^53, those may have been rounded.
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) <= 2**53 else value
