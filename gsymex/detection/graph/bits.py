# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""The vertices for 0-1 variables, their connectives and sums of those, which are the bulk of many models."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from gsymex.detection.graph.parse_graph import ALL, ANY, GraphBuilder
from gsymex.model.expr import And, Expr, Not, Sum, Var, Xor
from gsymex.model.linear import Linear, boolean_pair
from gsymex.symmetry.points import Points


def plain_terms(linear: Linear) -> list[tuple[Any, int, bool]] | None:
    """As the terms of `Parts`, if they are 0-1 variables, and products of pairs of them that share none."""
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


class Bits:
    def __init__(self, points: Points, builder: GraphBuilder) -> None:
        self._spans = points.of
        self._vertex = builder.vertex

    def event(self, expr: Expr, holds: bool) -> int:
        """-1 unless it is a literal, a conjunction of literals, or an exclusive or of two variables."""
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
        """The vertices of the terms of `Parts`, with their weights in steps. `counted` gives those of other parts."""
        weights: dict[int, int] = {}
        for part, weight, rising in terms:
            vertex = self.event(part, rising == up) if isinstance(part, Expr) else -1
            if vertex < 0:
                vertex = counted(part, rising == up)
            weights[vertex] = weights.get(vertex, 0) + weight // step
        return weights
