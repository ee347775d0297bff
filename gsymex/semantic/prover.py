"""Proves or refutes that a guessed permutation maps the model's solutions to solutions of the same cost.

Known solutions refute most guesses at once. Otherwise each constraint's image must follow from the model. There are
finitely many solutions, so the guess then permutes them.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from enum import Enum
from functools import cache
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from gsymex.budgets import Deadline, OutOfTime, WorkBudget
from gsymex.caching import cached_property
from gsymex.detection import tuning
from gsymex.errors import InputError, Place
from gsymex.model import expr as x
from gsymex.model.evaluator import SingleEvaluator
from gsymex.model.linear import Linear, compare, relate
from gsymex.model.mentions import Mentions
from gsymex.model.terms import Operand, Term
from gsymex.model.written import Statement
from gsymex.permgroups.permutation import Permutation
from gsymex.semantic.match_images import ImageMatcher
from gsymex.semantic.relations import Relations, ValueSource, holds, image_maker, sources_of
from gsymex.symmetry.points import Points

if TYPE_CHECKING:
    from gsymex.semantic.oracle import Oracle

_WORK_PER_TERM = 1.0
# Enough for the solver to tell of a contradiction that it has met already.
_GLANCE = 50
_WORK_PER_POINT = 15


class Refutation(NamedTuple):
    """Why a permutation is no symmetry, and the statement that shows it, if any."""

    reason: str
    place: Place | None = None


class KnownSolutions:
    """A few solutions, whose images refute most guesses when evaluated on the model as it was written."""

    def __init__(self, points: Points) -> None:
        self._points = points
        self._written = points.model.written
        # Whichever refuted a guess last comes first, among the solutions as among the constraints.
        self.solutions: list[Sequence[int]] = []
        self._killers: list[Term] = []

    def add(self, values: Sequence[int]) -> None:
        self.solutions = [values, *(other for other in self.solutions if other != values)][
            : tuning.MOST_KNOWN_SOLUTIONS
        ]

    def tell_apart(self, permutation: Permutation, symmetry: Permutation) -> bool:
        """Whether some solution has different images. No known solution may refute the permutation."""
        act = self._points.act
        return any(act(permutation, values) != act(symmetry, values) for values in self.solutions)

    def refutation(self, permutation: Permutation, budget: WorkBudget) -> Refutation | None:
        """What the image of some solution gets wrong, if anything.

        The first solutions that it changes are checked in full, and the others only on what has refuted before.
        """
        affected, checked = None, 0
        for values in self.solutions:
            budget.spend(10 + len(permutation) / 2 + len(values) / 8)
            try:
                image = self._points.act(permutation, values)
            except InputError:
                return Refutation("it takes a solution to what is no assignment, as a variable gets two values")
            if image == values:
                continue
            found = self._broken(image, self._killers, budget)
            if not found and checked < tuning.SOLUTIONS_CHECKED_IN_FULL:
                affected = self._affected(permutation, budget) if affected is None else affected
                found, checked = self._broken(image, affected, budget), checked + 1
            found = found or self._in_bulk(values, image)
            if found:
                self.add(values)
                return found
        return None

    def _broken(self, image: Sequence[int], constraints: Iterable[Term], budget: WorkBudget) -> Refutation | None:
        evaluator = SingleEvaluator(image)
        for term in constraints:
            budget.spend(_WORK_PER_TERM * _rough_size(term))
            if not evaluator.holds(term):
                self._killers = [term, *(other for other in self._killers if other is not term)][
                    : tuning.MOST_KILLER_CONSTRAINTS
                ]
                return Refutation(
                    "it takes a solution to an assignment that breaks this constraint", self._places[term][1]
                )
        return None

    def _in_bulk(self, values: Sequence[int], image: Sequence[int]) -> Refutation | None:
        clauses, objective = self._written.clauses, self._written.objective
        if clauses and (number := clauses.first_violated(bytes(image))) >= 0:
            return Refutation(f"it takes a solution to an assignment that breaks clause {number + 1}")
        if objective and SingleEvaluator(values).value(objective.term) != SingleEvaluator(image).value(objective.term):
            return Refutation("it takes a solution to one with another value of this objective", objective.place)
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


class Outcome(Enum):
    """What became of an attempt to prove a symmetry."""

    PROVED = "proved"
    REFUTED = "refuted"
    UNKNOWN = "unknown"


class Judgement(NamedTuple):
    """The prover's answer about one permutation."""

    outcome: Outcome
    # For a refutation: a clause that starts with "it", and the statement or the objective that it speaks of, if any.
    reason: str = ""
    place: Place | None = None
    # For an unknown: whether it has changed known solutions, and none into anything else.
    is_likely: bool = False


class Prover:
    """Proves or refutes symmetries of one model. Keep it for all, as they share its solver and its solutions."""

    def __init__(self, points: Points) -> None:
        self.points = points
        self._known = KnownSolutions(points)
        # The identity first.
        self._symmetries: list[Permutation] = [{}]
        self._relations: Relations | None = None
        self._matcher: ImageMatcher | None = None
        self._oracle: Oracle | None = None
        self._has_no_solution = False
        self._tries_for_samples = 0
        # Of the permutation that is being judged.
        self._is_likely = False
        # The work that the last search for a solution took in vain.
        self._vain_work = 0.0

    def judge(self, permutation: Permutation, work: float, deadline: Deadline | None = None) -> Judgement:
        """Decides whether it is a symmetry. With `math.inf` units of work, only the deadline can leave it unknown."""
        budget = WorkBudget(work, deadline)
        return self._judged(permutation, budget, budget, is_guess=False)

    def judge_guess(self, permutation: Permutation, budget: WorkBudget, searching: WorkBudget) -> Judgement:
        """As `judge`, but refuses what holds only because it changes no solution, as all do if there is none.

        The solver's search is paid from `searching`.
        """
        return self._judged(permutation, budget, searching, is_guess=True)

    def note_symmetry(self, symmetry: Permutation) -> None:
        """Notes a known symmetry. A guess that does the same to the solutions would only add to the order."""
        self._symmetries.append(symmetry)

    def relations(self, budget: WorkBudget) -> Relations:
        """The model's tables, which are paid from this budget from now on."""
        self._relations = self._relations or Relations(self.points.model.expanded(), budget)
        self._relations.budget = budget
        return self._relations

    def _judged(self, permutation: Permutation, budget: WorkBudget, searching: WorkBudget, is_guess: bool) -> Judgement:
        self._is_likely = False
        try:
            refutation = self._plain_refutation(permutation, budget) or self._refutation(
                permutation, budget, searching, is_guess
            )
        except OutOfTime:
            return Judgement(Outcome.UNKNOWN, is_likely=self._is_likely)
        return Judgement(Outcome.REFUTED, *refutation) if refutation else Judgement(Outcome.PROVED)

    def _plain_refutation(self, permutation: Permutation, budget: WorkBudget) -> Refutation | None:
        points, model = self.points, self.points.model
        if permutation.keys() != set(permutation.values()):
            return Refutation("it is no permutation")
        owner = points.owner
        if model.hidden and any(
            (owner[p] in model.hidden) != (owner[q] in model.hidden) for p, q in permutation.items()
        ):
            return Refutation("it exchanges a variable of the solutions with one that they do not show")
        for statement in self._pinning:
            pinned = {var for index in statement.pinned for var in model.definitions[index].support}
            if not pinned.isdisjoint(map(owner.__getitem__, permutation)):
                return Refutation("it changes a variable that this keeps fixed", statement.place)
        return self._known.refutation(permutation, budget)

    @cached_property
    def _pinning(self) -> list[Statement]:
        return [statement for statement in self.points.model.written.statements if statement.pinned]

    def _refutation(
        self, permutation: Permutation, budget: WorkBudget, searching: WorkBudget, is_guess: bool
    ) -> Refutation | None:
        budget.spend(2 * len(permutation))
        sources = sources_of(self.points, permutation)
        tears = sources is not None and not all(source.var for source in sources.values())
        if sources is None or (tears and self.points.model.written.is_cnf_or_opb):
            return Refutation("it does not take the values of each variable to values that another can have")
        relations = self.relations(budget)
        matcher = self._matcher = self._matcher or ImageMatcher(self.points, relations)
        unmatched = matcher.unmatched(permutation, sources)
        first = next(unmatched, None)
        if first is None and not tears and matcher.keeps_cost(permutation, sources):
            return None
        oracle = self._started_oracle(budget)
        if self._sample(oracle, searching) and (refutation := self._known.refutation(permutation, budget)):
            return refutation
        if is_guess and self._known.solutions:
            # Where one array is the inverse of another, inverting both is just exchanging them.
            for symmetry in self._symmetries if tears else self._symmetries[:1]:
                budget.spend(len(permutation))
                if not self._known.tell_apart(permutation, symmetry):
                    return Refutation("it does nothing new to the solutions that are known")
        self._is_likely = bool(self._known.solutions)
        if self._has_no_solution:
            return Refutation("it has no solution to change") if is_guess else None
        asking = searching.part(tuning.BLIND_SHARE) if is_guess and not self._known.solutions else searching
        constraints = chain([first] if first else [], unmatched)
        for claim in self._claims(oracle, permutation, sources, constraints, budget):
            if (values := oracle.counterexample(claim, budget, asking)) is not None:
                self._known.add(values)
                if refutation := self._known.refutation(permutation, WorkBudget(math.inf)):
                    return refutation
                # The model as written accepts what its normal form does not: only the judgement "unknown" is safe.
                raise OutOfTime
        if is_guess and not self._known.solutions:
            with suppress(OutOfTime):
                self._has_no_solution = oracle.solution(WorkBudget(_GLANCE), is_random=False) is None
        return Refutation("it has no solution to change") if is_guess and self._has_no_solution else None

    def _claims(
        self,
        oracle: Oracle,
        permutation: Permutation,
        sources: Mapping[x.Var, ValueSource],
        constraints: Iterator[x.Expr],
        budget: WorkBudget,
    ) -> Iterator[x.Expr]:
        """What the solver must prove.

        Each is made only when all before it are proved, as the images of torn variables rest on the first.
        """
        points, pool = self.points, oracle.pool

        def conditions(var: x.Var) -> list[x.Expr]:
            return [holds(pool, points, point) for point in sources[var].points]

        # As many points hold as there are variables, so if none gets two values, each gets one.
        for var, source in sources.items():
            if source.var is None:
                budget.spend(_WORK_PER_POINT * len(source.points))
                yield compare(pool, Linear(((condition, 1) for condition in conditions(var)), -1), "<=")
        stand_in = cache(lambda var: oracle.chosen_by(var.domain, conditions(var), budget))
        image_of = image_maker(pool, self.relations(budget), sources, stand_in)
        assert self._matcher
        if (cost := points.model.cost) and not self._matcher.keeps_cost(permutation, sources):
            yield relate(pool, image_of(cost), "==", cost)
        for constraint in constraints:
            image = image_of(constraint)
            yield image if image.is_boolean else relate(pool, image, "!=", pool.false)

    def _started_oracle(self, budget: WorkBudget) -> Oracle:
        from gsymex.semantic.oracle import Oracle

        self._oracle = self._oracle or Oracle(self.relations(budget).model, budget)
        return self._oracle

    def _sample(self, oracle: Oracle, budget: WorkBudget) -> bool:
        """Looks for a few solutions, unless that has failed with nearly as much work. Says whether it found any."""
        allowance = WorkBudget(0) if self._has_no_solution else budget.part(tuning.SAMPLING_SHARE)
        if min(allowance.left, tuning.MOST_SAMPLING_WORK) <= 2 * self._vain_work:
            return False
        granted = allowance.left = min(allowance.left, tuning.MOST_SAMPLING_WORK)
        before = self._tries_for_samples
        try:
            while self._tries_for_samples < tuning.SAMPLED_SOLUTIONS and not self._has_no_solution:
                values = oracle.solution(allowance, is_random=self._tries_for_samples > 0)
                self._has_no_solution = values is None
                if values is not None:
                    self._known.add(values)
                    self._tries_for_samples += 1
        except OutOfTime:
            self._vain_work = granted
        return self._tries_for_samples > before
