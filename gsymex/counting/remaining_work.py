"""What is left of a count's search tree: as paths, as an estimate of nodes, and as the time on the progress line."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from random import Random
from typing import Any, NamedTuple, TypeAlias

from gsymex.counting.method import bar
from gsymex.notes import LOG, PROGRESS
from gsymex.portfolio.workers import Workers

_OPPOSITE = {"==": "!=", "!=": "==", ">=": "<", "<": ">="}
_PARTS = 4
_SECONDS_BEFORE_A_SURVEY = 3.0
# Surveys may take this share of one worker's time. Each is wider than the last, up to a limit.
_SHARE_OF_SURVEYS = 0.04
_FIRST_WIDTH, _LAST_WIDTH = 32, 2048
_UNITS = (("year", 365 * 86400), ("day", 86400), ("hour", 3600), ("minute", 60), ("second", 1))


class Turn(NamedTuple):
    """A condition on a declared variable. If the turn is open, the branch where it fails is still to come."""

    variable: int
    relation: str
    value: int
    is_open: bool

    def reversed(self) -> Turn:
        return self._replace(relation=_OPPOSITE[self.relation])


# All that lies below the last turn is left, and the other branches of the open ones. The empty path is the whole tree.
Path: TypeAlias = tuple[Turn, ...]


def divided(path: Path, most: int) -> list[Path]:
    """Paths that share out what this one has left. The branches nearest the root come first, and the rest last."""
    parts: list[Path] = []
    above: Path = ()
    for turn in path:
        if turn.is_open and len(parts) + 1 < most:
            turn = turn._replace(is_open=False)
            parts.append((*above, turn.reversed()))
        elif turn.is_open:
            break
        above += (turn,)
    return [*parts, above + path[len(above) :]]


class Survey(NamedTuple):
    """A task: guess how many nodes the paths have left, by following so many samples."""

    paths: Sequence[Path]
    width: int
    seed: int


def nodes_below(
    probe: Callable[[Path], tuple[int, Path | None]], paths: Sequence[Path], width: int, seed: int
) -> float:
    """An estimate of the nodes that the paths have left.

    The trees are so lopsided that neither the share of the finished branches nor one random descent says much. So a
    sample of paths goes down together: each is walked for a few nodes and then divided, and a random few parts stand
    for all.
    """
    rng = Random(seed)
    total, weight = 0.0, 1.0
    while paths:
        weight *= max(1.0, len(paths) / width)
        probed = list(map(probe, rng.sample(paths, min(width, len(paths)))))
        total += weight * sum(nodes + 1 for nodes, _ in probed)
        paths = [part for _, rest in probed if rest is not None for part in divided(rest, _PARTS)]
    return total


class Forecast:
    """Shows the line of progress, and has a worker survey the tree now and then for the time that is left."""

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
        line = f"{classes:,} class{'' if classes == 1 else 'es'}"
        if self._guesses and self._nodes:
            total = sum(total * width for total, width in self._guesses) / sum(width for _, width in self._guesses)
            seconds = (time.monotonic() - self._start) * (total / self._nodes - 1)
            line = f"{bar(self._nodes / total)} {line}, about {_roughly(seconds)} left"
        LOG.tell(PROGRESS, line)


def _roughly(seconds: float) -> str:
    unit, length = next((entry for entry in _UNITS if seconds >= 2 * entry[1]), _UNITS[-1])
    amount = max(1.0, float(f"{seconds / length:.2g}"))
    return f"{amount:,.0f} {unit}{'' if round(amount) == 1 else 's'}"
