# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""A loop states one constraint on many sets of variables. Its vertices are built once, and then copied."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from gsymex.detection.graph.layers import Layers
from gsymex.model.expr import Expr, Relation, Var
from gsymex.symmetry.points import Points

_LONGEST_OUTLINE = 500
# A larger graph is mostly that of some part which many constraints share.
_MOST_COPIED_EDGES = 2000


class Repeats:
    def __init__(self, points: Points, layers: Layers, build: Callable[[Expr], list[int]]) -> None:
        self._spans = points.of
        self._layers = layers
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
            copied = self._layers.copies(first[0], first[1], spans, _MOST_COPIED_EDGES)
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
