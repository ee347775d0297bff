"""Builds the parse graph of plain CNF: a vertex for each literal, and one for each clause."""

from __future__ import annotations

from array import array

from gsymex.detection.graph.parse_graph import ANY, ParseGraph
from gsymex.model.clauses import Clauses
from gsymex.symmetry.points import Points


def build_cnf_graph(points: Points, clauses: Clauses) -> ParseGraph:
    """The graph of clauses in normal form, which are distinct and sorted by variable."""
    nothing = array("i", [0]) * len(points)
    partners = array("i", nothing)
    partners[::2], partners[1::2] = (array("i", range(side, len(points), 2)) for side in (1, 0))
    colours = nothing + array("i", [1]) * len(clauses)
    for point in (point for var in points.model.hidden for point in points.of[var]):
        colours[point] = 2
    return ParseGraph(
        colours,
        [(("literal",), False), (ANY, True), (("literal", "hidden"), False)],
        (nothing + clauses.starts, clauses.renumbered(points.firsts)),
        partners,
    )
