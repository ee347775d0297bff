"""Calls nauty or bliss for a graph's automorphisms or its canonical labelling."""

from __future__ import annotations

import math
from array import array
from bisect import bisect_left
from collections.abc import Iterable
from importlib import import_module
from itertools import pairwise
from typing import Any, NamedTuple

from gsymex.budgets import Deadline, OutOfTime, WorkBudget
from gsymex.detection import tuning
from gsymex.detection.graph.parse_graph import ParseGraph
from gsymex.detection.search.adjacency import binary_constraints, induced, zeros
from gsymex.numerals import integer
from gsymex.permgroups.permutation import Permutation, order_bound, sparse
from gsymex.processes import isolated


class Automorphisms(NamedTuple):
    """What an engine found.

    Generators on the points, from the deepest stabiliser up. The order is None if the search was cut short.
    """

    generators: list[Permutation]
    order: int | None


class Core(NamedTuple):
    """The graph that an engine gets: the vertices that can move, coloured by cell.

    Their edges to the other vertices follow from their cells.
    """

    colours: list[int]
    neighbours: dict[int, list[int]]
    # Its first vertices are these points.
    points: list[int]

    def on_points(self, moves: Iterable[tuple[int, int]]) -> Permutation:
        points = self.points
        return {points[vertex]: points[image] for vertex, image in moves if vertex < len(points)}


class FlatCore(NamedTuple):
    """A core in arrays, with each edge listed at its higher end."""

    colours: array[int]
    edges: tuple[array[int], array[int]]
    points: list[int]

    @staticmethod
    def of(graph: ParseGraph) -> FlatCore:
        children, movable = graph.children, graph.movable
        as_edges = binary_constraints(children, graph.parents, graph.colours, movable, graph.point_count)
        points = movable[: bisect_left(movable, graph.point_count)]
        return FlatCore(*induced(children, graph.partners, graph.cells, movable, as_edges), points)

    @property
    def size(self) -> int:
        return len(self.colours) + len(self.edges[1])

    def within(self, cells: array[int], vertices: list[int]) -> FlatCore:
        points = [self.points[vertex] for vertex in vertices[: bisect_left(vertices, len(self.points))]]
        return FlatCore(*induced(self.edges, zeros(0), cells, vertices, zeros(len(cells), "b")), points)

    def listed(self) -> Core:
        starts, members = self.edges[0], self.edges[1].tolist()
        neighbours = {vertex: members[start:end] for vertex, (start, end) in enumerate(pairwise(starts))}
        return Core(self.colours.tolist(), neighbours, self.points)


def automorphisms(graph: ParseGraph, engine: str, deadline: Deadline) -> Automorphisms:
    return engine_automorphisms(FlatCore.of(graph), engine, deadline) if graph.movable else Automorphisms([], 1)


def engine_automorphisms(
    core: FlatCore, engine: str, deadline: Deadline, most_nodes: float = math.inf, nodes_per_generator: int = 0
) -> Automorphisms:
    """Runs an engine in a child process, so that the deadline can stop it.

    bliss stops after so many search nodes, and gets some more for each generator that it finds.
    """
    if engine == "auto":
        # Only bliss can be stopped, and still give what it has found.
        most_vertices = (
            tuning.MOST_VERTICES_FOR_NAUTY if most_nodes == math.inf else tuning.MOST_VERTICES_FOR_NAUTY_OFTEN
        )
        engine = "nauty" if len(core.colours) <= most_vertices else "bliss"

    def search() -> Automorphisms:
        if engine == "nauty":
            return _nauty(core.listed())
        return _bliss(core.listed(), WorkBudget(most_nodes, deadline), nodes_per_generator)

    try:
        deadline.check()
        # Imported before the fork, so that a program that detects often pays for it once.
        import_module(f"py{engine}")
        return isolated(search, Deadline(deadline.remaining() + tuning.ENGINE_GRACE_SECONDS))
    except OutOfTime:
        return Automorphisms([], None)


def core_automorphisms(core: Core) -> Automorphisms:
    """Runs an engine in this process, with no limit."""
    is_small = len(core.colours) <= tuning.MOST_VERTICES_FOR_NAUTY_OFTEN
    return _nauty(core) if is_small else _bliss(core, WorkBudget(math.inf))


def canonical_labels(core: Core) -> list[int]:
    """A new number for each vertex, such that graphs that are alike become equal."""
    if len(core.colours) > tuning.MOST_VERTICES_FOR_NAUTY_OFTEN:
        import pybliss

        labels: Any = _bliss_graph(core).get_permutation_to_canonical_form(pybliss.Stats())
        return list(labels.tolist())
    import pynauty

    order = pynauty.canon_label(_nauty_graph(core))
    return sorted(range(len(order)), key=order.__getitem__)


def _nauty_graph(core: Core) -> Any:
    import pynauty

    classes: dict[int, set[int]] = {colour: set() for colour in sorted(set(core.colours))}
    for vertex, colour in enumerate(core.colours):
        classes[colour].add(vertex)
    return pynauty.Graph(len(core.colours), adjacency_dict=core.neighbours, vertex_coloring=list(classes.values()))


def _bliss_graph(core: Core) -> Any:
    import pybliss

    native = pybliss.Graph()
    for colour in core.colours:
        native.add_vertex(colour)
    for vertex, others in core.neighbours.items():
        for other in others:
            native.add_edge(vertex, other)
    return native


def _nauty(core: Core) -> Automorphisms:
    import pynauty

    generators = [sparse(images) for images in pynauty.autgrp(_nauty_graph(core))[0]]
    # nauty's own count is a rounded float.
    order, _ = order_bound(generators)
    return Automorphisms([core.on_points(generator.items()) for generator in generators], order)


def _bliss(core: Core, nodes: WorkBudget, nodes_per_generator: int = 0) -> Automorphisms:
    import numpy
    import pybliss

    identity = numpy.arange(len(core.points))
    generators: list[Permutation] = []
    stopped = False

    def report(_: int, images: Any) -> None:
        moved = numpy.flatnonzero(images[: len(identity)] != identity)
        generators.append(core.on_points(zip(moved.tolist(), images[moved].tolist())))
        nodes.settle(-nodes_per_generator)

    def should_stop() -> bool:
        nonlocal stopped
        stopped = stopped or not nodes.try_spend(1)
        return stopped

    stats = pybliss.Stats()
    _bliss_graph(core).find_automorphisms(stats, report, should_stop)
    return Automorphisms(generators, None if stopped else integer(str(stats.group_size_as_bignum)))
