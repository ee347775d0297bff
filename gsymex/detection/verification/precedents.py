# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""The form of a constraint that is an earlier one on other variables: that one's form, with its points replaced."""

from __future__ import annotations

from gsymex.detection.verification.store import Store
from gsymex.model.expr import Expr, Relation, Var
from gsymex.symmetry.points import Points

_MOST_NODES = 128
_MOST_LINKS = 2000


class Precedents:
    """A digest only picks the earlier constraint. The two are then compared node by node."""

    def __init__(self, points: Points, store: Store) -> None:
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
        """-1 if there is no precedent."""
        if not self._by_digest:
            return -1
        self._nodes_left = _MOST_NODES
        digest = self._digest(constraint)
        earlier, form = self._by_digest.get(digest, (constraint, -1))
        renaming: dict[Var, Var] = {}
        if form < 0 or not self._matches(earlier, constraint, renaming) or len(set(renaming.values())) < len(renaming):
            return -1
        moves = [(self._points_of[first], self._points_of[later]) for first, later in renaming.items()]
        form = self._store.renamed(form, moves, _MOST_LINKS)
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
