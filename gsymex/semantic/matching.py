"""Finds the constraints whose images under a permutation the model does not plainly have."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from gsymex.budgets import OutOfTime
from gsymex.caching import cached_property
from gsymex.detection.verification.verifier import ModelVerifier
from gsymex.model import expr as x
from gsymex.model.constraints.table import table_cells
from gsymex.model.linear import relate
from gsymex.permgroups.permutation import Permutation
from gsymex.semantic.equations import Equations, on_a_sum
from gsymex.semantic.relations import Relations, as_number
from gsymex.semantic.rewriting import image_maker
from gsymex.semantic.sources import Source
from gsymex.symmetry.points import Points

_MOST_FAMILIES = 12
_ELIMINATING_SHARE = 0.3
_WORK_PER_STEP = 0.3
_WORK_PER_ARGUMENT_TO_VERIFY = 12
_WORK_PER_CELL_TO_VERIFY = 2


class Matcher:
    """A small constraint's image is matched by its relation, and a large one's by its spelling or its structure."""

    def __init__(self, points: Points, relations: Relations) -> None:
        self._points = points
        self._relations = relations
        self._model = model = relations.model
        self._pool = model.pool.copy()
        self._constraints = frozenset(model.constraints)
        self._spelt_alike: set[x.Expr] | None = None
        self._verifiers: dict[Hashable, ModelVerifier] = {}
        self._equations: Equations | None = None
        # The budget that was too small for them.
        self._vain_work = 0.0

    def unmatched(self, permutation: Permutation, sources: Mapping[x.Var, Source]) -> Iterator[x.Expr]:
        """One by one, as most guesses fail at their first."""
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

    def keeps_cost(self, permutation: Permutation, sources: Mapping[x.Var, Source]) -> bool:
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
                self._equations = Equations(self._model.constraints, budget.part(_ELIMINATING_SHARE))
        return self._equations is not None and self._equations.imply(claim, budget)

    def _image_maker(self, sources: Mapping[x.Var, Source]) -> Callable[[x.Expr], x.Expr]:
        return image_maker(self._pool, self._relations, sources, lambda v: self._pool.helper(v.domain))

    def _is_stated(self, condition: x.Expr) -> bool:
        if condition in self._constraints or condition is self._pool.true:
            return True
        if self._spelt_alike is None:
            large = [constraint for members in self._families.values() for constraint in members]
            self._spelt_alike = set(map(self._image_maker({}), large))
        return condition in self._spelt_alike

    def _affected(self, variables: Mapping[x.Var, Source]) -> list[x.Expr]:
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

    def _keeps(self, family: Hashable, permutation: Permutation, sources: Mapping[x.Var, Source]) -> bool:
        """Whether the verifier takes it for a symmetry of these constraints alone. Spelling shows a mere move."""
        budget, points = self._relations.budget, self._points
        if all(source.sign == 1 for source in sources.values()):
            return False
        if family not in self._verifiers:
            if len(self._verifiers) == _MOST_FAMILIES:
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
    """The same for most constraints that come from one loop."""
    core = constraint.args[0] if isinstance(constraint, x.Not) else constraint
    subject = core.args[0] if isinstance(core, x.In) else core
    return type(subject).__name__, all(isinstance(arg, x.Var) for arg in subject.args)
