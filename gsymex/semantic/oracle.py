"""The solver lcg with a model in it, which answers whether conditions hold in all solutions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from random import Random

from gsymex.backends.lcg.backend import prepared
from gsymex.backends.lcg.options import Search
from gsymex.budgets import OutOfTime, WorkBudget
from gsymex.detection import tuning
from gsymex.errors import InputError
from gsymex.model import expr as x
from gsymex.model.constraints.base import Global
from gsymex.model.constraints.table import table_cells
from gsymex.model.domain import Domain
from gsymex.model.logic import value_in
from gsymex.model.model import Model
from gsymex.model.pinned import Pinned

# The solver counts the literals that it propagates and the terms that it reads.
_STEPS_PER_UNIT, _WORK_PER_FAILURE = 30, 8
_WORK_PER_ARGUMENT, _WORK_PER_VARIABLE = 5, 12
_WORK_PER_CELL = 0.3
_WORK_PER_QUESTION, _WORK_PER_PAIR = 40, 25


@contextmanager
def _if_it_fits() -> Iterator[None]:
    """lcg refuses very large numbers. The question then stays open, as if its budget had run out."""
    try:
        yield
    except InputError:
        raise OutOfTime from None


class Oracle:
    """Finds solutions and counterexamples incrementally. What it learns follows from the model alone, and is kept."""

    def __init__(self, model: Model, budget: WorkBudget) -> None:
        budget.spend(_WORK_PER_VARIABLE * len(model.variables) + _work_to_state(model.expressions))
        budget.spend(_WORK_PER_CELL * table_cells(model.expressions))
        # Leaving out what was not read lets more through, so what holds without it holds with it.
        read = tuple(constraint for constraint in model.constraints if not isinstance(constraint, Pinned))
        with _if_it_fits():
            self._problem = prepared(replace(model, constraints=read, cost=None), (), Search(), is_free=True)
        self._engine = self._problem.engine
        self._random = Random(0)
        # The model's constraints, and all that has been proved.
        self._known = set(read)
        self.pool = self._problem.pool

    def solution(self, budget: WorkBudget, is_random: bool) -> list[int] | None:
        """Some solution; None if the model has none."""
        if is_random:
            views = self._problem.views
            targets = [self._random.randint(var.lo, var.hi) for var in views]
            self._engine.restart()
            self._engine.hint(list(views.values()), targets)
        return self.search([], budget)

    def counterexample(self, condition: x.Expr, budget: WorkBudget, searching: WorkBudget) -> list[int] | None:
        """A solution in which it fails. None if there is none."""
        for part in self._parts(condition, budget):
            if part in self._known:
                continue
            budget.spend(_WORK_PER_QUESTION + _WORK_PER_ARGUMENT * sum(len(arg.args) for arg in part.args))
            self._engine.restart()
            with _if_it_fits():
                literal = self._problem.literal(part)
            if (found := self.search([literal ^ 1], searching)) is not None:
                return found
            self._engine.restart()
            self._engine.add_clause([literal])
            self._known.add(part)
        return None

    def chosen_by(self, domain: Domain, conditions: Sequence[x.Expr], budget: WorkBudget) -> x.Expr:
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

    def _parts(self, condition: x.Expr, budget: WorkBudget) -> Iterator[x.Expr]:
        if isinstance(condition, Global) and condition not in self._known:
            budget.spend(_work_to_define(condition) / 2)
            yield from self._parts(condition.definition(self.pool), budget)
        elif isinstance(condition, x.And):
            for part in condition.args:
                yield from self._parts(part, budget)
        else:
            yield condition

    def literals(self, conditions: Sequence[x.Expr], budget: WorkBudget) -> list[int]:
        parts = x.reachable(conditions)
        budget.spend(
            2 * _work_to_state(parts) + sum(_work_to_define(part) for part in parts if isinstance(part, Global))
        )
        self._engine.restart()
        with _if_it_fits():
            return list(map(self._problem.literal, conditions))

    def search(self, assumptions: Sequence[int], budget: WorkBudget) -> list[int] | None:
        """A solution in which these literals hold. None if there is none."""
        engine = self._engine
        engine.restart(assumptions)
        while budget.left >= 1:
            budget.deadline.check()
            steps, failures = engine.work, engine.failures
            most_steps = int(min(budget.left * _STEPS_PER_UNIT, tuning.MOST_SOLVER_STEPS_AT_A_TIME))
            found = engine.search(1 + int(min(budget.left, most_steps) / _WORK_PER_FAILURE), 1, most_steps)
            budget.settle(
                1 + (engine.work - steps) / _STEPS_PER_UNIT + (engine.failures - failures) * _WORK_PER_FAILURE
            )
            if found:
                return self._problem.declared_values(found[0])
            if engine.is_finished:
                return None
        raise OutOfTime


def _work_to_state(expressions: Sequence[x.Expr]) -> float:
    """A global constraint may be decomposed into pairs."""
    return _WORK_PER_ARGUMENT * sum(len(e.args) * (1 + isinstance(e, Global) * len(e.args) / 8) for e in expressions)


def _work_to_define(constraint: Global) -> float:
    """A definition is about pairs of arguments, or about their values."""
    values = max(arg.hi - arg.lo for arg in constraint.args)
    return _WORK_PER_PAIR * len(constraint.args) * (len(constraint.args) / 2 + min(values, 50) / 4)
