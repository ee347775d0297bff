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


class Allowance:
    """A budget of work, which ends at the same point in every run. It raises OutOfTime then, or at its deadline.

    Where nothing else is said, a unit is about a microsecond of a fast core.
    """

    def __init__(self, work: float, deadline: Deadline | None = None, whole: Allowance | None = None) -> None:
        self.left = work
        self.deadline = deadline or Deadline()
        self._whole = whole

    def part(self, share: float) -> Allowance:
        """What is spent of it is spent of this one too."""
        return Allowance(self.left * share, self.deadline, self)

    def spend(self, work: float) -> None:
        """Before the work. What cannot be afforded costs nothing."""
        if work > self.left:
            raise OutOfTime
        self.deadline.check()
        self.settle(work)

    def settle(self, work: float) -> None:
        """After the work."""
        self.left -= work
        if self._whole:
            self._whole.settle(work)


def give_way() -> None:
    """For long compiled loops. Entering a plain function lets Python run its signal handlers and its other threads."""


def check_seconds(what: str, seconds: float | None) -> None:
    if seconds is not None and not (isinstance(seconds, int | float) and seconds >= 0):
        raise InputError(f"the {what} must be a number of seconds, 0 or more, not {seconds!r}")
