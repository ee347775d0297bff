"""The symmetries of many copies of a small part, such as unused variables. An engine takes cubic time on them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import compress
from operator import eq
from typing import NamedTuple

from gsymex.budgets import Deadline
from gsymex.detection import tuning
from gsymex.detection.graph.parse_graph import ParseGraph
from gsymex.detection.search.decompose import decompose, plainest_generators
from gsymex.detection.search.engines import Core, canonical_labels, core_automorphisms
from gsymex.permgroups.interchangeable import Interchangeable, Rows
from gsymex.permgroups.permutation import Permutation, conjugate
from gsymex.symmetry.points import Points


class Copies(NamedTuple):
    """A direct factor of the group: any permutation of the copies, and any symmetry within each."""

    vertices: set[int]
    sets: list[Interchangeable]
    other_generators: list[Permutation]
    order: int


class _Component(NamedTuple):
    """A component with its vertices numbered from 0, points first."""

    cells: tuple[int, ...]
    edges: tuple[tuple[int, int], ...]

    def core(self, points: list[int]) -> Core:
        neighbours: dict[int, list[int]] = {}
        for first, second in self.edges:
            neighbours.setdefault(first, []).append(second)
        return Core(list(self.cells), neighbours, points)


def find_copies(points: Points, graph: ParseGraph, deadline: Deadline) -> Copies:
    """The group of the large classes of isomorphic small components."""
    vertices: set[int] = set()
    sets: list[Interchangeable] = []
    others: list[Permutation] = []
    order = 1
    for components in _classes(graph):
        width = sum(vertex < graph.point_count for vertex in components[0])
        items = [component[:width] for component in components]
        shape = _shape(graph, components[0])
        is_rigid = len(set(shape.cells)) == len(shape.cells)
        generators, inner_order = ([], 1) if is_rigid else core_automorphisms(shape.core(items[0]))
        inner = list(map(plainest_generators, decompose(points, generators, (), graph.is_symmetry, deadline)))
        sets.append(Rows(items))
        inner_sets = [_by_place(found.swaps, items[0]) for factor in inner for found in factor.sets]
        inner_others = _by_place([generator for factor in inner for generator in factor.other_generators], items[0])
        sets += [Interchangeable(_carried(swaps, item)) for item in items for swaps in inner_sets]
        others += [generator for item in items if inner_others for generator in _carried(inner_others, item)]
        vertices.update(*components)
        order *= math.factorial(len(items)) * (inner_order or 1) ** len(items)
    return Copies(vertices, sets, others, order)


def unused_points(graph: ParseGraph) -> set[int]:
    """The points of the two-valued variables that nothing mentions, if there are many."""
    starts, partners = graph.parents[0], graph.partners
    without_parents = compress(range(graph.point_count), map(eq, starts, starts[1 : graph.point_count + 1]))
    free = set(without_parents).intersection(graph.movable[: graph.point_count])
    unused = {point for point in free if partners[point] in free}
    return unused if len(unused) >= 2 * tuning.LEAST_COPIES else set()


def _by_place(permutations: Sequence[Permutation], item: list[int]) -> list[Permutation]:
    place = {point: position for position, point in enumerate(item)}
    return [conjugate(permutation, place) for permutation in permutations]


def _carried(by_place: Sequence[Permutation], item: list[int]) -> list[Permutation]:
    return [{item[place]: item[image] for place, image in permutation.items()} for permutation in by_place]


def _classes(graph: ParseGraph) -> Iterator[list[list[int]]]:
    """The large classes of isomorphic components, with their vertices aligned and their points first."""

    @cache
    def canonical(shape: _Component) -> tuple[object, list[int]]:
        label = canonical_labels(shape.core([]))
        edges = frozenset(frozenset((label[first], label[second])) for first, second in shape.edges)
        return edges, sorted(range(len(label)), key=label.__getitem__)

    def is_inner(vertex: int) -> bool:
        return vertex >= graph.point_count

    cell_of = graph.cells.__getitem__
    candidates: dict[tuple[int, ...], list[list[int]]] = {}
    for component in graph.small_components(tuning.MOST_VERTICES_OF_COPY):
        # The cells of points come before all others.
        component.sort(key=cell_of)
        candidates.setdefault(tuple(map(cell_of, component)), []).append(component)
    for cells, alike in candidates.items():
        if len(alike) < tuning.LEAST_COPIES:
            continue
        if len(cells) == 2 or len(set(cells)) == len(cells):
            # The cells are equitable, so they settle the edges.
            yield alike
            continue
        classes: dict[object, list[list[int]]] = {}
        for component in alike:
            form, places = canonical(_shape(graph, component))
            classes.setdefault(form, []).append(sorted((component[place] for place in places), key=is_inner))
        yield from (members for members in classes.values() if len(members) >= tuning.LEAST_COPIES)


def _shape(graph: ParseGraph, component: Sequence[int]) -> _Component:
    number = {vertex: place for place, vertex in enumerate(component)}
    edges = [
        (place, number[low]) for high, place in number.items() for low in graph.lower_neighbours(high) if low in number
    ]
    return _Component(tuple(map(graph.cells.__getitem__, component)), tuple(sorted(edges)))
