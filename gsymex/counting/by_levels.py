"""Shares the cubes of each level among the workers, and merges what they find."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from gsymex.budgets import Deadline
from gsymex.counting.checkpoints import Checkpoint
from gsymex.counting.levels import CountingJob, Cube, Extended, Layout, serial_key
from gsymex.counting.method import Listed, Method, bar
from gsymex.notes import LOG, PROGRESS
from gsymex.numerals import decimal, integer
from gsymex.portfolio.workers import Workers
from gsymex.symmetry.detected import Detected

_TASKS_PER_LEVEL = 128


class ByLevels(Method):
    name = "levels"
    job: CountingJob

    def __init__(self, job: CountingJob) -> None:
        self.job = job
        self._level = 0
        # The cubes of this level that are not yet extended.
        self._pending: list[Cube] = [()]
        # What they have given so far: the next level's cubes by key; at the last level, the solutions that have one.
        self._found: dict[bytes, Cube] = {}

    @staticmethod
    def start(group: Detected, listing: bool) -> ByLevels:
        return ByLevels(CountingJob(group, Layout.choose(group), listing))

    @staticmethod
    def resume(group: Detected, listing: bool, checkpoint: Checkpoint) -> ByLevels:
        state = checkpoint.state
        layout = Layout(list(map(tuple, state["order"])), state["levels"], state["exact"])
        method = ByLevels(CountingJob(group, layout, listing))
        method._level, method._pending = state["level"], list(map(tuple, state["pending"]))
        method._found = method.job.keyed(list(map(tuple, state["found"])))
        method.classes, method.solutions = state["classes"], integer(state["solutions"])
        return method

    def state(self) -> dict[str, Any]:
        """Without the keys: canonical forms differ between versions of the engines."""
        return {
            "order": self.job.order,
            "levels": self.job.levels,
            "exact": self.job.is_exact,
            "level": self._level,
            "pending": self._pending,
            "found": list(self._found.values()),
            "classes": self.classes,
            "solutions": decimal(self.solutions),
        }

    @property
    def is_done(self) -> bool:
        return self._level == len(self.job.levels)

    @property
    def has_progress(self) -> bool:
        return bool(self._level or self.classes)

    def run(self, workers: Workers, deadline: Deadline) -> Iterator[Listed]:
        while not self.is_done:
            yield from self._extend(workers, deadline)
            with self.merging():
                self._level += 1
                self._pending = [] if self.is_done else sorted(self._found.values(), key=self.job.rank)
                self._found = {}

    def _extend(self, workers: Workers, deadline: Deadline) -> Iterator[Listed]:
        count = min(_TASKS_PER_LEVEL, len(self._pending))
        shares = [self._pending[start::count] for start in range(count)]
        running = {workers.submit(self._level, share): share for share in shares}
        while running:
            for future in workers.finished(running, deadline):
                extended = workers.result(future)
                yield self._new_classes(extended) if self.job.listing else ()
                with self.merging():
                    self._merge(extended)
                    del running[future]
                    self._pending = [cube for share in running.values() for cube in share]
            step = f"level {self._level + 1} of {len(self.job.levels)} {bar(1 - len(running) / count)}"
            LOG.tell(PROGRESS, f"{step} {len(self._pending):,} cubes left, {self.classes:,} classes")

    def _new_classes(self, extended: Extended) -> Listed:
        new = [(values, size) for key, values, size in extended.found if size and key not in self._found]
        return [(self.job.declared_values(values), size) for values, size in new]

    def _merge(self, extended: Extended) -> None:
        found = self._found
        self.classes += extended.classes
        self.solutions += extended.solutions
        for key, values, size in extended.found:
            if not size:
                key = key or serial_key(len(found))
                found[key] = min(values, found.get(key, values), key=self.job.rank)
            elif key not in found:
                found.update({key: values} if key else {})
                self.classes, self.solutions = self.classes + 1, self.solutions + size
