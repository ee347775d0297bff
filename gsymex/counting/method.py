"""The interface of the two ways to count, by_tree.py and by_levels.py."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, ClassVar, TypeAlias

from gsymex.budgets import Deadline
from gsymex.counting.checkpoints import Checkpoint
from gsymex.portfolio.workers import Job, Workers
from gsymex.symmetry.detected import Detected

# Classes, each as the declared values of a solution and its size.
Listed: TypeAlias = Sequence[tuple[Sequence[int], int]]

_BAR_WIDTH = 30


def bar(share: float) -> str:
    return f"[{'#' * int(_BAR_WIDTH * share):{_BAR_WIDTH}}]"


class Method(ABC):
    """A way to count, with a state that a checkpoint can hold between any two tasks."""

    # Its name in a checkpoint.
    name: ClassVar[str]
    job: Job
    classes = solutions = 0
    # It stays False if Ctrl-C comes while a result is being merged. The last checkpoint is then kept.
    is_between_tasks = True

    @staticmethod
    @abstractmethod
    def start(group: Detected, listing: bool) -> Method: ...

    @staticmethod
    @abstractmethod
    def resume(group: Detected, listing: bool, checkpoint: Checkpoint) -> Method: ...

    @abstractmethod
    def run(self, workers: Workers, deadline: Deadline) -> Iterator[Listed]:
        """Yields each task's classes before it counts them, so a checkpoint never counts one that was not listed."""

    @abstractmethod
    def state(self) -> dict[str, Any]:
        """For JSON."""

    @property
    @abstractmethod
    def is_done(self) -> bool: ...

    @property
    @abstractmethod
    def has_progress(self) -> bool: ...

    @contextmanager
    def merging(self) -> Iterator[None]:
        self.is_between_tasks = False
        yield
        self.is_between_tasks = True
