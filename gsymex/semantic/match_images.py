"""The part of a proof that needs no solver: finds each constraint's image in the model, or derives it linearly."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import TypeAlias

from gsymex.budgets import OutOfTime, WorkBudget
from gsymex.caching import cached_property
from gsymex.detection import tuning
from gsymex.detection.verification.verify_generators import ModelVerifier
from gsymex.model import expr as x
from gsymex.model.constraints.table import table_cells
from gsymex.model.domain import Domain
from gsymex.model.linear import relate
from gsymex.model.logic import as_membership
from gsymex.permgroups.permutation import Permutation
from gsymex.semantic.relations import Relations, ValueSource, as_number, image_maker
from gsymex.symmetry.points import Points

_WORK_PER_STEP = 0.3
_WORK_PER_ARGUMENT_TO_VERIFY = 12
_WORK_PER_CELL_TO_VERIFY = 2
# Weighted expressions, with None for the number 1.
_Row: TypeAlias = dict[x.Expr | None, Fraction]
# The weighted expressions of a row, scaled so that the first has the weight 1.
_Direction: TypeAlias = frozenset[tuple[x.Expr, Fraction]]

_WORK_PER_TERM = 1.2


class ImageMatcher:
    """Looks for constraints' images in the model: a small one by its table, a large one by spelling or structure."""

    def __init__(self, points: Points, relations: Relations) -> None:
        self._points = points
        self._relations = relations
        self._model = model = relations.model
        self._pool = model.pool.copy()
        self._constraints = frozenset(model.constraints)
        self._spelt_alike: set[x.Expr] | None = None
        self._verifiers: dict[Hashable, ModelVerifier] = {}
        self._equations: LinearEquations | None = None
        # The budget that was too small for them.
        self._vain_work = 0.0

    def unmatched(self, permutation: Permutation, sources: Mapping[x.Var, ValueSource]) -> Iterator[x.Expr]:
        """The constraints whose images are not found. They come one by one, as most guesses fail at the first."""
        relations, image_of = self._relations, self._image_maker(sources)
        kept: dict[Hashable, bool] = {}
        for constraint in self._affected(sources):
            if constraint in relations.scopes:
                image = relations.image(constraint, sources)
                if image and not as_number(relations.allowed(image[0])) & ~as_number(image[1]):
                    continue
                if not (on_a_sum(constraint) and self._follows_linearly(image_of(constraint))):
                    yield constraint
                continue
            family = _family(constraint)
            if kept.get(family) or self._is_stated(image_of(constraint)):
                continue
            if self._follows_linearly(image_of(constraint)):
                continue
            if family not in kept:
                kept[family] = self._keeps(family, permutation, sources)
            if not kept[family]:
                yield constraint

    def keeps_cost(self, permutation: Permutation, sources: Mapping[x.Var, ValueSource]) -> bool:
        cost = self._model.cost
        if cost is None:
            return True
        is_kept = relate(self._pool, self._image_maker(sources)(cost), "==", self._image_maker({})(cost))
        return self._is_stated(is_kept) or self._follows_linearly(is_kept) or self._keeps("cost", permutation, sources)

    def _follows_linearly(self, claim: x.Expr) -> bool:
        budget = self._relations.budget
        if not on_a_sum(claim):
            return False
        if self._equations is None and budget.left > 2 * self._vain_work:
            self._vain_work = budget.left
            with suppress(OutOfTime):
                self._equations = LinearEquations(self._model.constraints, budget.part(tuning.ELIMINATING_SHARE))
        return self._equations is not None and self._equations.imply(claim, budget)

    def _image_maker(self, sources: Mapping[x.Var, ValueSource]) -> Callable[[x.Expr], x.Expr]:
        return image_maker(self._pool, self._relations, sources, lambda v: self._pool.helper(v.domain))

    def _is_stated(self, condition: x.Expr) -> bool:
        if condition in self._constraints or condition is self._pool.true:
            return True
        if self._spelt_alike is None:
            large = [constraint for members in self._families.values() for constraint in members]
            self._spelt_alike = set(map(self._image_maker({}), large))
        return condition in self._spelt_alike

    def _affected(self, variables: Mapping[x.Var, ValueSource]) -> list[x.Expr]:
        found: list[x.Expr] = list(variables)
        seen, steps = set(found), 0
        for expr in found:
            users = self._users.get(expr, ())
            steps += len(users)
            for user in users:
                if user not in seen:
                    seen.add(user)
                    found.append(user)
        self._relations.budget.spend(_WORK_PER_STEP * steps)
        return [expr for expr in found if expr in self._constraints]

    @cached_property
    def _users(self) -> dict[x.Expr, list[x.Expr]]:
        users: dict[x.Expr, list[x.Expr]] = {}
        for expr in self._model.expressions:
            for arg in x.without_constants(expr.args):
                users.setdefault(arg, []).append(expr)
        return users

    @cached_property
    def _families(self) -> dict[Hashable, list[x.Expr]]:
        families: dict[Hashable, list[x.Expr]] = {}
        for constraint in self._model.constraints:
            if constraint not in self._relations.scopes:
                families.setdefault(_family(constraint), []).append(constraint)
        return families

    def _keeps(self, family: Hashable, permutation: Permutation, sources: Mapping[x.Var, ValueSource]) -> bool:
        """Whether the verifier takes it for a symmetry of these constraints alone. Spelling shows a mere move."""
        budget, points = self._relations.budget, self._points
        if all(source.sign == 1 for source in sources.values()):
            return False
        if family not in self._verifiers:
            if len(self._verifiers) == tuning.MOST_VERIFIED_FAMILIES:
                return False
            cost = self._model.cost if family == "cost" else None
            part = replace(self._model, constraints=tuple(self._families.get(family, ())), cost=cost)
            budget.spend(_WORK_PER_ARGUMENT_TO_VERIFY * (len(points) + sum(len(e.args) for e in part.expressions)))
            budget.spend(_WORK_PER_CELL_TO_VERIFY * table_cells(part.expressions))
            everything = dict.fromkeys(range(len(points)), 0)
            same_points = Points(part, set(filter(points.is_listed, part.variables)))
            self._verifiers[family] = ModelVerifier(same_points, [everything], budget.deadline)
        budget.spend(len(permutation))
        return self._verifiers[family].is_symmetry(permutation)


def _family(constraint: x.Expr) -> Hashable:
    """A key that is the same for most constraints that come from one loop."""
    core = constraint.args[0] if isinstance(constraint, x.Not) else constraint
    subject = core.args[0] if isinstance(core, x.In) else core
    return type(subject).__name__, all(isinstance(arg, x.Var) for arg in subject.args)


class LinearEquations:
    """Derives linear claims by Gaussian elimination on the model's equations, where a solver would go case by case."""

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
