"""A model's whole group: the parse graph's, joined with what can be guessed and proved within a budget of work."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from gsymex.deadline import Deadline, OutOfTime
from gsymex.model.expr import Expr
from gsymex.model.model import Model
from gsymex.notes import Notes
from gsymex.permgroups.permutation import Permutation, key
from gsymex.run.meaning.prover import Outcome, Prover
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.detection.detect import Detection, detect, unverified
from gsymex.symmetry.detection.graph import ParseGraph
from gsymex.symmetry.meaning.allowance import Allowance
from gsymex.symmetry.meaning.guessing import ShapeGuesser
from gsymex.symmetry.meaning.joining import Joined, Membership
from gsymex.symmetry.meaning.labels import with_labels_listed
from gsymex.symmetry.meaning.restating import Restater
from gsymex.symmetry.points import Points
from gsymex.symmetry.structure import factors

# Where the group only serves a solver, and where it is itself the answer.
BRIEF_WORK, THOROUGH_WORK = 120_000, 1_000_000
# Shares of what is left of the budget.
_RESTATING_SHARE, _GUESS_SHARE, _REDUNDANCY_SHARE = 0.6, 0.5, 0.1
# Taking in a model costs this much for each variable and constraint at least.
_LEAST_WORK_PER_ITEM = 10


def find_group(model: Model, detection: Detection, notes: Notes | None = None) -> Detected:
    """With an engine named, or for CNF and OPB, it is the parse graph's alone."""
    *_, group = growing_groups(model, detection, notes, [THOROUGH_WORK if detection.is_thorough else BRIEF_WORK])
    return group


def growing_groups(
    model: Model, detection: Detection, notes: Notes | None, budgets: Iterable[float]
) -> Iterator[Detected]:
    """The parse graph's group, and then each larger one that a further budget brings. Each has the limit anew."""
    deadline = Deadline(detection.limit)
    graphs: list[ParseGraph] = []
    is_open = detection.engine == "auto" and not model.written.keeps_numbers and not _has_assumed_ranges(model)
    if is_open:
        model, detection = with_labels_listed(model), detection._replace(on_graph=graphs.append)
    group = detect(model, detection, notes)
    yield group
    if not graphs or not group.complete:
        return
    seeker = _Seeker(group, graphs[0].is_symmetry)
    for round_number, work in enumerate(budgets):
        if round_number:
            deadline = Deadline(detection.limit)
        if work < _LEAST_WORK_PER_ITEM * (len(model.variables) + len(model.constraints)):
            continue
        # The rest of the time is for the order and the structure of what is found.
        is_finished = seeker.seek(Allowance(work, Deadline(deadline.remaining() * 0.75)))
        try:
            larger = seeker.group(deadline)
        except OutOfTime:
            return
        if larger.order > group.order:
            yield (group := larger)
        if is_finished:
            return


def _has_assumed_ranges(model: Model) -> bool:
    """A proof could rest on a bound that the model does not have."""
    return any(model.definitions[index].support for index in model.written.unbounded)


class _Seeker:
    """What it has proved or refuted stays so from one budget to the next."""

    def __init__(self, group: Detected, is_of_graph: Membership) -> None:
        self._points = group.points
        self._is_of_graph = is_of_graph
        self._prover = Prover(group.points)
        self._joined = Joined(group, is_of_graph)
        # The group as it was last worked out, while nothing has been proved since.
        self._latest: Detected | None = group
        self._verdicts: dict[frozenset[tuple[int, int]], bool] = {}
        self._undecided: list[Permutation] = []
        self._searching = Allowance(0)
        self._stages = [self._by_relations, self._by_shape, self._without_redundancy]

    def seek(self, budget: Allowance) -> bool:
        """Whether more work would bring nothing."""
        # Where the graph shows much, the model is spelt well, and a hard proof would add little.
        self._searching = budget.part(1 / (1 + math.log2(self._joined.base.order) / 2))
        for stage in self._stages.copy():
            undecided = len(self._undecided)
            with suppress(OutOfTime):
                stage(budget)
                if len(self._undecided) == undecided:
                    self._stages.remove(stage)
        for guess in self._undecided.copy():
            with suppress(OutOfTime):
                self._holds(guess, budget, share=1)
        self._undecided.clear()
        return not self._stages

    def group(self, deadline: Deadline) -> Detected:
        if self._latest is None:
            group = self._joined.group(deadline)
            proved = tuple(generator for generator in group.generators if not self._is_of_graph(generator))
            self._latest = replace(group, by_meaning=proved)
        return self._latest

    def _holds(self, guess: Permutation, budget: Allowance, share: float = _GUESS_SHARE) -> bool:
        budget.spend(5 + len(guess))
        if (name := key(guess)) not in self._verdicts:
            if self._joined.plainly_has(guess):
                return True
            outcome = self._prover.judge_guess(guess, budget.part(share), self._searching.part(share)).outcome
            if outcome is Outcome.UNKNOWN:
                self._undecided.append(guess)
                return False
            self._verdicts[name] = outcome is Outcome.PROVED
            if outcome is Outcome.PROVED:
                self._joined.add(guess)
                self._latest = None
        return self._verdicts[name]

    def _by_relations(self, budget: Allowance) -> None:
        self._by_graph_of(self._points.model.constraints, budget)

    def _by_shape(self, budget: Allowance) -> None:
        guesser = ShapeGuesser(self._points, budget, lambda guess: self._holds(guess, budget))
        for found in guesser.interchangeable_sets():
            self._joined.add_set(found)

    def _without_redundancy(self, budget: Allowance) -> None:
        from gsymex.run.meaning.redundancy import implied_constraints

        model = self._points.model
        asking = min(budget.part(_REDUNDANCY_SHARE), self._searching.part(0.5), key=lambda part: part.left)
        if implied := set(implied_constraints(model, asking)):
            self._by_graph_of([constraint for constraint in model.constraints if constraint not in implied], budget)

    def _by_graph_of(self, constraints: Sequence[Expr], budget: Allowance) -> None:
        points = self._points
        model = Restater(points, self._prover.relations(budget.part(_RESTATING_SHARE))).restated(constraints)
        if model is None:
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
                self._joined, self._latest = Joined(base, graphs[0].is_symmetry), None
            return
        for members in sets:
            if failed.isdisjoint(map(id, members.swaps)):
                self._joined.add_set(members)
