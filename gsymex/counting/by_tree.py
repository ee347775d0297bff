"""Shares the branches of one search tree among the workers, a moment at a time."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Iterator
from typing import Any

from gsymex.backends.lcg.methods.minimal import preferred_points
from gsymex.budgets import Deadline
from gsymex.counting.checkpoints import Checkpoint, read_plan, stored_plan
from gsymex.counting.forecast import Forecast
from gsymex.counting.method import Listed, Method
from gsymex.counting.paths import Path, Turn, divided
from gsymex.counting.tree import TreeJob, Walk
from gsymex.numerals import decimal, integer
from gsymex.portfolio.workers import Workers
from gsymex.symmetry.detected import Detected

# A task takes a share of the time so far, within these limits. At the end, workers idle for about one task.
_SHORTEST_TASK, _LONGEST_TASK, _SHARE_OF_A_TASK = 0.01, 0.25, 0.02
# Most branches turn out to be small, so each worker needs many in reserve.
_PATHS_PER_WORKER = 8


class ByTree(Method):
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
