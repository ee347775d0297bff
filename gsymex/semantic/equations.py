"""What follows from a model's linear constraints by adding equations, which a solver sees only case by case."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import TypeAlias

from gsymex.budgets import WorkBudget
from gsymex.model import expr as x
from gsymex.model.domain import Domain
from gsymex.model.logic import as_membership

# Weighted expressions, with None for the number 1.
_Row: TypeAlias = dict[x.Expr | None, Fraction]
# The weighted expressions of a row, scaled so that the first has the weight 1.
_Direction: TypeAlias = frozenset[tuple[x.Expr, Fraction]]

_WORK_PER_TERM = 1.2


class Equations:
    def __init__(self, constraints: Iterable[x.Expr], budget: WorkBudget) -> None:
        # Rows that are 0 in every solution. Each has the weight 1 for its key, and lacks the keys before it.
        self._rows: dict[x.Expr, _Row] = {}
        # For the other sums, once reduced: values between which they lie.
        self._ranges: dict[_Direction, list[tuple[Fraction, Fraction]]] = {}
        memberships = [found for constraint in constraints if (found := on_a_sum(constraint))]
        for subject, values in memberships:
            if values.size == 1:
                row = self._reduced(subject, -values.lo, budget)
                if pivot := _first(row):
                    self._rows[pivot] = {term: weight / row[pivot] for term, weight in row.items()}
        for subject, values in memberships if self._rows else ():
            if values.size > 1 and (pivot := _first(row := self._reduced(subject, 0, budget))):
                low, high = sorted((end - row.get(None, Fraction(0))) / row[pivot] for end in (values.lo, values.hi))
                self._ranges.setdefault(_direction(row, pivot), []).append((low, high))

    def imply(self, claim: x.Expr, budget: WorkBudget) -> bool:
        """Whether it is seen to hold in every solution."""
        found = on_a_sum(claim) if self._rows else None
        if not found:
            return False
        subject, values = found
        row = self._reduced(subject, 0, budget)
        constant, pivot = row.get(None, Fraction(0)), _first(row)
        if pivot is None:
            return constant.denominator == 1 and constant.numerator in values
        least, most = Fraction(subject.lo), Fraction(subject.hi)
        for ends in self._ranges.get(_direction(row, pivot), ()):
            low, high = sorted(constant + row[pivot] * end for end in ends)
            least, most = max(least, low), min(most, high)
        return any(lo - 1 < least and most < hi + 1 for lo, hi in values.intervals)

    def _reduced(self, subject: x.Sum, constant: int, budget: WorkBudget) -> _Row:
        """The same value in every solution, without the keys of the rows."""
        budget.spend(_WORK_PER_TERM * len(subject.args) + len(self._rows) / 20)
        row: _Row = {term: Fraction(weight) for term, weight in subject.terms}
        row[None] = Fraction(subject.constant + constant)
        for pivot, other in self._rows.items():
            if factor := row.get(pivot):
                budget.spend(_WORK_PER_TERM * len(other))
                for term, weight in other.items():
                    row[term] = row.get(term, 0) - factor * weight
        return {term: weight for term, weight in row.items() if weight}


def on_a_sum(condition: x.Expr) -> tuple[x.Sum, Domain] | None:
    subject, values = as_membership(condition) or (condition, None)
    return (subject, values) if isinstance(subject, x.Sum) and values else None


def _first(row: _Row) -> x.Expr | None:
    return min(filter(None, row), key=lambda term: term.id, default=None)


def _direction(row: _Row, pivot: x.Expr) -> _Direction:
    return frozenset((term, weight / row[pivot]) for term, weight in row.items() if term)
