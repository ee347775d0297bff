"""Finds where helper variables go when the user's variables are permuted.

The parse graph is labelled canonically twice: with the user's points told apart by their numbers, and by the numbers
of their sources. If an automorphism does to them what is asked, the two labellings match it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from gsymex.budgets import Deadline
from gsymex.caching import cached_property
from gsymex.detection.graph.build import build_graph
from gsymex.detection.graph.parse_graph import ParseGraph
from gsymex.detection.search.engines import Core, FlatCore, canonical_labels, core_automorphisms
from gsymex.model.expr import Const
from gsymex.permgroups.permutation import Permutation, inverse
from gsymex.processes import isolated
from gsymex.symmetry.points import Points


class HelperExtender:
    """Extends a permutation of the user's variables to the helpers. It raises OutOfTime past the deadline."""

    def __init__(self, points: Points, deadline: Deadline) -> None:
        self._points = points
        self._deadline = deadline
        written = points.model.written
        named = [index for d in written.declarations if not d.is_helper for index in d.variables]
        self._named = self._points_of(named)
        projection = written.projection
        self._shown = self._named if projection is None else self._points_of(projection.intersection(named))

    def __bool__(self) -> bool:
        """Whether the normal form has any variable that follows along."""
        return len(self._shown) < len(self._points)

    def _points_of(self, indices: Iterable[int]) -> set[int]:
        definitions = map(self._points.model.definitions.__getitem__, indices)
        return {point for e in definitions if not isinstance(e, Const) for point in self._points.of[e.support[0]]}

    @cached_property
    def _graph(self) -> ParseGraph:
        return build_graph(self._points, self._deadline)

    @cached_property
    def _core(self) -> Core:
        return FlatCore.of(self._graph).listed()

    def extended(self, permutations: Sequence[Permutation]) -> list[Permutation | None]:
        """For each, an automorphism that agrees with it where it says anything. Helpers are moved first."""
        if not self or not permutations or not self._graph.movable:
            return [None] * len(permutations)
        graph, core = self._graph, self._core
        labellings: dict[frozenset[int], list[int]] = {}

        def extend(permutation: Permutation, staying: set[int]) -> Permutation | None:
            told = frozenset(staying.union(permutation))
            if told not in labellings:
                labellings[told] = canonical_labels(self._marked(core, told, {}))
            there = canonical_labels(self._marked(core, told, inverse(permutation)))
            vertex_with = {label: vertex for vertex, label in enumerate(there)}
            images = [vertex_with[label] for label in labellings[told][: len(core.points)]]
            if max(images, default=0) >= len(core.points):
                return None
            found = core.on_points((vertex, image) for vertex, image in enumerate(images) if vertex != image)
            agrees = all(found.get(point, point) == permutation.get(point, point) for point in told)
            return found if agrees and graph.is_symmetry(found) else None

        def extend_all() -> list[Permutation | None]:
            found = [extend(permutation, self._named) for permutation in permutations]
            if len(self._shown) == len(self._named):
                return found
            return [known or extend(permutation, self._shown) for known, permutation in zip(found, permutations)]

        return isolated(extend_all, self._deadline)

    def alone(self) -> list[Permutation]:
        """Generators of the automorphisms that move helpers alone."""
        if len(self._named) == len(self._points) or not self._graph.movable:
            return []
        marked = self._marked(self._core, frozenset(self._named), {})
        return isolated(lambda: core_automorphisms(marked).generators, self._deadline)

    @staticmethod
    def _marked(core: Core, told: frozenset[int], sources: Permutation) -> Core:
        colours = core.colours.copy()
        unused = max(colours) + 1
        for vertex, point in enumerate(core.points):
            if point in told:
                colours[vertex] = unused + sources.get(point, point)
        return core._replace(colours=colours)
