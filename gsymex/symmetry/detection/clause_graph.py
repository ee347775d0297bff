"""The parse graph of plain CNF: a vertex for each literal, and one for each clause."""

from __future__ import annotations

from array import array

from gsymex.model.clauses import Clauses
from gsymex.symmetry.detection.graph import ANY, ParseGraph
from gsymex.symmetry.points import Points


def clause_graph(points: Points, clauses: Clauses) -> ParseGraph:
    """The clauses are in normal form: distinct, and sorted by variable."""
    first_points = array("i", [0]) * clauses.variable_count
    for position, var in enumerate(points.of):
        first_points[var.data[0]] = 2 * position
    nothing = array("i", [0]) * len(points)
    partners = array("i", range(len(points)))
    partners[::2], partners[1::2] = partners[1::2], partners[::2]
    colours = nothing + array("i", [1]) * len(clauses)
    for point in (point for var in points.model.hidden for point in points.of[var]):
        colours[point] = 2
    return ParseGraph(
        colours,
        [(("literal",), False), (ANY, True), (("literal", "hidden"), False)],
        (nothing + clauses.starts, clauses.renumbered(first_points)),
        partners,
    )
