"""Lexicographic orders of interchangeable items, one column at a time.

A column has one literal in each of some neighbouring items. Sorting it settles its variables: no later witness changes
their values. A swap stays of use where it only trades settled variables with equal values, and a new variable, its tie,
says so. The next column is then sorted among tied items, by swaps that leave the settled variables out.

For one set of rows this gives the whole lexicographic order. A matrix gets rows and columns in turn, each ordered by
those before it, and a graph gets each vertex ordered by its edges to the earlier ones.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations

from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import Permutation
from gsymex.proofs.steps import Deleted, Implied, Literals, ProofBudget, Step, Substitution, Witnessed


@dataclass(eq=False)
class _Swap:
    """Of the items at `position` and the next."""

    items: Interchangeable
    position: int
    moves: Permutation
    following: _Swap | None
    # How many more columns it may sort.
    allowance: int
    # The negation of its tie, once it has one.
    unless: list[int] = field(default_factory=list)
    # The settled points that it moves, and that the tie does not cover yet.
    pending: list[int] = field(default_factory=list)
    # Its pair in the last column that it sorted. If the tie holds, the second implies the first.
    ordered: int | None = None


class Sorter:
    """Derives the clauses that order one factor's interchangeable items, a column at a time."""

    def __init__(
        self,
        sets: Sequence[Interchangeable],
        untouchable: Collection[int],
        depth: int,
        literals: Literals,
        budget: ProofBudget,
        fresh: Callable[[], int],
    ) -> None:
        self._literals = literals
        self._budget = budget
        self._fresh = fresh
        self._movers: dict[int, list[_Swap]] = defaultdict(list)
        for items in sets:
            swap = None
            for position, moves in reversed(list(enumerate(items.swaps))):
                swap = _Swap(items, position, moves, swap, depth if moves.keys().isdisjoint(untouchable) else 0)
                for point in moves:
                    self._movers[point].append(swap)
        self._costs = {items: literals.cost(items.swaps[0]) for items in sets}
        # For each settled point, the number of its column.
        self._settled: dict[int, int] = {}
        self.column_count = 0
        # From each tie to what it says. Only the witnesses need that direction.
        self._scaffolding: list[Sequence[int]] = []

    def steps(self, candidates: Sequence[int]) -> Iterator[Step]:
        """A column from each of these points that still has one, with the true literals first."""
        for point in candidates:
            if point not in self._settled:
                columns = [self._column(point, swap) for swap in self._movers[point] if self._is_usable(swap)]
                swaps, points = max(columns, key=lambda column: len(column[0]), default=([], []))
                if swaps:
                    yield from self._sorted(swaps, points)
        yield from map(Deleted, self._scaffolding)

    def _is_usable(self, swap: _Swap) -> bool:
        return swap.allowance > 0 and all(swap.moves[point] in self._settled for point in reversed(swap.pending))

    def _column(self, start: int, first: _Swap) -> tuple[list[_Swap], list[int]]:
        """As many swaps as the budget allows, each of which trades two neighbours of the column and fixes the rest."""
        affordable = self._budget.times_affordable(self._costs[first.items])
        swaps: list[_Swap] = []
        points = [start]
        swap: _Swap | None = first
        while swap and math.comb(len(points) + 1, 2) <= affordable and self._is_usable(swap):
            image = swap.moves.get(points[-1])
            if image is None or any(point in swap.moves for point in points[:-1]):
                break
            if swaps and (image == points[-1] ^ 1 or any(image in earlier.moves for earlier in swaps)):
                break
            swaps.append(swap)
            points.append(image)
            swap = None if image == start ^ 1 else swap.following
        return swaps, points

    def _sorted(self, swaps: list[_Swap], points: list[int]) -> Iterator[Step]:
        """Selection sort: each item in turn comes before all later ones that it is tied with."""
        for swap in swaps:
            yield from self._tie(swap)
        column = [self._literals.of[point] for point in points]
        implied = []
        for first, second in combinations(range(len(column)), 2):
            unless = [literal for swap in swaps[first:second] for literal in swap.unless]
            clause = list(dict.fromkeys([column[first], -column[second], *unless]))
            yield Witnessed(clause, partial(self._witness, swaps[first], second - first, self.column_count))
            if second > first + 1:
                implied.append(clause)
        yield from map(Deleted, implied)
        self._budget.settle(self._costs[swaps[0].items], math.comb(len(column), 2))
        for swap, point in zip(swaps, points):
            swap.allowance -= 1
            swap.ordered = point
        for point in points:
            self._settled[point] = self._settled[point ^ 1] = self.column_count
            for swap in self._movers[point]:
                swap.pending.append(point)
                if swap.moves[point] == point ^ 1:
                    swap.allowance = 0
        self.column_count += 1

    def _witness(self, swap: _Swap, distance: int, column: int) -> Substitution:
        moves = swap.items.swap(swap.position, swap.position + distance)
        substitution = self._literals.substitution(moves)
        for point in moves.keys() & self._settled.keys():
            if self._settled[point] < column:
                substitution.pop(self._literals.of[point], None)
        return substitution

    def _tie(self, swap: _Swap) -> Iterator[Step]:
        covered: set[int] = set()
        for point in sorted(swap.pending, key=lambda point: point != swap.ordered):
            if point >> 1 not in covered:
                covered.update((point >> 1, swap.moves[point] >> 1))
                left, right = self._literals.of[point], self._literals.of[swap.moves[point]]
                tie = self._fresh()
                meaning = [[-tie, left, -right], [-tie, -left, right], *([-tie, -earlier] for earlier in swap.unless)]
                cases = [[left], [-right]] if point == swap.ordered else [[left, right], [-left, -right]]
                yield from map(Implied, [*meaning, *([tie, *swap.unless, *case] for case in cases)])
                self._scaffolding += meaning
                swap.unless = [-tie]
        swap.pending.clear()
