"""A budget of work that can be shared out, and paid after the work is done."""

from __future__ import annotations

from gsymex.deadline import Deadline, OutOfTime


class Allowance:
    """A unit is about a microsecond of a fast core. It raises OutOfTime when the work or the time is used up."""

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
