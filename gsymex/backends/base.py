"""What a search needs of a solver, and the events that it reports. Optimising and listing are written once, above."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from enum import Enum
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from gsymex.backends.options import Options
from gsymex.model.model import Model
from gsymex.model.terms import Operand

if TYPE_CHECKING:
    from gsymex.symmetry.detected import Detected


class GaveUp(Exception):
    """A solver stopped at a limit of its own."""


class Verdict(Enum):
    """How a call of `Backend.solve` ended."""

    OPEN = "there may be more to find"
    EXHAUSTED = "nothing is left but what was reported"


class Solutions(NamedTuple):
    """Solutions as a solver gave them, each with a value for every declared variable. They are not checked yet."""

    assignments: list[list[int]]


class Incumbent(NamedTuple):
    """A solution that is better than all before it."""

    cost: int
    values: Sequence[int]


class Statistics(NamedTuple):
    """A solver's counters, by name."""

    amounts: dict[str, float]


class Remark(NamedTuple):
    """A note for the user."""

    text: str


class Floor(NamedTuple):
    """A lower bound: no solution within the cap on the cost is cheaper than this."""

    cost: int


Event: TypeAlias = Solutions | Incumbent | Statistics | Remark | Floor
Report: TypeAlias = Callable[[Event], None]


class Task(NamedTuple):
    """What a back end is to solve, and how."""

    model: Model
    options: Options
    # Constraints beside the model's, which break its symmetry.
    predicates: Sequence[Operand] = ()
    # For a method that breaks during search.
    group: Detected | None = None


class Backend(ABC):
    """A solver that holds a model. It reports solutions and statistics as they come."""

    # Whether it looks for better solutions well enough by itself. If not, the search hands it targets.
    optimises = True

    def __init__(self, task: Task, report: Report) -> None:
        self.model = task.model
        self.options = task.options
        self.report = report

    @abstractmethod
    def solve(self, target: int | None, is_due: Callable[[], bool] | None) -> Verdict:
        """Report one solution or more, each better than the last unless they are being listed.

        A target bounds the cost for this call alone. `is_due` is the budget: the solver asks it now and then, and
        returns early if it says so. None asks for no such pauses.
        """

    @abstractmethod
    def require(self, terms: Sequence[Operand]) -> None:
        """Between calls of `solve`: more constraints. What was learnt so far still holds."""

    @abstractmethod
    def cap_cost(self, most: int) -> None:
        """From now on no solution may cost more."""

    @abstractmethod
    def exclude_reported(self) -> None:
        """No solution that was reported may come again, nor one with its values for the shown variables."""

    def hint(self, values: Sequence[int]) -> None:  # noqa: B027
        """Better solutions may lie near this one."""
