"""Shares cores among child processes, by pausing them. A paused solver keeps all that it has learnt."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence

from gsymex.portfolio import tuning
from gsymex.processes import Child, Line, ready


class SlicedProcess:
    """A child process that runs in slices, with the account of its time. It is forked at its first turn."""

    def __init__(self, task: Callable[[Line], object], prepare: Callable[[], object] = lambda: None) -> None:
        """`prepare` is called in this process, just before the fork."""
        self._task = task
        self._prepare = prepare
        # Its share of the time, against the others'.
        self.weight = 1.0
        self.used = 0.0
        # It is held back as if it had run already, for this long at a weight of 1.
        self.handicap = 0.0
        self.child: Child | None = None
        self.is_running = False

    def resume(self) -> None:
        if self.child is None:
            self._prepare()
            self.child = Child(self._task)
        elif not self.is_running:
            self.child.resume()
        self.is_running = True

    def pause(self) -> None:
        if self.child and self.is_running:
            self.child.pause()
        self.is_running = False

    def close(self) -> None:
        if self.child:
            self.child.close()
        self.is_running = False


class TimeSlicer:
    """Gives each slice of time to the processes that are furthest behind their shares, one for each core."""

    def __init__(self, cores: int) -> None:
        self._cores = cores
        self._start = self._charged_until = time.monotonic()
        self._slice_end = 0.0
        self._processes: list[SlicedProcess] = []

    def wait(self, processes: Sequence[SlicedProcess], seconds: float) -> list[SlicedProcess]:
        """Runs them until the slice or the seconds end, or some have a message. Returns those."""
        now = time.monotonic()
        is_idle = sum(process.is_running for process in processes) < min(self._cores, len(processes))
        if now >= self._slice_end or list(processes) != self._processes or is_idle:
            self._processes = list(processes)
            self._start_slice(max(tuning.SHORTEST_SLICE_SECONDS, tuning.SLICE_PART_OF_TIME_SPENT * (now - self._start)))
        by_child = {process.child: process for process in processes if process.child}
        speaking = ready(by_child, max(0.0, min(seconds, self._slice_end - time.monotonic())))
        self._charge()
        return [by_child[child] for child in speaking]

    def _start_slice(self, length: float) -> None:
        self._charge()
        in_turn = sorted(self._processes, key=lambda it: (it.used + length) / it.weight + it.handicap)
        for process in reversed(in_turn[self._cores :]):
            process.pause()
        for process in reversed(in_turn[: self._cores]):
            process.resume()
        # What is imported for a new process is not that one's time.
        self._charged_until = time.monotonic()
        self._slice_end = self._charged_until + length

    def _charge(self) -> None:
        since, self._charged_until = self._charged_until, time.monotonic()
        for process in self._processes:
            if process.is_running:
                process.used += self._charged_until - since
