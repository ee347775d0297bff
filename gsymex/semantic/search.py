"""The search by meaning: hands each stage's guesses to the prover, and joins those that hold to the graph's group."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from gsymex.budgets import Deadline, OutOfTime, WorkBudget
from gsymex.detection import tuning
from gsymex.detection.detect import unverified
from gsymex.detection.graph.parse_graph import ParseGraph
from gsymex.detection.options import Detection
from gsymex.detection.search.decompose import decompose, plainest_generators
from gsymex.model.expr import Expr
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.partition import orbits
from gsymex.permgroups.permutation import Permutation, distinct, key
from gsymex.semantic.guess_from_arrays import ArrayGuesser
from gsymex.semantic.guess_from_constraints import NogoodRestater, implied_constraints
from gsymex.semantic.prover import Outcome, Prover
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.points import Points
from gsymex.symmetry.structure import factors

_Key = frozenset[tuple[int, int]]
Membership = Callable[[Permutation], bool]


class MeaningSearch:
    """Enlarges the parse graph's group by guessing and proving. Its verdicts last from one budget to the next."""

    def __init__(self, group: Detected, is_of_graph: Membership) -> None:
        self._points = group.points
        self._is_of_graph = is_of_graph
        self._prover = Prover(group.points)
        self._joined = JoinedGroup(group, is_of_graph)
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
        """Searches with the brief or the thorough budget.

        Where the group only serves a solver, a long search needs a guess that known solutions bear out.
        """
        if not is_thorough:
            self.seek(tuning.BRIEF_WORK, deadline)
        if is_thorough or self._likely - self._verdicts.keys():
            self.seek(tuning.THOROUGH_WORK, deadline)

    def seek(self, work: float, deadline: Deadline) -> None:
        """Runs the stages that are not finished, on one budget of work."""
        model = self._points.model
        if work < tuning.LEAST_WORK_PER_ITEM * (len(model.variables) + len(model.constraints)):
            return
        budget = WorkBudget(work, Deadline(deadline.remaining() * tuning.SEEKING_SHARE))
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
        work = tuning.BRIEF_WORK
        while self._stages and work <= most_work:
            order = self._latest.order
            self.seek(work, deadline)
            if self.group(deadline).order > order:
                yield self._latest
            most_work, work = most_work - work, tuning.WORK_GROWTH * work

    def group(self, deadline: Deadline) -> Detected:
        """The group so far. What is proved is left out if there is no time to find the order."""
        if self._has_news:
            with suppress(OutOfTime):
                group = self._joined.group(deadline)
                proved = tuple(generator for generator in group.generators if not self._is_of_graph(generator))
                self._latest, self._has_news = replace(group, by_meaning=proved), False
        return self._latest

    def _holds(
        self, guess: Permutation, budget: WorkBudget, share: float = tuning.GUESS_SHARE, may_search: bool = True
    ) -> bool:
        """Whether the guess is known or now proved to be a symmetry. A proved one joins the group."""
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
                if judgement.is_likely:
                    self._likely.add(name)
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
        guesser = ArrayGuesser(self._points, budget, holds, partial(holds, may_search=False))
        for found in guesser.interchangeable_sets():
            self._joined.add_set(found)

    def _without_redundancy(self, budget: WorkBudget) -> None:
        model = self._points.model
        asking = min(budget.part(tuning.REDUNDANCY_SHARE), self._searching.part(0.5), key=lambda part: part.left)
        if implied := set(implied_constraints(model, asking)):
            self._by_graph_of([constraint for constraint in model.constraints if constraint not in implied], budget)

    def _by_graph_of(self, constraints: Sequence[Expr], budget: WorkBudget) -> None:
        points = self._points
        model = NogoodRestater(points, self._prover.relations(budget.part(tuning.RESTATING_SHARE))).restated(
            constraints
        )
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
                self._joined, self._has_news = JoinedGroup(base, graphs[0].is_symmetry), True
            return
        for members in sets:
            if failed.isdisjoint(map(id, members.swaps)):
                self._joined.add_set(members)


class JoinedGroup:
    """The group that proved symmetries generate with a base group, whose order and structure are known."""

    def __init__(self, base: Detected, is_in_base: Membership) -> None:
        self.base = base
        self._is_in_base = is_in_base
        self._added: list[Permutation] = []
        self._sets: list[Interchangeable] = []
        self._orbits = orbits(base.generators)
        self._chain: StabiliserChain | None = None

    @property
    def additions(self) -> Sequence[Permutation]:
        return self._added

    def plainly_has(self, permutation: Permutation) -> bool:
        """A test of membership with false negatives, which only cost a needless proof."""
        if self._orbits.roots(permutation) != self._orbits.roots(permutation.values()):
            return False
        if self._is_in_base(permutation):
            return True
        if self._added and self._chain is None:
            self._chain = StabiliserChain([*self.base.generators, *self._added])
        return self._chain is not None and self._chain.sifts(permutation)

    def add(self, symmetry: Permutation) -> None:
        self._added.append(symmetry)
        self._orbits.follow(symmetry)
        if self._chain:
            self._chain.add_generator(symmetry)

    def add_set(self, members: Interchangeable) -> None:
        """Notes an interchangeable set whose swaps are in the group already."""
        self._sets.append(members)

    def group(self, deadline: Deadline) -> Detected:
        """Works out the order and the structure. Raises OutOfTime past the deadline."""
        if not self._added:
            return self.base
        points = self.base.points
        # A factor that shares no variable with an addition stays as it is.
        moved = set(points.variables_of(set().union(*self._added)))
        kept = [factor for factor in self.base.structure if moved.isdisjoint(factor.variables)]
        changed = [factor for factor in self.base.structure if not moved.isdisjoint(factor.variables)]
        old = [generator for factor in changed for generator in factor.generators]
        generators = distinct([*old, *self._added])
        chain = _completed(generators, deadline)
        order, has = chain.order, chain.__contains__
        if kept and self.base.complete:
            order *= self.base.order // _completed(old, deadline).order
        elif kept:
            # The order of a group that was cut short may be only a bound, so it is not divided.
            order *= _completed((generator for factor in kept for generator in factor.generators), deadline).order
        candidates = [*(found for factor in changed for found in factor.sets), *self._sets]
        known = _independent([found for found in candidates if chain.holds(found.swaps)])
        structure = [*kept, *map(plainest_generators, decompose(points, generators, known, has, deadline))]
        sets = [found for factor in structure for found in factor.sets]
        others = [generator for factor in structure for generator in factor.other_generators]
        return replace(self.base, structure=factors(points, sets, others), order=order)


def _completed(generators: Iterable[Permutation], deadline: Deadline) -> StabiliserChain:
    chain = StabiliserChain(generators)
    if not chain.complete(deadline.passed):
        raise OutOfTime
    return chain


def _independent(sets: Iterable[Interchangeable]) -> list[Interchangeable]:
    """The largest, without those of which a swap follows from the ones before."""
    chosen: list[Interchangeable] = []
    for found in sorted(sets, key=lambda found: (-found.size, len(found.points))):
        near = [swap for other in chosen if not other.points.isdisjoint(found.points) for swap in other.swaps]
        if not near or not any(map(StabiliserChain(near).sifts, found.swaps)):
            chosen.append(found)
    return chosen
