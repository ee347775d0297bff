# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""Compiled short cuts for the bulk of large graphs: 0-1 logic, and constraints that a loop repeats."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from gsymex.detection import tuning
from gsymex.detection.graph.parse_graph import ALL, ANY, GraphBuilder
from gsymex.detection.graph.vertex_store import VertexStore
from gsymex.model.expr import And, Expr, Not, Relation, Sum, Var, Xor
from gsymex.model.linear import Linear, boolean_pair
from gsymex.symmetry.points import Points

# A C integer, for the inner loop.
_LONGEST_OUTLINE = tuning.LONGEST_REPEATED_OUTLINE


def plain_terms(linear: Linear) -> list[tuple[Any, int, bool]] | None:
    """The terms of a `SplitSum`, if all are 0-1 variables or products of two that share none; else None."""
    variables: set[Expr] = set()
    terms = []
    mentions = 0
    for expr, weight in linear.weights.items():
        members = (expr,) if type(expr) is Var and expr.is_boolean else boolean_pair(expr)
        for var in members:
            variables.add(var)
        mentions += len(members)
        if not members or len(variables) < mentions:
            return None
        terms.append((expr, abs(weight), weight > 0))
    return terms


class BooleanVertices:
    """Builds the vertices for 0-1 variables, their connectives, and sums of those."""

    def __init__(self, points: Points, builder: GraphBuilder) -> None:
        self._spans = points.of
        self._vertex = builder.vertex

    def event(self, expr: Expr, holds: bool) -> int:
        """The vertex of a literal, a conjunction of literals, or an exclusive or of two variables; else -1."""
        if type(expr) is Var:
            return self._spans[expr].start + holds if expr.is_boolean else -1
        if type(expr) is Not:
            return self.event(expr.args[0], not holds)
        if type(expr) is And:
            for arg in expr.args:
                if type(arg.args[0] if type(arg) is Not else arg) is not Var:
                    return -1
            return self._vertex(ALL if holds else ANY, tuple([self.event(arg, holds) for arg in expr.args]))
        if type(expr) is Xor and len(expr.args) == 2 and type(expr.args[0]) is Var and type(expr.args[1]) is Var:
            first, second = expr.args
            without_first = self._vertex(ALL, (self.event(first, False), self.event(second, holds)))
            with_first = self._vertex(ALL, (self.event(first, True), self.event(second, not holds)))
            return self._vertex(ANY, (without_first, with_first))
        return -1

    def counted_points(self, total: Sum) -> list[int] | None:
        """If it counts 0-1 variables and products of two, with no variable twice: two points for each term's 0."""
        if total.data[0].count(1) < len(total.args):
            return None
        seen: set[Expr] = set()
        points = []
        for term in total.args:
            for bit in term.args if type(term) is And and len(term.args) == 2 else (term,):
                if type(bit) is not Var or not bit.is_boolean or bit in seen:
                    return None
                seen.add(bit)
                points.append(self._spans[bit].start)
            if type(term) is Var:
                points.append(points[-1])
        return points

    def weights(
        self, terms: Iterable[tuple[Any, int, bool]], up: bool, step: int, counted: Callable[[Any, bool], int]
    ) -> dict[int, int]:
        """The vertices of the terms of `SplitSum`, with their weights in steps. `counted` gives the others."""
        weights: dict[int, int] = {}
        for part, weight, rising in terms:
            vertex = self.event(part, rising == up) if isinstance(part, Expr) else -1
            if vertex < 0:
                vertex = counted(part, rising == up)
            weights[vertex] = weights.get(vertex, 0) + weight // step
        return weights


class RepeatedVertices:
    """Builds a constraint's vertices once, and copies them for each like it on other variables."""

    def __init__(self, points: Points, store: VertexStore, build: Callable[[Expr], list[int]]) -> None:
        self._spans = points.of
        self._store = store
        self._build = build
        # By outline: the roots of the first such constraint, and its variables' points. None if copying does not pay.
        self._firsts: dict[tuple[Any, ...], tuple[list[int], list[range]] | None] = {}

    def roots(self, constraint: Expr) -> list[int]:
        outline: list[Any] = []
        places: dict[Var, int] = {}
        if not self._traced(constraint, outline, places):
            return self._build(constraint)
        key, spans = tuple(outline), [self._spans[var] for var in places]
        first = self._firsts.get(key)
        if first is not None:
            copied = self._store.copies(first[0], first[1], spans, tuning.MOST_COPIED_EDGES)
            if copied is not None:
                return copied
            self._firsts[key] = None
        roots = self._build(constraint)
        self._firsts.setdefault(key, (roots, spans))
        return roots

    def _traced(self, expr: Expr, outline: list[Any], places: dict[Var, int]) -> bool:
        """Spells it with its variables numbered as they come. False if it is long, or has a global constraint."""
        if type(expr) is Var:
            outline += places.setdefault(expr, len(places)), expr.data[1], len(self._spans[expr])
            return True
        if len(outline) + 3 * len(expr.args) > _LONGEST_OUTLINE or isinstance(expr, Relation):
            return False
        outline += type(expr), expr.data, expr.lo, expr.hi, len(expr.args)
        for arg in expr.args:  # noqa: SIM110
            if not self._traced(arg, outline, places):
                return False
        return True
