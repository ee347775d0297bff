# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""The forms of 0-1 variables and of their connectives, one by one and as the terms of a sum."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from typing import Any

from gsymex.detection.verification.store import Store
from gsymex.model.expr import And, Expr, Not, Sum, Var, Xor
from gsymex.symmetry.points import Points

ALL, SOME, NOT_ALL, NONE = "all", "some", "not all", "none"


def is_of_separate_bits(total: Sum) -> bool:
    """Whether its terms are 0-1 variables or connectives of them, with none in two. These need no rewriting."""
    seen: set[Expr] = set()
    for term in total.args:
        for bit in term.args if type(term) is And or type(term) is Xor else (term,):
            if type(bit) is not Var or not bit.is_boolean or bit in seen:
                return False
            seen.add(bit)
    return True


def mentioning(variables: Collection[Expr], exprs: Iterable[Expr]) -> set[Expr]:
    """The variables, and those of the expressions that are made of any. Arguments must come first."""
    found = set(variables)
    for expr in exprs:
        for arg in expr.args:
            if arg in found:
                found.add(expr)
                break
    return found


class Connectives:
    def __init__(self, points: Points, store: Store) -> None:
        self._points_of: dict[Any, range] = points.of
        self._form = store.form

    def truth(self, expr: Expr, wanted: bool) -> int:
        """-1 unless it is a literal, a conjunction of literals, or an exclusive or of two variables."""
        if type(expr) is Var and expr.is_boolean:
            return self._points_of[expr].start + wanted
        if type(expr) is Not:
            return self.truth(expr.args[0], not wanted)
        if type(expr) is And:
            for arg in expr.args:
                if type(arg.args[0] if type(arg) is Not else arg) is not Var:
                    return -1
            return self._form(ALL if wanted else SOME, [self.truth(arg, wanted) for arg in expr.args])
        if type(expr) is not Xor or len(expr.args) != 2:
            return -1
        first, second = expr.args
        if type(first) is not Var or type(second) is not Var:
            return -1
        left, right = self._points_of[first].start, self._points_of[second].start
        return self._form(
            SOME, (self._form(ALL, (left, right + wanted)), self._form(ALL, (left + 1, right + 1 - wanted)))
        )

    def points_to_count(self, total: Sum) -> list[int] | None:
        """For a sum of separate bits with weights 1 and no exclusive or, as `Store.forms_of_pairs` takes them."""
        if total.data[0].count(1) < len(total.args):
            return None
        points: list[int] = []
        for term in total.args:
            if type(term) is Var:
                points += self._points_of[term].start, -1
            elif type(term) is And and len(term.args) == 2:
                points += self._points_of[term.args[0]].start, self._points_of[term.args[1]].start
            else:
                return None
        return points

    def parts(
        self, weighted: Iterable[tuple[Any, int]], unit: int, upward: bool, distance: Callable[[Any, bool], int]
    ) -> dict[int, int]:
        """The form of each term's distance from one end, with its weight in units. `distance` knows the other terms."""
        weights: dict[int, int] = {}
        for term, weight in weighted:
            rises = upward == (weight > 0)
            part = self.truth(term, rises) if isinstance(term, Expr) else -1
            if part < 0:
                part = distance(term, rises)
            weights[part] = weights.get(part, 0) + abs(weight) // unit
        return weights
