"""Counts the least solution of each class in one search tree, with the minimality check inside the solver.

The workers share the tree's branches, a moment at a time.
"""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from gsymex.backends.lcg import checking, core
from gsymex.backends.lcg.backend import prepared
from gsymex.backends.lcg.builder import FALSE, TRUE
from gsymex.backends.lcg.methods.minimal import post_checks, preferred_points, scans_of
from gsymex.backends.lcg.options import Search, checks_explanations
from gsymex.budgets import Deadline
from gsymex.caching import cached_property
from gsymex.counting.checkpoints import Checkpoint, read_plan, stored_plan
from gsymex.counting.method import Listed, Method
from gsymex.counting.remaining_work import Forecast, Path, Survey, Turn, divided, nodes_below
from gsymex.model.evaluator import checked_objectives
from gsymex.numerals import decimal, integer
from gsymex.permgroups.permutation import product_of
from gsymex.portfolio.workers import Workers
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.minimal_images import FactorScan, ScanPlan

# A task takes a share of the time so far, within these limits. At the end, workers idle for about one task.
_SHORTEST_TASK, _LONGEST_TASK, _SHARE_OF_A_TASK = 0.01, 0.25, 0.02
# Most branches turn out to be small, so each worker needs many in reserve.
_PATHS_PER_WORKER = 8
# In literals propagated: about a millisecond; and a few nodes.
_WORK_AT_A_TIME, _WORK_OF_A_PROBE = 50_000, 2000
_MOST_LISTED = 2000
# Of the time, for the evaluator to check classes that are not listed.
_SHARE_OF_SAMPLES = 0.01
# Each new path leaves a literal behind in the solver, and so does each bound that a wide integer takes. It is therefore
# built anew now and then. Only a new guard shows how many it has, so a long walk is taken up again after so many nodes.
_MOST_PATHS, _MOST_NEW_LITERALS, _NODES_PER_GUARD = 5000, 200_000, 100_000


class ByTree(Method):
    """Hands the paths that are left to the workers, and adds up what they count."""

    name = "tree"
    job: TreeJob

    def __init__(self, job: TreeJob) -> None:
        self.job = job
        self._positions = job.positions
        self._plans = [stored_plan(scanned.plan) for scanned in job.scans]
        self._waiting: deque[Path] = deque([()])
        self._running: dict[Any, Path] = {}

    @staticmethod
    def start(group: Detected, listing: bool) -> ByTree:
        return ByTree(TreeJob(group, preferred_points(group), listing))

    @staticmethod
    def resume(group: Detected, listing: bool, checkpoint: Checkpoint) -> ByTree:
        state = checkpoint.state
        method = ByTree(TreeJob(group, state["preferred"], listing, list(map(read_plan, state["plans"]))))
        if method._positions != state["positions"]:
            raise checkpoint.refusal("the checkpoint is from a release that ordered the solutions otherwise")
        method._waiting = deque(tuple(Turn(*turn) for turn in path) for path in state["paths"])
        method.classes, method.solutions = state["classes"], integer(state["solutions"])
        return method

    def state(self) -> dict[str, Any]:
        return {
            "preferred": self.job.preferred,
            "plans": self._plans,
            "positions": self._positions,
            "paths": self._paths,
            "classes": self.classes,
            "solutions": decimal(self.solutions),
        }

    @property
    def _paths(self) -> list[Path]:
        return [*self._waiting, *self._running.values()]

    @property
    def is_done(self) -> bool:
        return self.is_between_tasks and not self._paths

    @property
    def has_progress(self) -> bool:
        return self._paths != [()]

    def run(self, workers: Workers, deadline: Deadline) -> Iterator[Listed]:
        start, forecast = time.monotonic(), Forecast(workers)
        reserve = _PATHS_PER_WORKER * workers.size if workers.size > 1 else 0
        while self._waiting or self._running:
            forecast.survey_if_due(self._paths)
            seconds = min(_LONGEST_TASK, _SHORTEST_TASK + _SHARE_OF_A_TASK * (time.monotonic() - start))
            with self.merging():
                while self._waiting and len(self._running) + len(forecast.running) < workers.size:
                    path = self._waiting.popleft()
                    self._running[workers.submit(Walk(path, seconds if self._waiting or not reserve else 0))] = path
            for future in workers.finished([*self._running, *forecast.running], deadline):
                if future not in self._running:
                    forecast.hear_survey()
                    continue
                walked = workers.result(future)
                if walked.is_worn:
                    workers.renew(future)
                yield walked.listed
                with self.merging():
                    del self._running[future]
                    self.classes, self.solutions = self.classes + walked.classes, self.solutions + walked.solutions
                    if walked.rest is not None:
                        self._put_back(walked.rest, reserve)
                forecast.show(walked.nodes, self.classes)

    def _put_back(self, path: Path, reserve: int) -> None:
        """Its deepest part goes on at once, most likely with the worker that has learnt most about it."""
        *branches, rest = divided(path, 1 + reserve if len(self._waiting) < reserve else 1)
        self._waiting.extend(branches)
        self._waiting.appendleft(rest)


class Walk(NamedTuple):
    """A task: count along a path for about so long."""

    path: Path
    seconds: float


class Walked(NamedTuple):
    """The result of a Walk: what it counted, and what is left of its path."""

    classes: int
    solutions: int
    # If it is listing: the declared values of each class's least solution, and the size of the class.
    listed: list[tuple[list[int], int]]
    rest: Path | None
    nodes: int
    # Whether the next task gets a new solver. The old one's memory is only given back when its process ends.
    is_worn: bool


class TreeJob:
    """What each worker is sent once: the group, and the order that decides which solution is the least."""

    def __init__(
        self, group: Detected, preferred: Sequence[Sequence[int]], listing: bool, plans: Sequence[ScanPlan] = ()
    ) -> None:
        self.group, self.preferred, self.listing, self._plans = group, preferred, listing, plans

    def __reduce__(self) -> tuple[Any, ...]:
        return TreeJob, (self.group, self.preferred, self.listing, [scanned.plan for scanned in self.scans])

    @cached_property
    def scans(self) -> list[FactorScan]:
        return scans_of(self.group, self.preferred, self._plans)

    @property
    def positions(self) -> list[list[int]]:
        """For each factor, the order of the points that decides which solution of a class is the least."""
        return [scanned.positions for scanned in self.scans]

    def start(self) -> Callable[[Walk | Survey], Walked | float]:
        walker = _Walker(self)

        def run(task: Walk | Survey) -> Walked | float:
            nonlocal walker
            if walker.is_worn:
                walker = _Walker(self)
            return walker.walk(*task) if isinstance(task, Walk) else nodes_below(walker.probe, *task)

        return run


class _Walker:
    def __init__(self, job: TreeJob) -> None:
        self._listing = job.listing
        self._model = model = job.group.points.model
        self._problem = problem = prepared(model, (), Search(), listing=True)
        self._engine = engine = problem.engine
        engine.completes_once = engine.is_chronological = True
        problem.put_first(())
        self._census = core.Census(engine, post_checks(problem, job.group.points, job.scans, may_lead=True))
        engine.use(self._census)
        self._checker = checking.ExplanationChecker(problem.builder) if checks_explanations() else None
        self._order = product_of([scanned.scan.order for scanned in job.scans])
        self._index_of = {problem.views[var][0] // 2: var.index for var in model.shown}
        # What the solver learns from the finished branches holds only on the present path, and goes with the guard.
        self._guard: int | None = None
        self._followed: Path = ()
        self._paused_at: Path | None = None
        self._next_sample = 0.0
        self._paths = self._first_guard = self._nodes_at_guard = 0
        self.is_worn = False

    def walk(self, path: Path, seconds: float) -> Walked:
        """It goes on at least until the path has changed."""
        end, nodes = time.monotonic() + seconds, self._census.nodes
        if path != self._paused_at or nodes > self._nodes_at_guard + _NODES_PER_GUARD:
            self._follow(path)
        found: list[tuple[list[int], list[int]]] = []
        wants_sample = time.monotonic() >= self._next_sample
        rest: Path | None = path
        while rest == path:
            found += self._census.count(_WORK_AT_A_TIME, _MOST_LISTED if self._listing else wants_sample and not found)
            if self._checker:
                self._checker.check()
            if self._engine.is_finished or time.monotonic() >= end or len(found) >= _MOST_LISTED:
                rest = self._rest()
        solutions = self._checked([values for values, _ in found]) if found else []
        tally, self._paused_at = self._census.take_tally(), rest
        self.is_worn = self._paths > _MOST_PATHS or (self._guard or 0) - self._first_guard > _MOST_NEW_LITERALS
        return Walked(
            sum(count for _, count in tally),
            sum(count * self._size(stabiliser) for stabiliser, count in tally),
            [(values, self._size(entry[1])) for values, entry in zip(solutions, found) if self._listing],
            self._paused_at,
            self._census.nodes - nodes,
            self.is_worn,
        )

    def _checked(self, found: Sequence[list[int]]) -> list[list[int]]:
        start = time.monotonic()
        solutions = list(map(self._problem.declared_values, found))
        checked_objectives(self._model.written, solutions)
        self._next_sample = start + (time.monotonic() - start) / _SHARE_OF_SAMPLES
        return solutions

    def probe(self, path: Path) -> tuple[int, Path | None]:
        """A few steps that count nothing. Gives the nodes that were finished, and the rest."""
        nodes = self._census.nodes
        self._follow(path)
        while not self._engine.is_finished and self._rest() == path:
            self._census.count(_WORK_OF_A_PROBE, 0)
        self._census.take_tally()
        return self._census.nodes - nodes, self._rest()

    def _size(self, stabiliser: list[int]) -> int:
        return self._order // product_of(stabiliser)

    def _follow(self, path: Path) -> None:
        engine = self._engine
        engine.restart()
        if self._guard is not None:
            engine.add_clause([self._guard ^ 1])
        self._guard, self._paused_at = engine.new_literal(is_decision=False), None
        self._first_guard, self._nodes_at_guard = self._first_guard or self._guard, self._census.nodes
        self._followed, self._paths = path, self._paths + 1
        self._census.follow([(self._literal(turn), turn.is_open) for turn in path])
        engine.restart([self._guard])

    def _literal(self, turn: Turn) -> int:
        view = self._problem.view(self._model.definitions[turn.variable])
        made = self._engine.equals_literal if turn.relation in ("==", "!=") else self._engine.at_least_literal
        return made(view, turn.value) ^ (turn.relation in ("!=", "<"))

    def _rest(self) -> Path | None:
        """The search for the hidden variables' values is no part of it, and starts again."""
        if self._engine.is_finished:
            return None
        turns = []
        for literal, is_open in self._census.path():
            if literal == FALSE:
                # The solver has yet to come to this turn, whose condition it no longer has a literal for.
                return self._followed
            if literal == TRUE:
                continue
            integer, relation, value = self._engine.meaning_of(literal) or (-1, "==", 0)
            if integer not in self._index_of:
                break
            turn = Turn(self._index_of[integer], relation, value, is_open)
            turns.append(turn.reversed() if literal & 1 else turn)
        return tuple(turns)
