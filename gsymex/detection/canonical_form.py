"""Canonical forms and stabilisers of assignments, whole or partial, under a group."""

from __future__ import annotations

import hashlib
import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import Any, TypeAlias

from gsymex.budgets import Deadline
from gsymex.detection import tuning
from gsymex.detection.graph.build import build_graph
from gsymex.detection.search.engines import Core, canonical_labels, core_automorphisms
from gsymex.model.expr import Var
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.comparison_order import TooLarge
from gsymex.permgroups.partition import orbits
from gsymex.permgroups.permutation import Permutation, compose, deepest_first, distinct, inverse, local, order_bound
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.minimal_images import FactorScan
from gsymex.symmetry.structure import Factor

# For each point: 1 or 0 for an assignment, the value's distance from it for an end, and -1 while it is open.
Marks: TypeAlias = Sequence[int]


class _ByImages:
    """The least image, by walking the whole orbit."""

    def __init__(self, factor: Factor) -> None:
        self._moved, self._generators = local(factor.generators)

    def _orbit(self, marks: Marks) -> tuple[dict[tuple[int, ...], Permutation], list[Permutation]]:
        """Each image with an element that gives it, and generators of the stabiliser."""
        found = [tuple(marks[point] for point in self._moved)]
        reached: dict[tuple[int, ...], Permutation] = {found[0]: {}}
        fixing = []
        for current in found:
            for generator in self._generators:
                image = list(current)
                for point, target in generator.items():
                    image[target] = current[point]
                element = compose(reached[current], generator)
                if (key := tuple(image)) in reached:
                    fixing.append(compose(element, inverse(reached[key])))
                else:
                    reached[key] = element
                    found.append(key)
        return reached, fixing

    def _global(self, element: Permutation) -> Permutation:
        return {self._moved[point]: self._moved[image] for point, image in element.items()}

    def form(self, marks: Marks) -> object:
        return min(self._orbit(marks)[0])

    def to_canonical(self, marks: Marks) -> Permutation:
        reached = self._orbit(marks)[0]
        return self._global(reached[min(reached)])

    def stabiliser(self, marks: Marks, order: int) -> tuple[list[Permutation], int]:
        reached, fixing = self._orbit(marks)
        return list(map(self._global, distinct(fixing))), order // len(reached)


class _ByScan:
    """The least image, by backtracking. It needs nothing but the generators."""

    def __init__(self, factor: Factor, is_partial: bool) -> None:
        hidden, owner = factor.points.model.hidden, factor.points.owner
        moved = sorted(set().union(*factor.generators), key=lambda point: (owner[point] in hidden, point))
        self._scanned = FactorScan(factor, moved, is_partial=is_partial)

    def _keys(self, marks: Marks) -> list[int]:
        """Rare marks come first, as they leave fewest ties."""
        ours = [marks[point] for point in self._scanned.points]
        counts = Counter(ours)
        rank = {mark: place for place, mark in enumerate(sorted(counts, key=lambda mark: (counts[mark], mark)))}
        return [rank[mark] for mark in ours]

    def form(self, marks: Marks) -> object:
        source = inverse(self.to_canonical(marks))
        return [marks[source.get(point, point)] for point in self._scanned.points]

    def to_canonical(self, marks: Marks) -> Permutation:
        return self._scanned.on_points(self._scanned.scan.to_least(self._keys(marks)))

    def stabiliser(self, marks: Marks, order: int) -> tuple[list[Permutation], int]:
        generators, orbit_size = self._scanned.scan.stabiliser(self._keys(marks))
        return distinct(map(self._scanned.on_points, generators)), order // orbit_size


class _ByGraph:
    """A graph whose automorphisms are just the factor. Its first vertices are cells: lists of points, kept in step."""

    def __init__(
        self, colours: Sequence[int], neighbours: dict[int, list[int]], cells: Sequence[Sequence[int]]
    ) -> None:
        self._cells = cells
        self.plain = Core(list(colours), neighbours, list(range(len(cells))))
        self._edges = [(vertex, other) for vertex, others in neighbours.items() for other in others]

    def _marked(self, marks: Marks) -> tuple[Core, list[tuple[int, ...]]]:
        keys = [(colour,) for colour in self.plain.colours]
        marked: list[tuple[int, ...]] = [
            (*key, *[marks[point] for point in cell]) for key, cell in zip(keys, self._cells)
        ]
        marked += keys[len(marked) :]
        legend = sorted(set(marked))
        number = {key: place for place, key in enumerate(legend)}
        return self.plain._replace(colours=[number[key] for key in marked]), legend

    def _on_points(self, on_cells: Permutation) -> Permutation:
        cells = self._cells
        return {p: q for cell, image in on_cells.items() if cell != image for p, q in zip(cells[cell], cells[image])}

    def form(self, marks: Marks) -> object:
        core, legend = self._marked(marks)
        label, size = canonical_labels(core), len(core.colours)
        edges = [(a * size + b if (a := label[u]) < (b := label[v]) else b * size + a) for u, v in self._edges]
        return legend, sorted(zip(label, core.colours)), sorted(edges)

    def to_canonical(self, marks: Marks) -> Permutation:
        """Equivalent assignments give one canonical graph. Without its marks, that is matched to the original."""
        label = canonical_labels(self._marked(marks)[0])
        neighbours: dict[int, list[int]] = {}
        for first, second in sorted(sorted((label[u], label[v])) for u, v in self._edges):
            neighbours.setdefault(first, []).append(second)
        again = canonical_labels(Core([colour for _, colour in sorted(zip(label, self.plain.colours))], neighbours, []))
        vertex_with = {label_there: vertex for vertex, label_there in enumerate(canonical_labels(self.plain))}
        return self._on_points({cell: vertex_with[again[label[cell]]] for cell in range(len(self._cells))})

    def stabiliser(self, marks: Marks, order: int) -> tuple[list[Permutation], int]:
        generators, stabiliser_order = core_automorphisms(self._marked(marks)[0])
        return list(map(self._on_points, generators)), stabiliser_order or 1


def _structure_graph(factor: Factor, order: int) -> _ByGraph | None:
    """Points joined to the rows, columns and values that hold them, if that says all there is to the group."""
    items = list(dict.fromkeys(frozenset(item) for item_set in factor.sets for item in item_set.items))
    number = {item: place for place, item in enumerate(items)}
    holders: dict[int, list[int]] = {point: [] for generator in factor.generators for point in sorted(generator)}
    for place, item in enumerate(items):
        for point in item:
            holders.setdefault(point, []).append(place)
    on_items = []
    for generator in factor.generators:
        touched = {place for point in generator for place in holders[point]}
        on_items.append({k: number.get(frozenset(generator.get(p, p) for p in items[k]), -1) for k in touched})
        if -1 in on_items[-1].values():
            return None
    of_point, of_item = orbits(factor.generators), orbits(on_items)
    cells: dict[tuple[int, ...], list[int]] = {}
    for point in sorted(holders, key=of_point.find):
        cells.setdefault(tuple(holders[point]), []).append(point)
    if not items or any(len(set(map(of_point.find, cell))) < len(cell) for cell in cells.values()):
        return None
    keys = [*((0, of_point.find(cell[0])) for cell in cells.values()), *((1, of_item.find(k)) for k in number.values())]
    colour = {key: place for place, key in enumerate(sorted(set(keys)))}
    neighbours = {cell: [len(cells) + place for place in places] for cell, places in enumerate(cells)}
    graph = _ByGraph([colour[key] for key in keys], neighbours, list(cells.values()))
    return graph if core_automorphisms(graph.plain).order == order else None


def _pinned_graph(factor: Factor, graph: Any, order: int) -> _ByGraph | None:
    """The parse graph. Every point of another factor is pinned by a colour of its own, and carries no mark."""
    moved = {point for generator in factor.generators for point in generator}
    colours = [graph.cells[v] if v in moved or v >= graph.point_count else len(graph) + v for v in range(len(graph))]
    neighbours = {vertex: list(graph.lower_neighbours(vertex)) for vertex in range(len(graph))}
    pinned = _ByGraph(colours, neighbours, [[point] if point in moved else [] for point in range(graph.point_count)])
    # A stored group may come from a release whose graph showed less.
    return pinned if core_automorphisms(pinned.plain).order == order else None


class Canoniser:
    """Gives the canonical form and the stabiliser of an assignment, by the quickest method for each factor."""

    def __init__(self, group: Detected, is_partial: bool = False) -> None:
        """`is_partial` says that assignments may leave variables open that solutions show."""
        self._is_partial = is_partial
        self._points = points = group.points
        parse_graph = cache(lambda: build_graph(points, Deadline(), group.with_cells))
        self._marks_of = lru_cache(tuning.REMEMBERED_ASSIGNMENTS)(self._uncached_marks_of)
        self._orders = _factor_orders(group)
        self._methods = [
            self._method(factor, order, parse_graph if group.is_of_graph else None)
            for factor, order in zip(group.structure, self._orders)
        ]
        moved = {point for generator in group.generators for point in generator}
        self._fixed = [point for point in range(len(points)) if point not in moved]
        self.order = math.prod(self._orders)

    def _method(
        self, factor: Factor, order: int, parse_graph: Callable[[], Any] | None
    ) -> _ByImages | _ByScan | _ByGraph:
        if order <= tuning.MOST_ELEMENTS_FOR_IMAGES:
            return _ByImages(factor)
        if small := _structure_graph(factor, order):
            return small
        if parse_graph and (whole := _pinned_graph(factor, parse_graph(), order)):
            return whole
        try:
            return _ByScan(factor, self._is_partial)
        except TooLarge:
            return _ByImages(factor)

    def marks(self, variables: Sequence[Var], values: Sequence[int]) -> Marks:
        marks = [-1] * len(self._points)
        for var, value in zip(variables, values):
            place, of_variable = self._marks_of(var, value)
            marks[place] = of_variable
        return marks

    def _uncached_marks_of(self, var: Var, value: int) -> tuple[slice, list[int]]:
        points = self._points
        place = slice(points.of[var].start, points.of[var].stop)
        if points.is_listed(var):
            return place, [int(value == other) for other in points.value[place]]
        return place, [value - var.lo, var.hi - value]

    def key(self, marks: Marks) -> bytes:
        """Equal just for equivalent assignments: the SHA-256 of the canonical form."""
        form = [marks[point] for point in self._fixed], [method.form(marks) for method in self._methods]
        return hashlib.sha256(repr(form).encode()).digest()

    def to_canonical(self, marks: Marks) -> Permutation:
        return {point: image for method in self._methods for point, image in method.to_canonical(marks).items()}

    def stabiliser(self, marks: Marks) -> tuple[list[Permutation], int]:
        generators, total = [], 1
        for method, order in zip(self._methods, self._orders):
            of_factor, stabiliser_order = method.stabiliser(marks, order)
            generators += of_factor
            total *= stabiliser_order
        return generators, total


class StabiliserCanoniser:
    """Gives canonical forms under a solution's stabiliser, by canonising that solution and another at once."""

    def __init__(self, outer: Canoniser | StabiliserCanoniser, fixed: Marks) -> None:
        self._outer = outer
        self._fixed = fixed
        self.marks: Callable[[Sequence[Var], Sequence[int]], Marks] = outer.marks

    def _paired(self, marks: Marks) -> Marks:
        return [(a + b) * (a + b + 1) // 2 + b for a, b in zip(self._fixed, marks)]

    def key(self, marks: Marks) -> bytes:
        return self._outer.key(self._paired(marks))

    def to_canonical(self, marks: Marks) -> Permutation:
        """The pair's canonical form moves the fixed solution. The way back depends only on where to."""
        there = self._outer.to_canonical(self._paired(marks))
        source = inverse(there)
        moved = [self._fixed[source.get(point, point)] for point in range(len(marks))]
        back = compose(self._outer.to_canonical(moved), inverse(self._outer.to_canonical(self._fixed)))
        return compose(there, back)

    def stabiliser(self, marks: Marks) -> tuple[list[Permutation], int]:
        return self._outer.stabiliser(self._paired(marks))


def _factor_orders(group: Detected) -> list[int]:
    if group.complete and len(group.structure) == 1:
        return [group.order]
    parts = [deepest_first(factor.generators) for factor in group.structure]
    bounds = [order_bound(generators)[0] for generators in parts]
    if group.complete and math.prod(bounds) == group.order:
        return bounds
    return [StabiliserChain(generators).order for generators in parts]
