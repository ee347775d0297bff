"""The two budgets: a Deadline for time, and a WorkBudget for work."""

from __future__ import annotations

import math
import time

from gsymex.errors import InputError


class OutOfTime(Exception):
    """A Deadline has passed, or a WorkBudget is spent. The stage that owns it turns this into a partial result."""


class Deadline:
    """A limit on time: so many seconds from now, or none."""

    def __init__(self, seconds: float | None = None) -> None:
        self._end = math.inf if seconds is None else time.monotonic() + seconds

    def remaining(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def passed(self) -> bool:
        return time.monotonic() >= self._end

    def check(self) -> None:
        if time.monotonic() >= self._end:
            raise OutOfTime


class WorkBudget:
    """A limit on work. Unlike a Deadline, it ends at the same point in every run and on every machine.

    Where nothing else is said, a unit is about a microsecond of a fast core.
    """

    def __init__(self, work: float, deadline: Deadline | None = None, whole: WorkBudget | None = None) -> None:
        """What is spent of this budget is spent of `whole` too."""
        self.left = work
        self.deadline = deadline or Deadline()
        self._whole = whole

    def part(self, share: float) -> WorkBudget:
        """A budget for this fraction of what is left. What it does not spend stays with this one."""
        return WorkBudget(self.left * share, self.deadline, self)

    def spend(self, work: float) -> None:
        """Pays before the work. Raises OutOfTime, and takes nothing, if too little is left or the deadline is past."""
        if work > self.left:
            raise OutOfTime
        self.deadline.check()
        self.settle(work)

    def try_spend(self, work: float) -> bool:
        """As `spend`, but returns whether the work may be done."""
        if work > self.left or self.deadline.passed():
            return False
        self.settle(work)
        return True

    def settle(self, work: float) -> None:
        """Pays after the work, into debt if need be. A negative amount adds to the budget."""
        self.left -= work
        if self._whole:
            self._whole.settle(work)


def give_way() -> None:
    """For long compiled loops. Entering a plain function lets Python run its signal handlers and its other threads."""


def check_seconds(what: str, seconds: float | None) -> None:
    if seconds is not None and not (isinstance(seconds, int | float) and seconds >= 0):
        raise InputError(f"the {what} must be a number of seconds, 0 or more, not {seconds!r}")
