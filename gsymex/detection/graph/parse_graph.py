"""The parse graph: a model restated as a coloured, acyclic graph over its points.

Each vertex stands for a number, which depends only on its colour and on the set of its children. The solutions are
the assignments that make every root true. So a permutation of the points that extends to the whole graph keeps the
solutions. No two vertices have the same colour and children, so the points decide where all others go, and the graph
has exactly as many automorphisms as it shows symmetries.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, takewhile
from typing import Any, TypeAlias

from gsymex.caching import cached_property
from gsymex.detection.graph.automorphism_test import AutomorphismTest
from gsymex.detection.graph.vertex_store import VertexStore
from gsymex.detection.search.adjacency import small_components, transposed
from gsymex.detection.search.refinement import Refinement
from gsymex.permgroups.permutation import Permutation, product_of

# A kind, such as "all" or "sum", and then its parameters.
Colour: TypeAlias = tuple[Any, ...]

ALL, ANY, NONE, NOT_ALL = ("all",), ("any",), ("none",), ("not all",)


class GraphBuilder(VertexStore):
    """Collects the vertices of a parse graph, from the points up."""

    def join(self, colour: Colour, children: Iterable[int]) -> int:
        """A vertex of a colour for which one child stands for itself, such as ALL and ANY."""
        members = set(children)
        return members.pop() if len(members) == 1 else self.vertex(colour, members)

    def weighted(self, colour: Colour, weights: Mapping[int, int]) -> int:
        """A vertex whose children have weights, or repeats. Children of one weight hang from one vertex."""
        distinct = set(weights.values())
        if len(distinct) == 1:
            return self.vertex((*colour, *distinct), weights)
        classes: dict[int, list[int]] = {}
        for child, weight in weights.items():
            classes.setdefault(weight, []).append(child)
        return self.vertex((*colour, None), [self.vertex(("weight", w), members) for w, members in classes.items()])

    def in_order(self, children: Iterable[int]) -> list[int]:
        return [self.vertex(("argument", position), [child]) for position, child in enumerate(children)]

    def finish(self, roots: Iterable[int], partners: array[int]) -> ParseGraph:
        """The graph of the points and of the vertices that the roots reach."""
        colours, legend, children = self.reached_from(roots)
        self.deadline.check()
        return ParseGraph(colours, legend, children, partners)


class ParseGraph:
    """A finished parse graph with its equitable cells. The points come first, and children before their parents."""

    def __init__(
        self,
        colours: array[int],
        legend: Sequence[tuple[Colour, bool]],
        children: tuple[array[int], array[int]],
        partners: array[int],
    ) -> None:
        self.colours = colours
        # For each colour's number: the colour, and whether its vertices are roots.
        self.legend = legend
        # Adjacency lists, as adjacency.py lays them out.
        self.children = children
        self.parents = transposed(children)
        # For each point of a two-point variable, the other; else -1.
        self.partners = partners
        self.point_count = len(partners)
        self._unused_refinement: Refinement | None = self._refined()
        # No automorphism takes a vertex out of its cell, so only those that share a cell can move.
        self.cells = self._unused_refinement.cells()
        self.movable = self._unused_refinement.movable()
        self.aside: set[int] = set()

    def __len__(self) -> int:
        return len(self.colours)

    def _refined(self) -> Refinement:
        return Refinement(self.colours, self.children, self.parents, self.partners)

    def lower_neighbours(self, vertex: int) -> Sequence[int]:
        """A vertex's children, or a point's partner if that comes first. This lists each edge once."""
        if vertex < self.point_count:
            return [self.partners[vertex]] if 0 <= self.partners[vertex] < vertex else []
        starts, members = self.children
        return members[starts[vertex] : starts[vertex + 1]]

    def small_components(self, most: int) -> list[list[int]]:
        """Of the movable vertices. An automorphism of one extends to the graph, as the cells are equitable."""
        return small_components(self.children, self.partners, self.movable, most)

    def set_aside(self, vertices: set[int]) -> None:
        """Leave whole components out of the search for automorphisms."""
        self.aside |= vertices
        self.movable = [vertex for vertex in self.movable if vertex not in vertices]

    def order_ceiling(self, base: Iterable[int]) -> int:
        """An upper bound on the number of automorphisms. It is tight if, along the base, each cell is an orbit."""
        refinement, self._unused_refinement = self._unused_refinement or self._refined(), None
        points = takewhile(self.point_count.__gt__, self.movable)
        return product_of(list(map(refinement.individualise, chain(base, points))))

    @cached_property
    def _test(self) -> AutomorphismTest:
        return AutomorphismTest(self.cells, self.children, self.parents)

    def is_symmetry(self, permutation: Permutation) -> bool:
        """Whether a permutation of the points extends to the graph."""
        return self._test.keeps_points(permutation, self.partners) and self._test.extends(permutation)

    def extension(self, symmetry: Permutation) -> Permutation:
        """A symmetry of the points, on all vertices."""
        moves: Permutation = {}
        self._test.extends(symmetry, moves)
        return moves
