"""The line of progress for a count in one tree, with the time that is left."""

from __future__ import annotations

import time
from collections.abc import Sequence
from typing import Any

from gsymex.counting.method import bar
from gsymex.counting.paths import Path
from gsymex.counting.tree import Survey
from gsymex.notes import LOG, PROGRESS
from gsymex.portfolio.workers import Workers

_SECONDS_BEFORE_A_SURVEY = 3.0
# Surveys may take this share of one worker's time. Each is wider than the last, up to a limit.
_SHARE_OF_SURVEYS = 0.04
_FIRST_WIDTH, _LAST_WIDTH = 32, 2048
_UNITS = (("year", 365 * 86400), ("day", 86400), ("hour", 3600), ("minute", 60), ("second", 1))


class Forecast:
    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._start = time.monotonic()
        self._next_survey = self._start + _SECONDS_BEFORE_A_SURVEY
        self._nodes = 0
        # The survey under way, and when it began: by the clock, and in nodes.
        self.running: list[Any] = []
        self._began = 0.0, 0
        self._width = _FIRST_WIDTH
        # Each survey's guess at all nodes of this run, with its width.
        self._guesses: list[tuple[float, int]] = []

    def survey_if_due(self, paths: Sequence[Path]) -> None:
        now = time.monotonic()
        if now >= self._next_survey and not self.running and LOG.is_heard(PROGRESS):
            self._began = now, self._nodes
            self.running = [self._workers.submit(Survey(paths, self._width, self._nodes))]

    def hear_survey(self) -> None:
        self._guesses.append((self._began[1] + self._workers.result(self.running.pop()), self._width))
        self._width = min(_LAST_WIDTH, self._width * 3 // 2)
        self._next_survey = self._began[0] + (time.monotonic() - self._began[0]) / _SHARE_OF_SURVEYS

    def show(self, nodes: int, classes: int) -> None:
        self._nodes += nodes
        self._guesses = [(total, width) for total, width in self._guesses if total > self._nodes]
        line = f"{classes:,} class{'es' * (classes != 1)}"
        if self._guesses and self._nodes:
            total = sum(total * width for total, width in self._guesses) / sum(width for _, width in self._guesses)
            seconds = (time.monotonic() - self._start) * (total / self._nodes - 1)
            line = f"{bar(self._nodes / total)} {line}, about {_roughly(seconds)} left"
        LOG.tell(PROGRESS, line)


def _roughly(seconds: float) -> str:
    unit, length = next((entry for entry in _UNITS if seconds >= 2 * entry[1]), _UNITS[-1])
    amount = max(1.0, float(f"{seconds / length:.2g}"))
    return f"{amount:,.0f} {unit}{'s' * (round(amount) != 1)}"
