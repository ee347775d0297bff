"""What the operators of arithmetic and logic mean on integers. None is an undefined result."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence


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
    "!": lambda v: not v[0],
    "&&": all,
    "||": any,
    # a -> b -> c groups to the right.
    "->": lambda v: not all(v[:-1]) or bool(v[-1]),
    "<->": lambda v: sum(not value for value in v) % 2 == 0,
}
