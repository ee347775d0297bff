"""One search on any back end: for a solution, for all of them, or for the best."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Protocol

from gsymex.backends.base import Backend, Event, Floor, Incumbent, Report, Solutions, Statistics, Task, Verdict
from gsymex.backends.lcg.options import Search
from gsymex.backends.solver_choice import backend_for
from gsymex.budgets import Deadline
from gsymex.errors import InputError, SolverError
from gsymex.model.evaluator import cost_of
from gsymex.model.expr import reachable
from gsymex.model.model import Model
from gsymex.model.terms import Operand, Term, variable

# Most searches end within a few improvements, and each overshoot costs a proof.
_SINGLE_STEPS = 4
# While a solution is completed, the deadline is checked this often.
_FAILURES_AT_A_TIME, _WORK_AT_A_TIME = 2000, 500_000


class Others(Protocol):
    """What the searches beside this one, and detection, have found."""

    def best(self) -> Incumbent | None: ...

    def awaits_predicates(self) -> bool: ...

    def has_new_predicates(self) -> bool: ...

    def new_predicates(self) -> Sequence[Operand]:
        """Those that detection has found for this search since it began. They come once."""

    def as_hint(self, values: Sequence[int]) -> Sequence[int] | None:
        """A symmetric solution that this search's breaking allows, if one is at hand."""


def search(task: Task, report: Report, others: Others | None = None) -> None:
    """Returns when the answer is final. While optimising, it reports each solution as an Incumbent."""
    model = task.model
    if task.options.listing and model.cost and not model.hidden.isdisjoint(reachable([model.cost])):
        report = partial(_report_cheapest, _completion(task), report)
    running = _SearchLoop(task, report, others)
    if task.options.listing:
        running.list_all()
    elif task.model.cost:
        running.optimise()
    else:
        running.satisfy()


def _report_cheapest(cheapest: Callable[[list[int]], list[int]], report: Report, event: Event) -> None:
    """A back end lists each solution with any values of the hidden variables. Its objective is that of the best."""
    if isinstance(event, Solutions):
        for values in event.assignments:
            report(Solutions([cheapest(values)]))
    else:
        report(event)


def _completion(task: Task) -> Callable[[list[int]], list[int]]:
    """From a solution to the cheapest with the same shown values. The breaking has no say in that."""
    # Only an outside program is run from the caller's process. Any other search is stopped from there.
    deadline = task.options.deadline if task.options.command else Deadline()
    try:
        return Completer(task.model, deadline).cheapest
    except InputError:
        return partial(_cheapest_by_a_new_search, task)


def _cheapest_by_a_new_search(task: Task, values: list[int]) -> list[int]:
    shown = [Term("==", (variable(var.index), values[var.index])) for var in task.model.shown]
    events: list[Event] = []
    search(Task(task.model, replace(task.options, listing=False), shown), events.append)
    return list(next((event.values for event in reversed(events) if isinstance(event, Incumbent)), values))


class _SearchLoop:
    def __init__(self, task: Task, report: Report, others: Others | None) -> None:
        self._task = task
        self._report = report
        self._others = others
        self._found = 0
        # The most that the next solution may cost; None until there is one.
        self._cap: int | None = None
        start = time.perf_counter()
        self._backend: Backend = backend_for(task.options)(task, self._heard)
        report(Statistics({"encode": time.perf_counter() - start}))

    def _heard(self, event: Event) -> None:
        if isinstance(event, Solutions):
            self._found += len(event.assignments)
            if self._task.model.cost and not self._task.options.listing:
                cost = cost_of(self._task.model.written, event.assignments[-1])
                if self._cap is not None and cost > self._cap:
                    raise SolverError("the solver's answer does not check: it is no better than the last")
                self._cap = cost - 1
                self._report(Incumbent(cost, event.assignments[-1]))
                return
        self._report(event)

    def satisfy(self) -> None:
        while not self._found:
            self._take_predicates()
            is_waiting = self._others and self._others.awaits_predicates()
            if self._backend.solve(None, self._has_news if is_waiting else None) is Verdict.EXHAUSTED:
                return

    def list_all(self) -> None:
        while self._backend.solve(None, None) is Verdict.OPEN:
            self._backend.exclude_reported()

    def optimise(self) -> None:
        """For a back end that needs targets, the steps double while they succeed, so wide ranges cost little."""
        backend, cost = self._backend, self._task.model.cost
        assert cost
        lowest, successes, applied = cost.lo, -1, None
        while True:
            self._take_predicates()
            if self._others and (better := self._better()):
                self._cap = better.cost - 1
                if better.cost > lowest and (values := self._others.as_hint(better.values)):
                    backend.hint(values)
            target = None
            if (cap := self._cap) is not None:
                if cap < lowest:
                    return
                if not backend.optimises and successes > _SINGLE_STEPS:
                    target = max(cap + 1 - 2 ** (successes - _SINGLE_STEPS), (lowest + cap) // 2)
                    target = None if target == cap else target
                if target is None and cap != applied:
                    backend.cap_cost(applied := cap)
            found = self._found
            verdict = backend.solve(target, self._has_news if self._others else None)
            if verdict is Verdict.OPEN:
                successes += self._found > found
            elif target is None:
                return
            else:
                lowest, successes = target + 1, successes - 2
                self._report(Floor(lowest))

    def _take_predicates(self) -> None:
        predicates = self._others.new_predicates() if self._others else ()
        if predicates:
            self._backend.require(predicates)

    def _has_news(self) -> bool:
        return bool(self._others and self._others.has_new_predicates()) or self._better() is not None

    def _better(self) -> Incumbent | None:
        best = self._others.best() if self._others else None
        return best if best and (self._cap is None or best.cost <= self._cap) else None


class Completer:
    """Gives a listed solution the best values of its hidden variables, for an objective that uses them.

    It minimises the cost with the shown variables assumed. One lcg serves all solutions, and keeps what it learns.
    It raises InputError for a model whose numbers lcg cannot hold.
    """

    def __init__(self, model: Model, deadline: Deadline) -> None:
        from gsymex.backends.lcg.backend import prepared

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
