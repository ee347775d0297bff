"""Points as the literals of a formula, and what it costs to write and to check a symmetry as a witness."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from gsymex.breaking.fixing import literals_of_points
from gsymex.budgets import WorkBudget
from gsymex.model.clauses import Clauses
from gsymex.permgroups.permutation import Permutation
from gsymex.proofs.steps import Substitution
from gsymex.symmetry.points import Points


class Literals:
    """A variable's points are 2k for false and 2k + 1 for true."""

    def __init__(self, points: Points, clauses: Clauses) -> None:
        self.of = literals_of_points(points)
        counts = clauses.weights(1)
        # For each point, the clauses that hold its variable.
        self._uses = [int(counts[2 * abs(literal) - 2] + counts[2 * abs(literal) - 1]) for literal in self.of]
        self._is_named = bytes(point & 1 and uses > 0 for point, uses in enumerate(self._uses))

    def is_used(self, point: int) -> bool:
        return self._uses[point] > 0

    def substitution(self, symmetry: Permutation) -> Substitution:
        """Without the variables that are in no clause, which a checker may not know."""
        literal, is_named = self.of, self._is_named
        return {literal[point]: literal[image] for point, image in symmetry.items() if is_named[point]}

    def cost(self, points: Iterable[int]) -> ProofCost:
        uses = list(map(self._uses.__getitem__, points))
        return ProofCost(len(uses) // 2 + 1, sum(uses) // 2 + 1)


class ProofCost(NamedTuple):
    """The variables that witnesses name, and the clauses that a checker visits for them."""

    variables: int
    visits: int


class ProofBudget(NamedTuple):
    """A WorkBudget for each part of a ProofCost."""

    variables: WorkBudget
    visits: WorkBudget

    def split(self, parts: int) -> ProofBudget:
        """One of so many equal parts. What it does not spend stays with the whole."""
        return ProofBudget(*(WorkBudget(budget.left // parts, whole=budget) for budget in self))

    def times_affordable(self, cost: ProofCost) -> int:
        return max(0, int(min(self.variables.left // cost.variables, self.visits.left // cost.visits)))

    def settle(self, cost: ProofCost, times: int = 1) -> None:
        self.variables.settle(times * cost.variables)
        self.visits.settle(times * cost.visits)
