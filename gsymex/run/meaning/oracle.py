"""The solver lcg with a model in it, which answers whether conditions hold in all solutions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

from gsymex.backends.lcg.backend import prepared
from gsymex.backends.lcg.options import Search
from gsymex.deadline import OutOfTime
from gsymex.model import expr as x
from gsymex.model.constraints.base import Global
from gsymex.model.domain import Domain
from gsymex.model.logic import value_in
from gsymex.model.model import Model
from gsymex.model.pinned import Pinned
from gsymex.symmetry.meaning.allowance import Allowance

# The solver counts the literals that it propagates and the terms that it reads.
_STEPS_PER_UNIT = 12
_MOST_STEPS_AT_A_TIME = 500_000
_ANY_FAILURES = 2**40
_WORK_PER_ARGUMENT, _WORK_PER_VARIABLE = 5, 12
_WORK_PER_QUESTION = 40


class Oracle:
    """What it learns follows from the model alone, so each answer helps the next."""

    def __init__(self, model: Model, budget: Allowance) -> None:
        budget.spend(_WORK_PER_VARIABLE * len(model.variables) + _work_to_state(model.expressions))
        # Leaving out what was not read lets more through, so what holds without it holds with it.
        read = tuple(constraint for constraint in model.constraints if not isinstance(constraint, Pinned))
        self._problem = prepared(replace(model, constraints=read, cost=None), (), Search(), is_free=True)
        self._engine = self._problem.engine
        self._random = Random(0)
        self.pool = self._problem.pool

    def solution(self, budget: Allowance, is_random: bool) -> list[int] | None:
        """None if the model has none."""
        if is_random:
            views = self._problem.views
            targets = [self._random.randint(var.lo, var.hi) for var in views]
            self._engine.restart()
            self._engine.hint(list(views.values()), targets)
        return self.search([], budget)

    def counterexample(self, condition: x.Expr, budget: Allowance) -> list[int] | None:
        """A solution in which it fails. None if there is none."""
        for part in self._parts(condition):
            budget.spend(_WORK_PER_QUESTION)
            self._engine.restart()
            literal = self._problem.literal(part)
            if (found := self.search([literal ^ 1], budget)) is not None:
                return found
            self._engine.restart()
            self._engine.add_clause([literal])
        return None

    def chosen_by(self, domain: Domain, conditions: Sequence[x.Expr], budget: Allowance) -> x.Expr:
        """A new variable that has each value under its condition. Just one must hold in every solution."""
        budget.spend(4 * _WORK_PER_ARGUMENT * len(conditions))
        problem, helper = self._problem, self.pool.helper(domain)
        assert isinstance(helper, x.Var)
        self._engine.restart()
        problem.declare_helper(helper)
        for value, condition in zip(domain, conditions, strict=True):
            first, second = problem.literal(condition), problem.literal(value_in(self.pool, helper, Domain.of([value])))
            problem.add_clause([first ^ 1, second])
            problem.add_clause([first, second ^ 1])
        return helper

    def _parts(self, condition: x.Expr) -> Iterator[x.Expr]:
        if isinstance(condition, Global):
            yield from self._parts(condition.definition(self.pool))
        elif isinstance(condition, x.And):
            for part in condition.args:
                yield from self._parts(part)
        else:
            yield condition

    def literals(self, conditions: Sequence[x.Expr], budget: Allowance) -> list[int]:
        budget.spend(2 * _work_to_state(x.reachable(conditions)))
        self._engine.restart()
        return list(map(self._problem.literal, conditions))

    def search(self, assumptions: Sequence[int], budget: Allowance) -> list[int] | None:
        """A solution in which these literals hold. None if there is none."""
        engine = self._engine
        engine.restart(assumptions)
        while budget.left >= 1:
            budget.deadline.check()
            before = engine.work
            found = engine.search(_ANY_FAILURES, 1, int(min(budget.left * _STEPS_PER_UNIT, _MOST_STEPS_AT_A_TIME)))
            budget.settle(1 + (engine.work - before) / _STEPS_PER_UNIT)
            if found:
                return self._problem.declared_values(found[0])
            if engine.is_finished:
                return None
        raise OutOfTime


def _work_to_state(expressions: Sequence[x.Expr]) -> float:
    """A global constraint may be decomposed into pairs."""
    return _WORK_PER_ARGUMENT * sum(len(e.args) * (1 + isinstance(e, Global) * len(e.args) / 8) for e in expressions)
