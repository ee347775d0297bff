"""Shares cores among child processes, by pausing them. A paused solver keeps all that it has learnt."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence

from gsymex.processes import Child, Line, ready

# Slices grow with the time spent, so that a long run hardly ever switches.
SHORTEST_SLICE = 0.03
SLICE_SHARE = 0.05


class Runner:
    def __init__(self, name: str, work: Callable[[Line], object], prepare: Callable[[], object] = lambda: None) -> None:
        self.name = name
        self.work = work
        # Called in this process, just before the fork.
        self.prepare = prepare
        # Its share of the time, against the others'.
        self.weight = 1.0
        self.used = 0.0
        # It is held back as if it had run already, for this long at a weight of 1.
        self.handicap = 0.0
        self.child: Child | None = None
        self.is_running = False

    def run(self, is_running: bool) -> None:
        if self.child is None:
            if is_running:
                self.prepare()
                self.child = Child(self.work)
        elif is_running != self.is_running:
            (self.child.resume if is_running else self.child.pause)()
        self.is_running = is_running

    def close(self) -> None:
        if self.child:
            self.child.close()
        self.is_running = False


class Cores:
    def __init__(self, count: int) -> None:
        self._count = count
        self._start = self._last = time.monotonic()
        self._slice_end = 0.0
        self._runners: list[Runner] = []

    def wait(self, runners: Sequence[Runner], seconds: float) -> list[Runner]:
        """Lets those run that are furthest behind their share, and gives any that have something to say."""
        now = time.monotonic()
        is_idle = sum(runner.is_running for runner in runners) < min(self._count, len(runners))
        if now >= self._slice_end or list(runners) != self._runners or is_idle:
            self._runners = list(runners)
            self._charge(runners)
            length = max(SHORTEST_SLICE, SLICE_SHARE * (now - self._start))
            in_turn = sorted(runners, key=lambda runner: (runner.used + length) / runner.weight + runner.handicap)
            for place, runner in reversed(list(enumerate(in_turn))):
                runner.run(place < self._count)
            # What this process imports for a new runner is not that one's time.
            self._last = time.monotonic()
            self._slice_end = self._last + length
        by_child = {runner.child: runner for runner in runners if runner.child}
        speaking = ready(by_child, max(0.0, min(seconds, self._slice_end - time.monotonic())))
        self._charge(runners)
        return [by_child[child] for child in speaking]

    def _charge(self, runners: Sequence[Runner]) -> None:
        now, last = time.monotonic(), self._last
        self._last = now
        for runner in runners:
            runner.used += (now - last) * runner.is_running
