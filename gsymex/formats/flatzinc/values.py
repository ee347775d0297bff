"""What stands in FlatZinc beside integers, constant sets (Domains), lists, and variables (Terms)."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from gsymex.model.domain import Domain
from gsymex.model.terms import Operand

_RESERVED = (
    "annotation|any|array|bool|case|constraint|diff|div|else|elseif|endif|enum|false|float|function|if|in|include|int"
    "|intersect|let|list|maximize|minimize|mod|not|of|op|output|par|predicate|record|satisfy|set|solve|string|subset"
    "|superset|symdiff|test|then|true|tuple|type|union|var|where|xor"
)


def is_identifier(name: str) -> bool:
    return bool(re.fullmatch(r"_*[A-Za-z][A-Za-z0-9_]*", name)) and name not in _RESERVED.split("|")


class Call(NamedTuple):
    name: str
    args: list[Any]


class Name(NamedTuple):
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
    name: str
    axes: tuple[Domain, ...] | None
    is_bool: bool
    is_set: bool = False
