"""Limits on time and on work."""

from __future__ import annotations

import math
import time

from gsymex.errors import InputError


class OutOfTime(Exception):
    """A deadline has passed. The stage that owns the deadline turns this into a partial result."""


class Deadline:
    def __init__(self, seconds: float | None = None) -> None:
        self._end = math.inf if seconds is None else time.monotonic() + seconds

    def remaining(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def passed(self) -> bool:
        return time.monotonic() >= self._end

    def check(self) -> None:
        if time.monotonic() >= self._end:
            raise OutOfTime

    def spend(self, work: int) -> None:
        """Announces a step of this size. Only a Budget counts it."""
        self.check()


class Budget(Deadline):
    """Ends at a deadline or after an amount of work. The latter is the same point in every run."""

    def __init__(self, work: int, deadline: Deadline) -> None:
        self._end = deadline._end
        self._work_left = work

    def spend(self, work: int) -> None:
        if work > self._work_left:
            raise OutOfTime
        self._work_left -= work
        self.check()


def give_way() -> None:
    """For long compiled loops. Entering a plain function lets Python run its signal handlers and its other threads."""


def check_seconds(what: str, seconds: float | None) -> None:
    if seconds is not None and not (isinstance(seconds, int | float) and seconds >= 0):
        raise InputError(f"the {what} must be a number of seconds, 0 or more, not {seconds!r}")
