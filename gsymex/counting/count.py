"""Runs a count from its start or its checkpoint to its result, and decides when a checkpoint is due."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass
from textwrap import shorten
from typing import Any, NamedTuple

from gsymex.backends.result import brief_solution
from gsymex.budgets import Deadline
from gsymex.caching import cached_property
from gsymex.counting.by_tree import ByTree
from gsymex.counting.checkpoints import Checkpoint, CheckpointWriter
from gsymex.counting.method import Method
from gsymex.formats.files import Path
from gsymex.model.written import Solution
from gsymex.notes import Notes
from gsymex.numerals import brief
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.comparison_order import TooLarge
from gsymex.picklable import Picklable, versioned_reduce
from gsymex.portfolio.workers import start_workers
from gsymex.symmetry.detected import Detected

_SECONDS_BETWEEN_CHECKPOINTS = 1.0
_LONGEST_WORDS = 100


@dataclass(frozen=True, repr=False)
class Count(Picklable):
    """The result of `count`: the numbers of solutions and of their classes, under a group of this order."""

    classes: int
    solutions: int
    order: int
    # False if a limit came first. The numbers are then those found so far.
    complete: bool
    # False if detection was cut short. The classes are then those of a subgroup; `solutions` is exact all the same.
    whole_group: bool
    notes: tuple[str, ...] = ()
    # In words, the group under which the classes are counted.
    group: str = ""

    def __repr__(self) -> str:
        classes = f"{brief(self.classes)} class{'' if self.classes == 1 else 'es'}"
        solutions = f"{brief(self.solutions)} solution{'' if self.solutions == 1 else 's'}"
        solutions += "" if self.complete else " so far"
        under = f"{'the group' if self.whole_group else 'a subgroup'} of order {brief(self.order)}"
        words = shorten(self.group, _LONGEST_WORDS, placeholder=" ...")
        return f"<Count: {classes}, {solutions}, under {under}: {words}>"


class SolutionClass(NamedTuple):
    """One class of symmetric solutions: a checked member, and how many members it has."""

    solution: Solution
    size: int

    def __reduce__(self) -> tuple[Any, ...]:
        return versioned_reduce(self)

    def __repr__(self) -> str:
        return f"<SolutionClass of size {brief(self.size)}: {brief_solution(self.solution)}>"


def _by_levels() -> type[Method]:
    from gsymex.counting.by_levels import ByLevels

    return ByLevels


def _started(group: Detected, listing: bool) -> Method:
    try:
        return ByTree.start(group, listing)
    except TooLarge:
        return _by_levels().start(group, listing)


class Counting:
    """One count under way. It picks the method, runs the workers, and saves the checkpoints."""

    def __init__(
        self,
        group: Detected,
        listing: bool,
        checkpoint: Path | None,
        notes: Notes,
        upgraded_state: Callable[[Checkpoint, Detected], dict[str, Any]] | None = None,
    ) -> None:
        """`upgraded_state` gives the state of a checkpoint in the present format."""
        self._notes, self._wanted = notes, group
        if checkpoint and os.path.exists(checkpoint):
            stored = Checkpoint(checkpoint)
            group = stored.group_for(group)
            if upgraded_state:
                stored.state = upgraded_state(stored, group)
            self._method = (ByTree if stored.method == ByTree.name else _by_levels()).resume(group, listing, stored)
        else:
            self._method = _started(group, listing)
        self._group = group
        self._writer = CheckpointWriter(checkpoint, group) if checkpoint else None
        self._next_save = 0.0
        if not group.complete:
            notes.warn("the classes are those of a subgroup, as detection was cut short")
        if self._method.classes and listing:
            notes.warn(
                f"the {self._method.classes} classes found before the checkpoint are counted, but not listed again"
            )

    def result(self) -> Count:
        from gsymex.explain.description import in_one_line

        method, group, notes, words = self._method, self._group, tuple(self._notes), in_one_line(self._wanted)
        return Count(method.classes, method.solutions, self._order, method.is_done, group.complete, notes, words)

    @cached_property
    def _order(self) -> int:
        """Detection that was cut short may have given only a lower bound."""
        return self._group.order if self._group.complete else StabiliserChain(self._group.generators).order

    def run(self, jobs: int, scheduler: str | None, deadline: Deadline) -> Generator[SolutionClass, None, None]:
        """Yields the classes if it is listing. The checkpoint only ever holds a state between two tasks."""
        written = self._group.points.model.written
        self._save()
        try:
            with closing(start_workers(self._method.job, jobs, scheduler)) as workers:
                for listed in self._method.run(workers, deadline):
                    yield from (SolutionClass(written.solution(values), size) for values, size in listed)
                    if time.monotonic() > self._next_save:
                        self._save()
        finally:
            self._save()

    def _save(self) -> None:
        """A subgroup is a matter of timing, and a later run would be tied to it. Only progress is worth that."""
        method = self._method
        if self._writer and method.is_between_tasks and (self._group.complete or method.has_progress):
            start = time.monotonic()
            self._writer.save(method.name, method.state())
            self._next_save = start + max(_SECONDS_BETWEEN_CHECKPOINTS, 10 * (time.monotonic() - start))
