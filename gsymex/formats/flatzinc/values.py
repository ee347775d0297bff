"""FlatZinc's values, as they are read and as a solver prints them.

Integers, constant sets, lists and variables need no class here: they are ints, Domains, lists and Terms.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from gsymex.model.domain import Domain
from gsymex.model.terms import Operand
from gsymex.model.written import Solution, leaves, set_as_text

_RESERVED = (
    "annotation|any|array|bool|case|constraint|diff|div|else|elseif|endif|enum|false|float|function|if|in|include|int"
    "|intersect|let|list|maximize|minimize|mod|not|of|op|output|par|predicate|record|satisfy|set|solve|string|subset"
    "|superset|symdiff|test|then|true|tuple|type|union|var|where|xor"
)


def is_identifier(name: str) -> bool:
    return bool(re.fullmatch(r"_*[A-Za-z][A-Za-z0-9_]*", name)) and name not in _RESERVED.split("|")


class Call(NamedTuple):
    """An annotation with arguments."""

    name: str
    args: list[Any]


class Identifier(NamedTuple):
    """A name that stands for no value so far, with its offset in the text."""

    text: str
    offset: int


class OpenSet(NamedTuple):
    """A set of integers with an end at infinity."""

    intervals: tuple[tuple[Any, Any], ...]


class NamedArray(list[Any]):
    """An array with a name. Many constraints may use it, so what is worked out about it is kept."""

    __slots__ = ("axes", "derived", "kinds")
    # Known only for an output.
    axes: tuple[Domain, ...]
    derived: dict[Any, Any]
    # The sorts of its entries, as bits.
    kinds: int


class SetVariable:
    """A set variable, as one 0-1 variable for each possible member."""

    __slots__ = ("is_introduced", "last", "members", "name", "universe")

    def __init__(self, name: str, universe: Domain, is_introduced: bool) -> None:
        self.name = name
        self.universe = universe
        self.is_introduced = is_introduced
        # For each value of the universe, the 0-1 variable that says whether the set holds it.
        self.members: dict[int, Operand] = {}
        # Its greatest member, or less than any if it is empty. Made when sets are ordered.
        self.last: Operand = 0


class Output(NamedTuple):
    """A variable or an array that solutions show. A single variable has None for its axes."""

    name: str
    axes: tuple[Domain, ...] | None
    is_bool: bool
    is_set: bool = False


def assignments(outputs: Iterable[Output], solution: Solution) -> Iterator[str]:
    """The lines that a FlatZinc solver prints for a solution."""
    for name, axes, is_bool, is_set in outputs:
        values = leaves(solution[name], [axis.size for axis in axes or ()], name)
        text = ", ".join(map(set_as_text if is_set else _truth if is_bool else str, values))
        if axes is not None:
            text = f"array{len(axes)}d({', '.join(map(str, axes))}, [{text}])"
        yield f"{name} = {text};"


def _truth(value: int) -> str:
    return "true" if value else "false"
