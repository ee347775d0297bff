"""The solver lcg as a back end, with breaking before or during the search."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import repeat

from gsymex.backends.base import Backend, Task, Verdict
from gsymex.backends.events import Remark, Report, Solutions, Statistics
from gsymex.backends.lcg.guide import follow_guide, lean_to_low_cost
from gsymex.backends.lcg.options import VALUE_ORDERS, VARIABLE_ORDERS, Search, checks_explanations
from gsymex.backends.lcg.problem import Problem
from gsymex.model.model import Model
from gsymex.model.terms import Operand

# The solver comes back to Python this often, to pass on solutions and statistics.
_FAILURES_AT_A_TIME = 2000
_SOLUTIONS_AT_A_TIME = 500
# In literals propagated and terms read: some hundredths of a second.
_WORK_AT_A_TIME = 500_000


def prepared(
    model: Model, predicates: Sequence[Operand], search: Search, listing: bool = False, is_free: bool = False
) -> Problem:
    problem = Problem(model, is_free)
    problem.constrain(predicates)
    engine = problem.engine
    if listing and model.hidden:
        engine.completes_once = True
        problem.put_first(())
    engine.learning, engine.seed = search.learning, search.seed % 2**64
    # Without learning there is no activity to follow, and a listing has to walk the whole tree anyway.
    default = "activity" if search.learning and not listing else "min-domain"
    engine.variable_order = VARIABLE_ORDERS.index(search.var_order or default)
    engine.value_order = 1 + VALUE_ORDERS.index(search.value_order) if search.value_order else 0
    return problem


class LcgBackend(Backend):
    whole = tuple(Problem.required)

    def __init__(self, task: Task, report: Report) -> None:
        super().__init__(task, report)
        options = task.options
        search = options.search
        # Nobody has asked for an order, so the solver may follow the model's guide and its own activities.
        is_free = search == Search(seed=search.seed) and not (options.listing or options.breaks_during_search)
        self._problem = problem = prepared(task.model, task.predicates, search, options.listing, is_free)
        if is_free:
            follow_guide(problem)
            if task.model.cost:
                lean_to_low_cost(problem, task.model.cost)
        self._checker = None
        if checks_explanations():
            from gsymex.backends.lcg.checking import Checker

            self._checker = Checker(problem.builder)
        rounds = None
        if task.group and task.group.structure and options.breaks_during_search:
            from gsymex.backends.lcg.methods.setting import Setting
            from gsymex.backends.lcg.methods.table import METHODS

            setting = Setting(problem, task.group, options.search, options.listing)
            rounds = METHODS[options.breaking.method](setting)
            for note in setting.notes:
                report(Remark(note))
        self._rounds = rounds or repeat(_FAILURES_AT_A_TIME)
        self._round_end = 0
        if problem.cost and not options.listing:
            problem.engine.minimise_view(problem.cost)
        # A race takes a search that has given no counts for one that fails often, and the first may be long in coming.
        report(Statistics({"failures": 0}))

    def solve(self, target: int | None, is_due: Callable[[], bool] | None) -> Verdict:
        problem, engine = self._problem, self._problem.engine
        while True:
            if engine.failures >= self._round_end:
                self._round_end = engine.failures + next(self._rounds)
            most_solutions = _SOLUTIONS_AT_A_TIME if self.options.listing else 1
            found = engine.search(self._round_end - engine.failures, most_solutions, _WORK_AT_A_TIME)
            if self._checker:
                self._checker.check()
            counts = {"failures": engine.failures, "decisions": engine.decision_count}
            self.report(Statistics({**counts, "propagations": engine.propagations}))
            if found:
                self.report(Solutions(list(map(problem.declared_values, found))))
            if engine.is_finished:
                return Verdict.EXHAUSTED
            if found or (is_due and is_due()):
                return Verdict.OPEN

    def require(self, terms: Sequence[Operand]) -> None:
        self._problem.engine.restart()
        self._problem.constrain(terms)

    def cap_cost(self, most: int) -> None:
        self._problem.engine.cap_cost(most)

    def hint(self, values: Sequence[int]) -> None:
        problem, variables = self._problem, self.model.variables
        if problem.is_free:
            problem.engine.hint([problem.views[var] for var in variables], [values[var.index] for var in variables])

    def exclude_reported(self) -> None:
        """The search never comes back to a solution."""
