"""The programs that find a graph's automorphisms, behind one function."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from importlib import import_module
from typing import Any, NamedTuple

from gsymex.deadline import Deadline, OutOfTime
from gsymex.numerals import integer
from gsymex.permgroups.order import order_bound
from gsymex.permgroups.permutation import Permutation, sparse
from gsymex.processes import isolated
from gsymex.symmetry.detection.graph import ParseGraph

ENGINES = ("auto", "nauty", "bliss")

# pynauty wraps only the dense nauty, whose cost grows with the square of this.
_MOST_VERTICES_FOR_NAUTY = 1000
# Counting calls an engine thousands of times, so there the time to import bliss is soon won back.
_MOST_VERTICES_FOR_NAUTY_OFTEN = 64
# bliss asks for the time only between search nodes, so it is asked to stop this much before it would be killed.
_GRACE_SECONDS = 0.25


class Automorphisms(NamedTuple):
    """Generators on the points, from the deepest stabiliser up. The order is None if the search was cut short."""

    generators: list[Permutation]
    order: int | None


class Core(NamedTuple):
    """The vertices that can move, coloured by cell. Their edges to the others follow from their cells."""

    colours: list[int]
    neighbours: dict[int, list[int]]
    # Its first vertices are these points.
    points: list[int]

    @staticmethod
    def of(graph: ParseGraph) -> Core:
        movable = set(graph.movable)
        binary = [
            v for v in graph.movable if graph.is_binary_constraint(v) and movable.issuperset(graph.lower_neighbours(v))
        ]
        points = [vertex for vertex in graph.movable if vertex < graph.point_count]
        # The commonest kind of binary constraint can be a plain edge, if a variable's two points are joined through
        # a vertex instead. Edges for both would admit false symmetries.
        colour, count = next(iter(Counter(graph.colours[vertex] for vertex in binary).most_common(1)), (0, 0))
        as_edges = {vertex for vertex in binary if graph.colours[vertex] == colour} if count > len(points) else set()
        number = {vertex: position for position, vertex in enumerate(v for v in graph.movable if v not in as_edges)}
        colours = [graph.cells[vertex] for vertex in number]
        neighbours = {own: [number[v] for v in graph.lower_neighbours(u) if v in number] for u, own in number.items()}
        for point in range(len(points)) if as_edges else ():
            if neighbours[point]:
                neighbours[len(colours)], neighbours[point] = [point, *neighbours[point]], []
                colours.append(len(graph))
        for first, second in map(graph.lower_neighbours, sorted(as_edges)):
            neighbours[number[second]].append(number[first])
        return Core(colours, neighbours, points)

    def on_points(self, moves: Iterable[tuple[int, int]]) -> Permutation:
        points = self.points
        return {points[vertex]: points[image] for vertex, image in moves if vertex < len(points)}


def automorphisms(graph: ParseGraph, engine: str, deadline: Deadline) -> Automorphisms:
    if not graph.movable:
        return Automorphisms([], 1)
    core = Core.of(graph)
    if engine == "auto":
        engine = "nauty" if len(core.colours) <= _MOST_VERTICES_FOR_NAUTY else "bliss"
    search = _nauty if engine == "nauty" else _bliss
    try:
        deadline.check()
        # Imported before the fork, so that a program that detects often pays for it once.
        import_module(f"py{engine}")
        hard_stop = Deadline(deadline.remaining() + _GRACE_SECONDS)
        return isolated(lambda: search(core, deadline), hard_stop)
    except OutOfTime:
        return Automorphisms([], None)


def core_automorphisms(core: Core) -> Automorphisms:
    """In this process, and with no limit."""
    return (_nauty if len(core.colours) <= _MOST_VERTICES_FOR_NAUTY_OFTEN else _bliss)(core, Deadline())


def canonical_labels(core: Core) -> list[int]:
    """A new number for each vertex, such that graphs that are alike become equal."""
    if len(core.colours) > _MOST_VERTICES_FOR_NAUTY_OFTEN:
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


def _nauty(core: Core, deadline: Deadline) -> Automorphisms:
    import pynauty

    generators = [sparse(images) for images in pynauty.autgrp(_nauty_graph(core))[0]]
    # nauty's own count is a rounded float.
    order, _ = order_bound(generators)
    return Automorphisms([core.on_points(generator.items()) for generator in generators], order)


def _bliss(core: Core, deadline: Deadline) -> Automorphisms:
    import numpy
    import pybliss

    identity = numpy.arange(len(core.points))
    generators: list[Permutation] = []
    stopped = False

    def report(_: int, images: Any) -> None:
        moved = numpy.flatnonzero(images[: len(identity)] != identity)
        generators.append(core.on_points(zip(moved.tolist(), images[moved].tolist())))

    def should_stop() -> bool:
        nonlocal stopped
        stopped = deadline.passed()
        return stopped

    stats = pybliss.Stats()
    _bliss_graph(core).find_automorphisms(stats, report, should_stop)
    return Automorphisms(generators, None if stopped else integer(str(stats.group_size_as_bignum)))
