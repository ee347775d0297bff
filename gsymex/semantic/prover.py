"""Proves or refutes that a permutation of the points maps the model's solutions to solutions of the same cost.

Each constraint's image must follow from the model. There are finitely many solutions, so it then permutes them.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from enum import Enum
from functools import cache
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from gsymex.budgets import Deadline, OutOfTime, WorkBudget
from gsymex.caching import cached_property
from gsymex.errors import Place
from gsymex.model import expr as x
from gsymex.model.linear import Linear, compare, relate
from gsymex.model.written import Statement
from gsymex.permgroups.permutation import Permutation
from gsymex.semantic.matching import Matcher
from gsymex.semantic.relations import Relations
from gsymex.semantic.rewriting import holds, image_maker
from gsymex.semantic.sources import Source, sources_of
from gsymex.semantic.witnesses import Breach, Witnesses
from gsymex.symmetry.points import Points

if TYPE_CHECKING:
    from gsymex.semantic.oracle import Oracle

_SAMPLES = 5
_SAMPLING_SHARE, _MOST_SAMPLING = 0.5, 2_000_000
# Where no solution is known, a false guess is as hard to refute as the model is to solve.
_BLIND_SHARE = 0.1
# Enough for the solver to tell of a contradiction that it has met already.
_GLANCE = 50
_WORK_PER_POINT = 15


class Outcome(Enum):
    PROVED = "proved"
    REFUTED = "refuted"
    UNKNOWN = "unknown"


class Judgement(NamedTuple):
    outcome: Outcome
    # For a refutation: a clause that starts with "it", and the statement or the objective that it speaks of, if any.
    reason: str = ""
    place: Place | None = None
    # For an unknown: whether it has changed known solutions, and none into anything else.
    is_likely: bool = False


class Prover:
    """Keep one for all permutations of a model: the solver and the solutions that it has found serve them all."""

    def __init__(self, points: Points) -> None:
        self.points = points
        self._witnesses = Witnesses(points)
        # The identity first.
        self._symmetries: list[Permutation] = [{}]
        self._relations: Relations | None = None
        self._matcher: Matcher | None = None
        self._oracle: Oracle | None = None
        self._has_no_solution = False
        self._tries_for_samples = 0
        # Of the permutation that is being judged.
        self._is_likely = False
        # The work that the last search for a solution took in vain.
        self._vain_work = 0.0

    def judge(self, permutation: Permutation, work: float, deadline: Deadline | None = None) -> Judgement:
        """A unit of work is about a microsecond. With `math.inf`, only the deadline can leave it unknown."""
        budget = WorkBudget(work, deadline)
        return self._judged(permutation, budget, budget, is_guess=False)

    def judge_guess(self, permutation: Permutation, budget: WorkBudget, searching: WorkBudget) -> Judgement:
        """Also refuses what a solver could prove only because it changes no solution, as all do if there is none.

        The solver's search is paid from `searching`.
        """
        return self._judged(permutation, budget, searching, is_guess=True)

    def note_symmetry(self, symmetry: Permutation) -> None:
        """A guess that does the same to the solutions would add to the group's order, and to nothing else."""
        self._symmetries.append(symmetry)

    def relations(self, budget: WorkBudget) -> Relations:
        """Whose tables are paid from this budget from now on."""
        self._relations = self._relations or Relations(self.points.model.expanded(), budget)
        self._relations.budget = budget
        return self._relations

    def _judged(self, permutation: Permutation, budget: WorkBudget, searching: WorkBudget, is_guess: bool) -> Judgement:
        self._is_likely = False
        try:
            breach = self._plain_breach(permutation, budget) or self._breach(permutation, budget, searching, is_guess)
        except OutOfTime:
            return Judgement(Outcome.UNKNOWN, is_likely=self._is_likely)
        return Judgement(Outcome.REFUTED, *breach) if breach else Judgement(Outcome.PROVED)

    def _plain_breach(self, permutation: Permutation, budget: WorkBudget) -> Breach | None:
        points, model = self.points, self.points.model
        if permutation.keys() != set(permutation.values()):
            return Breach("it is no permutation")
        owner = points.owner
        if model.hidden and any(
            (owner[p] in model.hidden) != (owner[q] in model.hidden) for p, q in permutation.items()
        ):
            return Breach("it exchanges a variable of the solutions with one that they do not show")
        for statement in self._pinning:
            pinned = {var for index in statement.pinned for var in model.definitions[index].support}
            if not pinned.isdisjoint(map(owner.__getitem__, permutation)):
                return Breach("it changes a variable that this keeps fixed", statement.place)
        return self._witnesses.breach(permutation, budget)

    @cached_property
    def _pinning(self) -> list[Statement]:
        return [statement for statement in self.points.model.written.statements if statement.pinned]

    def _breach(
        self, permutation: Permutation, budget: WorkBudget, searching: WorkBudget, is_guess: bool
    ) -> Breach | None:
        budget.spend(2 * len(permutation))
        sources = sources_of(self.points, permutation)
        tears = sources is not None and not all(source.var for source in sources.values())
        if sources is None or (tears and self.points.model.written.is_cnf_or_opb):
            return Breach("it does not take the values of each variable to values that another can have")
        relations = self.relations(budget)
        matcher = self._matcher = self._matcher or Matcher(self.points, relations)
        unmatched = matcher.unmatched(permutation, sources)
        first = next(unmatched, None)
        if first is None and not tears and matcher.keeps_cost(permutation, sources):
            return None
        oracle = self._started_oracle(budget)
        if self._sample(oracle, searching) and (breach := self._witnesses.breach(permutation, budget)):
            return breach
        if is_guess and self._witnesses.solutions:
            # Where one array is the inverse of another, inverting both is just exchanging them.
            for symmetry in self._symmetries if tears else self._symmetries[:1]:
                budget.spend(len(permutation))
                if not self._witnesses.tell_apart(permutation, symmetry):
                    return Breach("it does nothing new to the solutions that are known")
        self._is_likely = bool(self._witnesses.solutions)
        if self._has_no_solution:
            return Breach("it has no solution to change") if is_guess else None
        asking = searching.part(_BLIND_SHARE) if is_guess and not self._witnesses.solutions else searching
        constraints = chain([first] if first else [], unmatched)
        for claim in self._claims(oracle, permutation, sources, constraints, budget):
            if (values := oracle.counterexample(claim, budget, asking)) is not None:
                self._witnesses.add(values)
                if breach := self._witnesses.breach(permutation, WorkBudget(math.inf)):
                    return breach
                # The model as written accepts what its normal form does not: only the judgement "unknown" is safe.
                raise OutOfTime
        if is_guess and not self._witnesses.solutions:
            with suppress(OutOfTime):
                self._has_no_solution = oracle.solution(WorkBudget(_GLANCE), is_random=False) is None
        return Breach("it has no solution to change") if is_guess and self._has_no_solution else None

    def _claims(
        self,
        oracle: Oracle,
        permutation: Permutation,
        sources: Mapping[x.Var, Source],
        constraints: Iterator[x.Expr],
        budget: WorkBudget,
    ) -> Iterator[x.Expr]:
        """Each is made only when all before it are proved, as the images of torn variables rest on the first."""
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
        allowance = WorkBudget(0) if self._has_no_solution else budget.part(_SAMPLING_SHARE)
        if min(allowance.left, _MOST_SAMPLING) <= 2 * self._vain_work:
            return False
        granted = allowance.left = min(allowance.left, _MOST_SAMPLING)
        before = self._tries_for_samples
        try:
            while self._tries_for_samples < _SAMPLES and not self._has_no_solution:
                values = oracle.solution(allowance, is_random=self._tries_for_samples > 0)
                self._has_no_solution = values is None
                if values is not None:
                    self._witnesses.add(values)
                    self._tries_for_samples += 1
        except OutOfTime:
            self._vain_work = granted
        return self._tries_for_samples > before
