# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""Compiled short cuts for the forms of 0-1 logic, and of constraints that a loop repeats."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from typing import Any

from gsymex.detection import tuning
from gsymex.detection.verification.form_store import FormStore
from gsymex.model.expr import And, Expr, Not, Relation, Sum, Var, Xor
from gsymex.symmetry.points import Points

ALL, SOME, NOT_ALL, NONE = "all", "some", "not all", "none"
# A C integer, for the inner loop.
_MOST_NODES = tuning.MOST_REPEATED_NODES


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


class BooleanForms:
    """Builds the forms of 0-1 variables and of their connectives, one by one and as the terms of a sum."""

    def __init__(self, points: Points, store: FormStore) -> None:
        self._points_of: dict[Any, range] = points.of
        self._form = store.form

    def truth(self, expr: Expr, wanted: bool) -> int:
        """The form of a literal, a conjunction of literals, or an exclusive or of two variables; else -1."""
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
        """For a sum of separate bits with weights 1 and no exclusive or, as `FormStore.forms_of_pairs` takes them."""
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


class RepeatedForms:
    """Gives the form of a constraint that is an earlier one on other variables, by renaming that one's.

    A digest only picks the earlier constraint. The two are then compared node by node.
    """

    def __init__(self, points: Points, store: FormStore) -> None:
        self._points_of = points.of
        self._store = store
        self._by_digest: dict[int, tuple[Expr, int]] = {}
        self._nodes_left = 0

    def note(self, constraint: Expr, form: int) -> None:
        self._nodes_left = _MOST_NODES
        digest = self._digest(constraint)
        if self._nodes_left >= 0:
            self._by_digest.setdefault(digest, (constraint, form))

    def form(self, constraint: Expr) -> int:
        """The renamed form of an earlier constraint like this; -1 if there is none."""
        if not self._by_digest:
            return -1
        self._nodes_left = _MOST_NODES
        digest = self._digest(constraint)
        earlier, form = self._by_digest.get(digest, (constraint, -1))
        renaming: dict[Var, Var] = {}
        if form < 0 or not self._matches(earlier, constraint, renaming) or len(set(renaming.values())) < len(renaming):
            return -1
        moves = [(self._points_of[first], self._points_of[later]) for first, later in renaming.items()]
        form = self._store.renamed(form, moves, tuning.MOST_COPIED_EDGES)
        if form < 0:
            self._by_digest[digest] = earlier, -1
        return form

    def _digest(self, expr: Expr) -> int:
        if type(expr) is Var:
            return hash(expr.data[1])
        self._nodes_left -= _MOST_NODES + 1 if isinstance(expr, Relation) else len(expr.args)
        if self._nodes_left < 0:
            return 0
        digest = hash(type(expr)) ^ hash(expr.data)
        for arg in expr.args:
            digest = (digest & 0xFFFFFFFFFFF) * 65599 ^ self._digest(arg)
        return digest

    def _matches(self, first: Expr, later: Expr, renaming: dict[Var, Var]) -> bool:
        if (
            type(first) is not type(later)
            or len(first.args) != len(later.args)
            or first.lo != later.lo
            or first.hi != later.hi
        ):
            return False
        if type(first) is Var and type(later) is Var:
            is_alike = first.data[1] == later.data[1] and len(self._points_of[first]) == len(self._points_of[later])
            return is_alike and renaming.setdefault(first, later) is later
        if first.data != later.data:
            return False
        for at in range(len(first.args)):  # noqa: SIM110
            if not self._matches(first.args[at], later.args[at], renaming):
                return False
        return True
