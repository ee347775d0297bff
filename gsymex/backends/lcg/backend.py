"""The solver lcg as a back end, with the author's search annotations, and breaking before or during the search."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import repeat

from gsymex.backends.base import Backend, Remark, Report, Solutions, Statistics, Task, Verdict
from gsymex.backends.lcg.builder import negated
from gsymex.backends.lcg.native_globals import COUNTS
from gsymex.backends.lcg.options import VALUE_ORDERS, VARIABLE_ORDERS, Search, checks_explanations
from gsymex.backends.lcg.problem import Problem
from gsymex.model import expr as x
from gsymex.model.linear import Linear
from gsymex.model.model import Model
from gsymex.model.terms import Operand

# The solver comes back to Python this often, to pass on solutions and statistics.
_FAILURES_AT_A_TIME = 2000
_SOLUTIONS_AT_A_TIME = 500
# In literals propagated and terms read: some hundredths of a second.
_WORK_AT_A_TIME = 500_000
# The compiled solver numbers the choices by their places here.
VARIABLE_CHOICES = (
    "input_order",
    "first_fail",
    "anti_first_fail",
    "smallest",
    "largest",
    "smallest_largest",
    "largest_smallest",
    "occurrence",
    "most_constrained",
    "max_regret",
    "dom_w_deg",
    "random_order",
)
VALUE_CHOICES = (
    "indomain_min",
    "indomain_split",
    "indomain_interval",
    "indomain_median",
    "indomain_middle",
    "indomain_random",
    "indomain_split_random",
    "outdomain_min",
    "outdomain_median",
    "outdomain_random",
)
# Each is another choice on the negated variable.
MIRRORED = {
    "indomain_max": "indomain_min",
    "indomain_reverse_split": "indomain_split",
    "outdomain_max": "outdomain_min",
}
_BY_DEGREE = ("occurrence", "most_constrained", "dom_w_deg")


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
    """Runs lcg in slices of work, and reports the solutions and counters after each."""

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
            from gsymex.backends.lcg.checking import ExplanationChecker

            self._checker = ExplanationChecker(problem.builder)
        rounds = None
        if task.group and task.group.structure and options.breaks_during_search:
            from gsymex.backends.lcg.methods import Setting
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


def follow_guide(problem: Problem) -> None:
    """No answer depends on advice, so an unknown choice falls back on a usual one."""
    guide, engine = problem.model.written.guide, problem.engine
    needs_degrees = any(branching.variable_choice in _BY_DEGREE for branching in guide.branchings)
    degrees = Counter(arg for expr in problem.model.expressions for arg in expr.args) if needs_degrees else Counter()
    for terms, variable_choice, value_choice in guide.branchings:
        exprs = [expr for expr in map(problem.expression, terms) if not isinstance(expr, x.Const)]
        plain = MIRRORED.get(value_choice, value_choice)
        engine.add_stage(
            list(map(problem.view, exprs)),
            [degrees[expr] for expr in exprs],
            VARIABLE_CHOICES.index(variable_choice if variable_choice in VARIABLE_CHOICES else "dom_w_deg"),
            VALUE_CHOICES.index(plain if plain in VALUE_CHOICES else "indomain_min"),
            value_choice in MIRRORED,
        )
    start = [(problem.expression(term), value) for term, value in guide.warm_start]
    if usable := {problem.view(expr): value for expr, value in start if expr.lo <= value <= expr.hi}:
        engine.hint(list(usable), list(usable.values()))


def lean_to_low_cost(problem: Problem, cost: x.Expr) -> None:
    for expr, weight in Linear([(cost, 1)]).weights.items():
        if expr.is_boolean:
            problem.engine.lean_to(problem.literal(expr) ^ (weight > 0))
        elif type(expr) not in COUNTS:
            problem.engine.lean_down(problem.view(expr) if weight > 0 else negated(problem.view(expr)))
