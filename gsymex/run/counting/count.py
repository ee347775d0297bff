"""Shares the cubes of each level among the workers, and merges what they find."""

from __future__ import annotations

import os
import time
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from gsymex.deadline import Deadline
from gsymex.formats.files import Path
from gsymex.model.written import Solution
from gsymex.notes import LOGGER, PROGRESS, Notes
from gsymex.run.counting import state as checkpoints
from gsymex.run.counting.levels import CountingJob, Extended, Layout, serial_key
from gsymex.run.workers import Workers, start_workers
from gsymex.symmetry.detected import Detected

_TASKS_PER_LEVEL = 128
_SECONDS_BETWEEN_CHECKPOINTS = 1.0
_BAR_WIDTH = 30


@dataclass(frozen=True)
class Count:
    classes: int
    solutions: int
    order: int
    # False if a limit came first. The numbers are then those found so far.
    complete: bool
    # False if detection was cut short. The classes are then those of a subgroup; `solutions` is exact all the same.
    whole_group: bool
    notes: tuple[str, ...] = ()


class SolutionClass(NamedTuple):
    solution: Solution
    size: int


class Counting:
    def __init__(self, group: Detected, listing: bool, checkpoint: Path | None, notes: Notes) -> None:
        self._group = group
        self._checkpoint = checkpoint
        self._notes = notes
        self._identity = checkpoints.fingerprints(group) if checkpoint else {}
        if checkpoint and os.path.exists(checkpoint):
            self._job, self._state = checkpoints.restore(checkpoint, group, self._identity, listing)
        else:
            self._job, self._state = CountingJob(group, Layout.choose(group), listing), checkpoints.State()
        self._next_save = 0.0
        if not group.complete:
            notes.warn("the classes are those of a subgroup, as detection was cut short")
        if self._state.classes and listing:
            notes.warn(
                f"the {self._state.classes} classes found before the checkpoint are counted, but not listed again"
            )

    def result(self) -> Count:
        state, group = self._state, self._group
        complete = state.level == len(self._job.levels)
        return Count(state.classes, state.solutions, group.order, complete, group.complete, tuple(self._notes))

    def run(self, jobs: int, scheduler: str | None, deadline: Deadline) -> Generator[SolutionClass, None, None]:
        """Yields the classes if it is listing. The checkpoint only ever holds a state between two tasks."""
        state = self._state
        self._save()
        with closing(start_workers(self._job, jobs, scheduler)) as workers:
            while state.level < len(self._job.levels):
                yield from self._level(workers, deadline)
                is_last = state.level + 1 == len(self._job.levels)
                state.pending = [] if is_last else sorted(state.found.values(), key=self._job.rank)
                state.level, state.found = state.level + 1, {}
        self._save()

    def _level(self, workers: Workers, deadline: Deadline) -> Iterator[SolutionClass]:
        state = self._state
        count = min(_TASKS_PER_LEVEL, len(state.pending))
        shares = [state.pending[start::count] for start in range(count)]
        running = {workers.submit(state.level, share): share for share in shares}
        while running:
            with self._saving_if_stopped():
                finished = workers.finished(running, deadline)
            for future in finished:
                extended = workers.result(future)
                # Listing comes first, so that a checkpoint never counts a class that was not listed.
                with self._saving_if_stopped():
                    yield from self._new_classes(extended) if self._job.listing else ()
                self._merge(extended)
                del running[future]
                state.pending = [cube for share in running.values() for cube in share]
            if time.monotonic() > self._next_save:
                self._save()
            done = _BAR_WIDTH * (count - len(running)) // count
            step = f"level {state.level + 1} of {len(self._job.levels)}"
            bar = f"[{'#' * done:{_BAR_WIDTH}}]"
            LOGGER.log(PROGRESS, f"{step} {bar} {len(state.pending):,} cubes left, {state.classes:,} classes")

    def _new_classes(self, extended: Extended) -> Iterator[SolutionClass]:
        written = self._group.points.model.written
        for key, values, size in extended.found:
            if size and key not in self._state.found:
                yield SolutionClass(written.solution(self._job.declared_values(values)), size)

    def _merge(self, extended: Extended) -> None:
        job, state = self._job, self._state
        state.classes += extended.classes
        state.solutions += extended.solutions
        for key, values, size in extended.found:
            if not size:
                key = key or serial_key(len(state.found))
                state.found[key] = min(values, state.found.get(key, values), key=job.rank)
            elif key not in state.found:
                state.found.update({key: values if self._checkpoint else ()} if key else {})
                state.classes, state.solutions = state.classes + 1, state.solutions + size

    @contextmanager
    def _saving_if_stopped(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self._save()
            raise

    def _save(self) -> None:
        # A subgroup is a matter of timing, so a later run may refuse the file. Only progress is worth that.
        if self._checkpoint and (self._group.complete or self._state.level or self._state.classes):
            start = time.monotonic()
            checkpoints.save(self._checkpoint, self._job, self._state, self._identity)
            self._next_save = start + max(_SECONDS_BETWEEN_CHECKPOINTS, 10 * (time.monotonic() - start))
