"""What each operator of a ground term means on integers, the functions and the global constraints included."""

from __future__ import annotations

from typing import Any

from gsymex.model.constraints import GLOBALS
from gsymex.model.functions import FUNCTIONS
from gsymex.model.operators import COMPARISONS, PLAIN, Meaning

RELATIONS = frozenset({*COMPARISONS, "in", *GLOBALS})
# The meanings that do not depend on a term's `data`.
MEANINGS = PLAIN | {name: function.meaning() for name, function in FUNCTIONS.items() if function.is_flat}


def meaning(op: str, data: Any = None) -> Meaning:
    """The function from operand values to the result, for every operator but "var" and "element"."""
    if op in MEANINGS:
        return MEANINGS[op]
    if compare := COMPARISONS.get(op):
        return lambda values: compare(*values)
    if op == "in":
        return lambda values: values[0] in data
    if constraint := GLOBALS.get(op):
        return lambda values: constraint.holds(*constraint.unpacked(values, data))
    if function := FUNCTIONS.get(op):
        return function.meaning(data)
    raise NotImplementedError(f"the operator '{op}' has no meaning")
