"""What the plain operators mean on integers. None is an undefined result."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any


def divide(dividend: int, divisor: int) -> int | None:
    """Division that truncates toward zero."""
    if divisor == 0:
        return None
    quotient = abs(dividend) // abs(divisor)
    return quotient if (dividend < 0) == (divisor < 0) else -quotient


def remainder(dividend: int, divisor: int) -> int | None:
    quotient = divide(dividend, divisor)
    return None if quotient is None else dividend - divisor * quotient


COMPARISONS: dict[str, Callable[[int, int], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}

# An undefined operand makes an integer undefined, and a relation false. To a connective it is itself false.
CONNECTIVES = frozenset({"!", "&&", "||", "->", "<->"})

Meaning = Callable[[Sequence[int]], int | None]

PLAIN: dict[str, Meaning] = {
    "+": sum,
    "*": math.prod,
    "neg": lambda v: -v[0],
    "/": lambda v: divide(*v),
    "%": lambda v: remainder(*v),
    "abs": lambda v: abs(v[0]),
    "min": min,
    "max": max,
    "count": lambda v: v[:-1].count(v[-1]),
    "nvalue": lambda v: len(set(v)),
    "!": lambda v: not v[0],
    "&&": all,
    "||": any,
    # a -> b -> c groups to the right.
    "->": lambda v: not all(v[:-1]) or bool(v[-1]),
    "<->": lambda v: sum(not value for value in v) % 2 == 0,
}


def plain_meaning(op: str, data: Any = None) -> Meaning:
    if op in PLAIN:
        return PLAIN[op]
    if op in COMPARISONS:
        compare = COMPARISONS[op]
        return lambda v: compare(*v)
    if op == "in":
        return lambda v: v[0] in data
    raise NotImplementedError(f"the operator '{op}' has no meaning")
