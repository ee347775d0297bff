"""The steps of a proof, the symmetries that serve as their witnesses, and what those cost to write and to check.

Each step changes the clauses that a checker holds, and keeps their satisfiability.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

from gsymex.breaking.fixing import literals_of_points
from gsymex.budgets import WorkBudget
from gsymex.model.clauses import Clauses
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.points import Points

# For each variable that it changes, the literal that stands in its place.
Substitution: TypeAlias = dict[int, int]


class Implied(NamedTuple):
    """A clause that follows by unit propagation, or else helps to define the new variable of its first literal."""

    clause: Sequence[int]


class Witnessed(NamedTuple):
    """A clause whose failure can be repaired, by making its first literal true and substituting for the others.

    The substitution is worked out only when it is written, as all of them together can be far larger than the formula.
    """

    clause: Sequence[int]
    substitution: Callable[[], Substitution] = dict


class Deleted(NamedTuple):
    """A clause that the checker may forget."""

    clause: Sequence[int]


class Simplified(NamedTuple):
    """The clauses give way to their normal form under values that follow by unit propagation."""

    clauses: Clauses
    values: array[int]

    @property
    def units(self) -> list[int]:
        return [number * value for number, value in enumerate(self.values, 1) if value]


Step: TypeAlias = Implied | Witnessed | Deleted | Simplified


def line(literals: Iterable[int]) -> str:
    return " ".join([*map(str, literals), "0\n"])


class Literals:
    """Translates points into a formula's literals, and symmetries into substitutions.

    A variable's points are 2k for false and 2k + 1 for true.
    """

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
