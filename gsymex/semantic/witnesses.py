"""Known solutions, on which most guesses fail at once. They are judged on the model as it was written."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gsymex.budgets import WorkBudget
from gsymex.caching import cached_property
from gsymex.errors import InputError, Place
from gsymex.model.evaluator import SingleEvaluator
from gsymex.model.mentions import Mentions
from gsymex.model.terms import Operand, Term
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.points import Points

_MOST_SOLUTIONS = 12
_MOST_KILLERS = 6
_CHECKED_IN_FULL = 2
_WORK_PER_TERM = 1.0


class Breach(NamedTuple):
    """What the image of a solution gets wrong."""

    reason: str
    place: Place | None = None


class Witnesses:
    def __init__(self, points: Points) -> None:
        self._points = points
        self._written = points.model.written
        # Whichever refuted a guess last comes first, among the solutions as among the constraints.
        self.solutions: list[Sequence[int]] = []
        self._killers: list[Term] = []

    def add(self, values: Sequence[int]) -> None:
        self.solutions = [values, *(other for other in self.solutions if other != values)][:_MOST_SOLUTIONS]

    def tell_apart(self, permutation: Permutation, symmetry: Permutation) -> bool:
        """Whether some solution has different images. The permutation has no breach."""
        act = self._points.act
        return any(act(permutation, values) != act(symmetry, values) for values in self.solutions)

    def breach(self, permutation: Permutation, budget: WorkBudget) -> Breach | None:
        """The first solutions that it changes are checked in full, and the others only on what has refuted before."""
        affected, checked = None, 0
        for values in self.solutions:
            budget.spend(10 + len(permutation) / 2 + len(values) / 8)
            try:
                image = self._points.act(permutation, values)
            except InputError:
                return Breach("it takes a solution to what is no assignment, as a variable gets two values")
            if image == values:
                continue
            found = self._broken(image, self._killers, budget)
            if not found and checked < _CHECKED_IN_FULL:
                affected = self._affected(permutation, budget) if affected is None else affected
                found, checked = self._broken(image, affected, budget), checked + 1
            found = found or self._in_bulk(values, image)
            if found:
                self.add(values)
                return found
        return None

    def _broken(self, image: Sequence[int], constraints: Iterable[Term], budget: WorkBudget) -> Breach | None:
        evaluator = SingleEvaluator(image)
        for term in constraints:
            budget.spend(_WORK_PER_TERM * _rough_size(term))
            if not evaluator.holds(term):
                self._killers = [term, *(other for other in self._killers if other is not term)][:_MOST_KILLERS]
                return Breach("it takes a solution to an assignment that breaks this constraint", self._places[term][1])
        return None

    def _in_bulk(self, values: Sequence[int], image: Sequence[int]) -> Breach | None:
        clauses, objective = self._written.clauses, self._written.objective
        if clauses and (number := clauses.first_violated(bytes(image))) >= 0:
            return Breach(f"it takes a solution to an assignment that breaks clause {number + 1}")
        if objective and SingleEvaluator(values).value(objective.term) != SingleEvaluator(image).value(objective.term):
            return Breach("it takes a solution to one with another value of this objective", objective.place)
        return None

    def _affected(self, permutation: Permutation, budget: WorkBudget) -> list[Term]:
        indices = [index for var in self._points.variables_of(permutation) for index in self._aliases[var.index]]
        above = self._mentions.above(indices)
        budget.spend(len(above) / 2)
        # A constraint that is just a variable has fixed it.
        return sorted(above & self._places.keys(), key=lambda term: self._places[term][0])

    @cached_property
    def _places(self) -> dict[Term, tuple[int, Place]]:
        """Each constraint's rank and place."""
        places: dict[Term, tuple[int, Place]] = {}
        for statement in self._written.statements:
            for term in statement.constraints:
                if isinstance(term, Term):
                    places.setdefault(term, (len(places), statement.place))
        return places

    @cached_property
    def _mentions(self) -> Mentions:
        return Mentions(self._places)

    @cached_property
    def _aliases(self) -> dict[int, list[int]]:
        aliases: dict[int, list[int]] = {}
        for index, definition in enumerate(self._points.model.definitions):
            for var in definition.support:
                aliases.setdefault(var.index, []).append(index)
        return aliases


def _rough_size(term: Operand) -> int:
    return (
        1 if isinstance(term, int) else 2 + sum(1 if isinstance(arg, int) else 1 + len(arg.args) for arg in term.args)
    )
