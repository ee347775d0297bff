"""What a search sends to whoever follows it."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias


class Solutions(NamedTuple):
    """Each has a value for every declared variable. They are not checked yet."""

    assignments: list[list[int]]


class Statistics(NamedTuple):
    amounts: dict[str, float]


class Remark(NamedTuple):
    text: str


class Floor(NamedTuple):
    """No solution within the cap on the cost is cheaper than this."""

    cost: int


Event: TypeAlias = Solutions | Statistics | Remark | Floor
Report: TypeAlias = Callable[[Event], None]
