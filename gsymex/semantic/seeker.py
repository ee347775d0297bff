"""Tries the guesses of each stage on the prover, and joins what holds to the parse graph's group."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from gsymex.budgets import Deadline, OutOfTime, WorkBudget
from gsymex.detection.detect import unverified
from gsymex.detection.graph.parse_graph import ParseGraph
from gsymex.detection.options import Detection
from gsymex.model.expr import Expr
from gsymex.permgroups.permutation import Permutation, key
from gsymex.semantic.guessing import ShapeGuesser
from gsymex.semantic.joining import Joined, Membership
from gsymex.semantic.prover import Outcome, Prover
from gsymex.semantic.restating import Restater
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.points import Points
from gsymex.symmetry.structure import factors

# Where the group only serves a solver, and where it is itself the answer.
BRIEF_WORK, THOROUGH_WORK = 120_000, 1_000_000
_GROWTH = 4
# Shares of what is left of the budget.
_RESTATING_SHARE, _GUESS_SHARE, _REDUNDANCY_SHARE = 0.6, 0.5, 0.1
# Taking in a model costs this much for each variable and constraint at least.
_LEAST_WORK_PER_ITEM = 10
# Of the time. The rest is for the order and the structure of what is found.
_SEEKING_SHARE = 0.75

_Key = frozenset[tuple[int, int]]


class Seeker:
    """What it has proved or refuted stays so from one budget to the next."""

    def __init__(self, group: Detected, is_of_graph: Membership) -> None:
        self._points = group.points
        self._is_of_graph = is_of_graph
        self._prover = Prover(group.points)
        self._joined = Joined(group, is_of_graph)
        # The group as it was last worked out, and whether more has been proved since.
        self._latest, self._has_news = group, False
        self._verdicts: dict[_Key, bool] = {}
        self._undecided: dict[_Key, Permutation] = {}
        self._likely: set[_Key] = set()
        self._searching = WorkBudget(0)
        # Whether the clock, and not the budget of work, has ended a search.
        self._was_late = False
        self._stages = [self._by_relations, self._by_shape, self._without_redundancy]

    @property
    def is_cut_short(self) -> bool:
        """Whether more time might have given a larger group than the last that `group` gave."""
        return self._was_late or self._has_news

    def seek_enough(self, is_thorough: bool, deadline: Deadline) -> None:
        """Where the group only serves a solver, a long search needs a guess that known solutions bear out."""
        if not is_thorough:
            self.seek(BRIEF_WORK, deadline)
        if is_thorough or self._likely - self._verdicts.keys():
            self.seek(THOROUGH_WORK, deadline)

    def seek(self, work: float, deadline: Deadline) -> None:
        model = self._points.model
        if work < _LEAST_WORK_PER_ITEM * (len(model.variables) + len(model.constraints)):
            return
        budget = WorkBudget(work, Deadline(deadline.remaining() * _SEEKING_SHARE))
        # Where the graph shows much, the model is spelt well, and a hard proof would add little.
        self._searching = budget.part(1 / (1 + math.log2(self._joined.base.order) / 2))
        self._undecided.clear()
        for stage in self._stages.copy():
            undecided = len(self._undecided)
            with suppress(OutOfTime):
                stage(budget)
                if len(self._undecided) == undecided:
                    self._stages.remove(stage)
        for name in [name for name in self._undecided if name in self._likely]:
            with suppress(OutOfTime):
                self._holds(self._undecided.pop(name), budget, share=1)
        self._was_late |= budget.deadline.passed()

    def ever_larger(self, most_work: float, deadline: Deadline) -> Iterator[Detected]:
        """Seeks with growing budgets, and gives the group each time that it has grown."""
        work = BRIEF_WORK
        while self._stages and work <= most_work:
            order = self._latest.order
            self.seek(work, deadline)
            if self.group(deadline).order > order:
                yield self._latest
            most_work, work = most_work - work, _GROWTH * work

    def group(self, deadline: Deadline) -> Detected:
        """What is proved is left out if there is no time to find the order."""
        if self._has_news:
            with suppress(OutOfTime):
                group = self._joined.group(deadline)
                proved = tuple(generator for generator in group.generators if not self._is_of_graph(generator))
                self._latest, self._has_news = replace(group, by_meaning=proved), False
        return self._latest

    def _holds(
        self, guess: Permutation, budget: WorkBudget, share: float = _GUESS_SHARE, may_search: bool = True
    ) -> bool:
        budget.spend(5 + len(guess))
        if (name := key(guess)) not in self._verdicts:
            if self._joined.plainly_has(guess):
                self._verdicts[name] = True
                self._prover.note_symmetry(guess)
                return True
            if name in self._undecided:
                return False
            searching = self._searching.part(share) if may_search else WorkBudget(0)
            judgement = self._prover.judge_guess(guess, budget.part(share), searching)
            if judgement.outcome is Outcome.UNKNOWN:
                if not may_search:
                    return False
                self._undecided[name] = guess
                self._likely.update([name] * judgement.is_likely)
                return False
            self._verdicts[name] = judgement.outcome is Outcome.PROVED
            if self._verdicts[name]:
                self._joined.add(guess)
                self._prover.note_symmetry(guess)
                self._has_news = True
        return self._verdicts[name]

    def _by_relations(self, budget: WorkBudget) -> None:
        self._by_graph_of(self._points.model.constraints, budget)

    def _by_shape(self, budget: WorkBudget) -> None:
        holds = partial(self._holds, budget=budget)
        guesser = ShapeGuesser(self._points, budget, holds, partial(holds, may_search=False))
        for found in guesser.interchangeable_sets():
            self._joined.add_set(found)

    def _without_redundancy(self, budget: WorkBudget) -> None:
        from gsymex.semantic.redundancy import implied_constraints

        model = self._points.model
        asking = min(budget.part(_REDUNDANCY_SHARE), self._searching.part(0.5), key=lambda part: part.left)
        if implied := set(implied_constraints(model, asking)):
            self._by_graph_of([constraint for constraint in model.constraints if constraint not in implied], budget)

    def _by_graph_of(self, constraints: Sequence[Expr], budget: WorkBudget) -> None:
        points = self._points
        model = Restater(points, self._prover.relations(budget.part(_RESTATING_SHARE))).restated(constraints)
        if model is None or model.is_contradictory:
            return
        graphs: list[ParseGraph] = []
        same_points = Points(model, set(filter(points.is_listed, model.variables)))
        found = unverified(same_points, Detection(on_graph=graphs.append), budget.deadline)
        sets = [members for factor in found.structure for members in factor.sets]
        others = [generator for factor in found.structure for generator in factor.other_generators]
        failed = {id(generator) for generator in found.generators if not self._holds(generator, budget)}
        known = [*self._joined.base.generators, *self._joined.additions]
        if not failed and found.complete and all(map(graphs[0].is_symmetry, known)):
            # It is the whole group so far, and its order and structure are known.
            if found.order > self._joined.base.order:
                base = replace(self._joined.base, structure=factors(points, sets, others), order=found.order)
                self._joined, self._has_news = Joined(base, graphs[0].is_symmetry), True
            return
        for members in sets:
            if failed.isdisjoint(map(id, members.swaps)):
                self._joined.add_set(members)
