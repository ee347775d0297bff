"""Proves that permutations of the points are symmetries of the Model.

If the image of every fact follows from the facts, the permutation's inverse maps each solution to a solution of the
same cost. There are finitely many, so it permutes them, and so does the permutation itself.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from itertools import combinations, starmap

from gsymex.budgets import Deadline
from gsymex.detection.verification.arguments import AT_MOST_ONE, EXACTLY_ONE
from gsymex.detection.verification.connectives import NOT_ALL
from gsymex.detection.verification.facts import Facts
from gsymex.detection.verification.store import Store
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.points import Points


class ModelVerifier:
    """For permutations that move no other points than the candidates do. It raises OutOfTime past the deadline."""

    def __init__(self, points: Points, candidates: Sequence[Permutation], deadline: Deadline) -> None:
        self._deadline = deadline
        self._movable = set(filter(range(len(points)).__contains__, set().union(*candidates)))
        self._store = Store(len(points), deadline)
        moved = dict.fromkeys(map(points.owner.__getitem__, sorted(self._movable)))
        self._facts = Facts(points, moved, self._store)
        self._exclusions: dict[int, set[int]] = {}

    def is_symmetry(self, permutation: Permutation) -> bool:
        self._deadline.check()
        unmatched = self._store.unmatched(permutation) if self._movable.issuperset(permutation) else None
        if unmatched is None or ((binary := self._facts.binary_clauses) and not binary.are_kept(permutation)):
            return False
        return all(starmap(self._follows, unmatched))

    def _follows(self, label: Hashable, parts: list[int]) -> bool:
        """Whether a fact that is not stated follows from those that say which pairs exclude each other."""
        self._deadline.check()
        if label == EXACTLY_ONE:
            return frozenset(parts) in self._facts.filled and self._are_exclusive(parts)
        return (label == AT_MOST_ONE or (label == NOT_ALL and len(parts) == 2)) and self._are_exclusive(parts)

    def _are_exclusive(self, parts: list[int]) -> bool:
        exclusions = list(map(self._exclusions_of, parts))
        return bool(set.intersection(*exclusions)) or not any(a.isdisjoint(b) for a, b in combinations(exclusions, 2))

    def _exclusions_of(self, form: int) -> set[int]:
        """The facts by which it excludes all their other parts."""
        if form not in self._exclusions:
            self._exclusions[form] = set(filter(self._is_exclusion, self._store.facts_about(form)))
        return self._exclusions[form]

    def _is_exclusion(self, fact: int) -> bool:
        label = self._store.label(fact)
        return len(self._store.parts(fact)) == 2 if label == NOT_ALL else label in (AT_MOST_ONE, EXACTLY_ONE)
