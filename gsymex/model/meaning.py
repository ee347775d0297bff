"""What each operator of a ground term means on integers, the global constraints included."""

from __future__ import annotations

from typing import Any

from gsymex.model.constraints import GLOBALS
from gsymex.model.operators import COMPARISONS, Meaning, plain_meaning

RELATIONS = frozenset({*COMPARISONS, "in", *GLOBALS})


def meaning(op: str, data: Any = None) -> Meaning:
    """The function from operand values to the result, for every operator but "var" and "element"."""
    if constraint := GLOBALS.get(op):
        return lambda values: constraint.holds(*constraint.unpacked(values, data))
    return plain_meaning(op, data)
