"""Gives a listed solution the best values of its hidden variables, for an objective that uses them."""

from __future__ import annotations

from collections.abc import Sequence

from gsymex.backends.lcg.backend import prepared
from gsymex.backends.lcg.options import Search
from gsymex.budgets import Deadline
from gsymex.model.evaluator import cost_of
from gsymex.model.model import Model

# The deadline is checked this often.
_FAILURES_AT_A_TIME, _WORK_AT_A_TIME = 2000, 500_000


class Completer:
    """Minimises the cost with the shown variables assumed. One lcg serves all solutions, and keeps what it learns.

    It raises InputError for a model whose numbers lcg cannot hold.
    """

    def __init__(self, model: Model, deadline: Deadline) -> None:
        self._model = model
        self._deadline = deadline
        self._problem = prepared(model, (), Search(), is_free=True)

    def cheapest(self, values: list[int]) -> list[int]:
        """The cheapest solution that agrees with this one on the shown variables."""
        assert self._model.cost
        written = self._model.written
        lowest, cost, step = self._model.cost.lo, cost_of(written, values), 1
        while lowest < cost:
            # The first step of 1 settles a cost that the shown variables determine. Doubling crosses a wide range.
            target = max(cost - step, (lowest + cost - 1) // 2)
            if (better := self._costing_at_most(target, values)) is None:
                lowest = target + 1
            else:
                values, cost, step = better, cost_of(written, better), 2 * step
        return values

    def _costing_at_most(self, target: int, values: Sequence[int]) -> list[int] | None:
        problem, engine = self._problem, self._problem.engine
        assert problem.cost
        # Literals are made at level 0.
        engine.restart()
        shown = [engine.equals_literal(problem.views[var], values[var.index]) for var in self._model.shown]
        engine.restart([*shown, engine.at_least_literal(problem.cost, target + 1) ^ 1])
        while not engine.is_finished:
            self._deadline.check()
            if found := engine.search(_FAILURES_AT_A_TIME, 1, _WORK_AT_A_TIME):
                return problem.declared_values(found[0])
        return None
