"""The words in which a global constraint or a function says how its arguments may be permuted.

A shape is a tree over the arguments, and may share its parts. Under an assignment it has a value, which settles the
constraint. So whatever maps the shape onto that of a constraint of the same name keeps the constraint's truth.
The same goes for a function and its value.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from gsymex.model.expr import Expr
from gsymex.model.linear import Linear


class Takes:
    """Whether the expression has this value."""

    __slots__ = ("expr", "value")

    def __init__(self, expr: Expr, value: int) -> None:
        self.expr = expr
        self.value = value


class Bag:
    """Parts in any order; repeats count."""

    __slots__ = ("parts",)

    def __init__(self, parts: Iterable[Shape]) -> None:
        self.parts = tuple(parts)


class Row:
    """Parts in this order."""

    __slots__ = ("parts",)

    def __init__(self, parts: Iterable[Shape]) -> None:
        self.parts = tuple(parts)


class Labels:
    """Which expressions share a value, whatever it is: a bag that holds, for each value taken, its takers' weights."""

    def __init__(self, exprs: Sequence[Expr], weights: Sequence[int] | None = None, ignored: int | None = None) -> None:
        self.exprs = exprs
        # None weighs each as 1.
        self.weights = weights
        # The takers of this value are left out.
        self.ignored = ignored


class Distinct:
    """Whether no two of the expressions are equal. As a constraint's whole shape, it must be its truth."""

    def __init__(self, exprs: Sequence[Expr]) -> None:
        self.exprs = exprs


class InTable:
    """Whether the expressions equal one of the rows. As a constraint's whole shape, it must be its truth."""

    def __init__(self, exprs: Sequence[Expr], rows: Sequence[Sequence[int]]) -> None:
        self.exprs = exprs
        self.rows = rows


class Successors:
    """Indices that are also values: the graph with an arc from each place to its value, up to renaming and reversal."""

    def __init__(self, exprs: Sequence[Expr]) -> None:
        self.exprs = exprs


# An integer, an expression and a sum stand for their values.
Shape: TypeAlias = int | Expr | Linear | Takes | Bag | Row | Labels | Distinct | InTable | Successors


class Operands:
    """The expressions in this order, with the function's constants. It suits any function."""

    def __init__(self, exprs: tuple[Expr, ...]) -> None:
        self.exprs = exprs


class Extremum:
    """The greatest or the least of some expressions, each times its factor. It must be the function's value."""

    def __init__(self, terms: Sequence[tuple[Expr, int]], is_greatest: bool) -> None:
        self.terms = terms
        self.is_greatest = is_greatest


class DistinctCount:
    """The number of distinct values among the expressions. It must be the function's value."""

    def __init__(self, exprs: Sequence[Expr]) -> None:
        self.exprs = exprs


class Factors:
    """The product of the expressions. It must be the function's value."""

    def __init__(self, exprs: Sequence[Expr]) -> None:
        self.exprs = exprs


# The further words stand only for a function's whole shape.
FunctionShape: TypeAlias = Shape | Operands | Extremum | DistinctCount | Factors


def along_an_axis(starts: Sequence[Expr], lengths: Sequence[Expr]) -> list[list[Linear]]:
    """How far each interval lies from the earliest start; and, for the axis turned round, from the latest end."""
    first = min((start.lo for start in starts), default=0)
    ends = [Linear([(start, -1), (length, -1)]) for start, length in zip(starts, lengths)]
    last = -min((end.bounds()[0] for end in ends), default=0)
    return [
        [Linear([(start, 1)], -first) for start in starts],
        [Linear(end.weights.items(), end.constant + last) for end in ends],
    ]


def tasks_on_a_line(starts: Sequence[Expr], lengths: Sequence[Expr]) -> Shape:
    """Intervals in any order, with time running either way."""
    return Bag(Bag(map(Row, zip(offsets, lengths))) for offsets in along_an_axis(starts, lengths))
