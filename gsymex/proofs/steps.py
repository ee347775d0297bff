"""The steps of a proof. Each changes the clauses that a checker holds, and keeps their satisfiability."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

from gsymex.model.clauses import Clauses

# For each variable that it changes, the literal that stands in its place.
Substitution: TypeAlias = dict[int, int]


class Implied(NamedTuple):
    """A clause that follows by unit propagation, or else helps to define the new variable of its first literal."""

    clause: Sequence[int]


class Witnessed(NamedTuple):
    """A clause whose failure can be repaired, by making its first literal true and substituting for the others.

    The substitution is worked out only when it is written, as all of them together can be far larger than the formula.
    """

    clause: Sequence[int]
    substitution: Callable[[], Substitution] = dict


class Deleted(NamedTuple):
    clause: Sequence[int]


class Simplified(NamedTuple):
    """The clauses give way to their normal form under values that follow by unit propagation."""

    clauses: Clauses
    values: array[int]

    @property
    def units(self) -> list[int]:
        return [number * value for number, value in enumerate(self.values, 1) if value]


Step: TypeAlias = Implied | Witnessed | Deleted | Simplified


def line(literals: Iterable[int]) -> str:
    return " ".join([*map(str, literals), "0\n"])
