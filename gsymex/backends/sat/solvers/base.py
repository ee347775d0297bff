"""What the search needs of a solver."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

from gsymex.backends.sat.encoding.formula import Formula


class GaveUp(Exception):
    """A solver stopped at a limit of its own."""


class Solver(ABC):
    """Bound to a formula, which may grow between calls. An assignment is a set that holds its true variables."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula

    @abstractmethod
    def solve(self, assumptions: Sequence[int] = ()) -> set[int] | None:
        """An assignment under which the formula and the assumptions hold, or None if there is none."""

    def minimise(self) -> Iterator[set[int]] | None:
        """Ever better assignments up to the best; None if the solver does not optimise by itself."""
        return None
