"""Points as the literals of a formula, and what it costs to write and to check a symmetry as a witness."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from gsymex.breaking.fixing import literals_of_points
from gsymex.formats.proofs.steps import Substitution
from gsymex.model.clauses import Clauses
from gsymex.permgroups.permutation import Permutation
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

    def cost(self, points: Iterable[int]) -> Work:
        uses = list(map(self._uses.__getitem__, points))
        return Work(len(uses) // 2 + 1, sum(uses) // 2 + 1)


@dataclass
class Work:
    """The variables that witnesses name, and the clauses that a checker visits for them."""

    variables: int
    visits: int

    def times_within(self, budget: Work) -> int:
        return max(0, min(budget.variables // self.variables, budget.visits // self.visits))

    def spend(self, cost: Work, times: int = 1) -> None:
        self.variables -= times * cost.variables
        self.visits -= times * cost.visits
