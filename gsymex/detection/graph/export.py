"""The parse graph for other tools."""

from __future__ import annotations

import colorsys
import json
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from gsymex.detection.graph.parse_graph import ParseGraph
from gsymex.permgroups.partition import orbits
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.points import Points

if TYPE_CHECKING:
    import networkx

_GOLDEN_RATIO = 0.618034


def to_networkx(graph: ParseGraph, points: Points, generators: Sequence[Permutation] | None) -> networkx.Graph[int]:
    """With generators, each vertex also gets its orbit's number and a fill colour for it."""
    import networkx

    result: networkx.Graph[int] = networkx.Graph()
    for vertex, colour in enumerate(graph.colours):
        (kind, *parameters), is_root = graph.legend[colour]
        label = " ".join([kind, *(str(parameter) for parameter in parameters if parameter is not None)])
        label = points.label(vertex) if vertex < graph.point_count else label
        result.add_node(vertex, colour=colour, kind=kind, label=label, root=is_root)
    result.add_edges_from((vertex, other) for vertex in range(len(graph)) for other in graph.lower_neighbours(vertex))
    if generators is not None:
        for number, members in enumerate(orbits(map(graph.extension, generators)).classes(range(len(graph)))):
            channels = colorsys.hsv_to_rgb(number * _GOLDEN_RATIO % 1, 0.45 if len(members) > 1 else 0, 1)
            fill = "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)
            for vertex in members:
                result.nodes[vertex].update(orbit=number, fill=fill)
    return result


def dot_lines(graph: networkx.Graph[int]) -> Iterator[str]:
    yield "graph parse {\n  node [style=filled];\n"
    for vertex, node in graph.nodes(data=True):
        label = json.dumps(node["label"], ensure_ascii=False)
        shape = "box" if node["root"] else "ellipse"
        yield f'  {vertex} [label={label}, shape={shape}, fillcolor="{node["fill"]}", orbit={node["orbit"]}];\n'
    yield from (f"  {vertex} -- {other};\n" for vertex, other in graph.edges)
    yield "}\n"


def graphml_lines(graph: networkx.Graph[int]) -> Iterator[str]:
    import networkx

    yield '<?xml version="1.0" encoding="utf-8"?>\n'
    yield from (f"{line}\n" for line in networkx.generate_graphml(graph))
