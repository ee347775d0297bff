"""What a search sends to whoever follows it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias

from gsymex.records import NamedTuple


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
