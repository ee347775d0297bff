"""What the search needs of a solver."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence

from gsymex.backends.sat.encoding.formula import Formula


class Paused(Exception):
    """A solver's budget ended before it had an answer."""


class Solver(ABC):
    """A solver for one formula, which may grow between calls. An assignment is the set of its true variables."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        # If set, a solver that can pause asks this now and then, and raises Paused if it says so.
        self.is_due: Callable[[], bool] | None = None

    def prefer(self, literals: Sequence[int]) -> None:  # noqa: B027
        """The values to try first."""

    @abstractmethod
    def solve(self, assumptions: Sequence[int] = ()) -> set[int] | None:
        """An assignment under which the formula and the assumptions hold, or None if there is none."""

    def minimise(self) -> Iterator[set[int]] | None:
        """Ever better assignments up to the best; None if the solver does not optimise by itself."""
        return None
