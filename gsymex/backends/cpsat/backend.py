"""CP-SAT as a back end. It cannot be told anything while it runs, so each call starts it afresh."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from gsymex.backends.base import Backend, Floor, GaveUp, Report, Solutions, Statistics, Task, Verdict
from gsymex.backends.cpsat.proto import field, numbers, too_wide
from gsymex.backends.cpsat.translation import Translation
from gsymex.errors import SolverError
from gsymex.model.domain import Domain
from gsymex.model.expr import Const, Var
from gsymex.model.terms import Operand

# Starting again loses all that was learnt, so a better bound must wait this long, and twice as long each time.
_FIRST_PATIENCE = 2.5
_POLL_SECONDS = 0.02
# The first turns with the model's search annotations and without them, in CP-SAT's units of work.
_TURNS = (0.15, 10)
# With a share of the time, a long presolve does not pay. The others search without a relaxation, and break symmetry.
_IN_COMPANY = "max_presolve_iterations:1 cp_model_probing_level:1 symmetry_level:0"
# CP-SAT lists the hidden variables' values too. After this many such repeats it is told to leave out what it has found.
_MOST_REPEATS = 200
# Its bounds come as floats.
_EXACT_FLOATS = 2**50
# A choice that CP-SAT lacks gets its nearest, or else the first variable and the least value.
_VARIABLE_CHOICES = {
    "first_fail": "CHOOSE_MIN_DOMAIN_SIZE",
    "most_constrained": "CHOOSE_MIN_DOMAIN_SIZE",
    "dom_w_deg": "CHOOSE_MIN_DOMAIN_SIZE",
    "anti_first_fail": "CHOOSE_MAX_DOMAIN_SIZE",
    "smallest": "CHOOSE_LOWEST_MIN",
    "largest": "CHOOSE_HIGHEST_MAX",
}
_VALUE_CHOICES = {
    "indomain_max": "SELECT_MAX_VALUE",
    "indomain_split": "SELECT_LOWER_HALF",
    "indomain_reverse_split": "SELECT_UPPER_HALF",
    "outdomain_min": "SELECT_MAX_VALUE",
}


def _or_tools() -> Any:
    """The compiled module alone: the usual one takes as long again to import pandas."""
    try:
        from ortools.sat.python import cp_model_helper
    except ImportError as error:
        hint = "run 'pip install ortools'; it cannot share a process with highspy"
        raise SolverError(f"the solver cpsat cannot be loaded: {error}", hint=hint) from None
    return cp_model_helper


class CpSatBackend(Backend):
    """Runs CP-SAT on the translated model, and reports its solutions and bounds."""

    def __init__(self, task: Task, report: Report) -> None:
        super().__init__(task, report)
        self._translation = translation = Translation(task.model.constrained(task.predicates), task.options.listing)
        self._strategies = [] if task.options.listing else list(strategies(translation))
        self._readings = [translation.variables.reading(var) for var in task.model.variables]
        self._hint = {} if task.options.listing else warm_start(translation)
        self._cost = None if task.options.listing else translation.cost
        self._cap: int | None = None
        self._patience = _FIRST_PATIENCE
        # Several workers share the kinds of search among themselves, and in company lcg follows the annotations.
        self._takes_turns = bool(self._strategies) and task.options.jobs == 1 and not task.options.has_company
        self._starts = 0
        self._is_stopped = False
        self._best: list[int] | None = None
        # While listing: the shown values of all that was reported, what is not yet excluded, and the repeats since.
        self._seen: set[tuple[int, ...]] = set()
        self._fresh: list[list[int]] = []
        self._repeats = 0
        self._native = _or_tools()

    @property
    def _repeats_itself(self) -> bool:
        return self._repeats > _MOST_REPEATS

    def solve(self, target: int | None, is_due: Callable[[], bool] | None) -> Verdict:
        if self._best:
            self._hint = self._translation.variables.spelling(self.model.variables, self._best)
        model, solver = self._loaded(), self._native.SolveWrapper()
        solver.set_parameters(self._parameters())
        backend = self

        class Listener(self._native.SolutionCallback):  # type: ignore[misc, name-defined]
            def OnSolutionCallback(self) -> None:
                backend._take(list(self.Response().solution))
                if backend._repeats_itself:
                    self.StopSearch()

        solver.add_solution_callback(listener := Listener())
        if self._cost:
            solver.add_best_bound_callback(self._take_floor)
        has_ended, self._is_stopped = threading.Event(), False
        if is_due:
            threading.Thread(target=self._stop_when_due, args=(solver, is_due, has_ended), daemon=True).start()
        response = solver.solve(model)
        has_ended.set()
        solver.clear_solution_callback(listener)
        self.report(Statistics({"failures": response.num_conflicts, "decisions": response.num_branches}))
        may_be_stopped = self._is_stopped or self._repeats_itself or self._takes_turns
        return self._verdict(response, may_be_stopped)

    def _verdict(self, response: Any, may_be_stopped: bool) -> Verdict:
        status = response.status.name
        if status == "MODEL_INVALID":
            raise self._refusal(response.solution_info)
        if status == "OPTIMAL" and not self.options.listing and not self._cost:
            return Verdict.OPEN
        if status == "INFEASIBLE" or (status == "OPTIMAL" and not self._repeats_itself):
            return Verdict.EXHAUSTED
        if not may_be_stopped:
            raise GaveUp("the solver cpsat stopped at a limit of its own, such as memory")
        return Verdict.OPEN

    def _loaded(self) -> Any:
        pieces = [self._translation.proto.text(), *self._strategies]
        if self._cost:
            lo, hi = self._translation.proto.bounds(self._cost)
            # A solution as good as the best is let through: the hint can then be completed, and searched around.
            most = hi if self._cap is None else max(lo, min(hi, self._cap + bool(self._hint)))
            ends = Domain.range(lo, most).preimage(1, self._cost.constant)
            pieces.append(f"objective{{{self._cost.terms} domain:{numbers([ends.lo, ends.hi])}}}")
        if self._hint:
            pieces.append(f"solution_hint{{vars:{list(self._hint)} values:{numbers(self._hint.values())}}}")
        model = self._native.CpModelProto()
        if not model.parse_text_format("\n".join(pieces)):
            raise SolverError("this version of OR-Tools cannot read the model", hint="install ortools 9.15")
        return model

    @staticmethod
    def _refusal(reason: str) -> Exception:
        if any(word in reason.lower() for word in ("overflow", "kint64", "too large")):
            return too_wide()
        return SolverError(f"the solver cpsat refuses the model: {reason[:200]}")

    def _parameters(self) -> Any:
        options = self.options
        settings = [
            f"num_workers:{1 if options.listing else options.jobs} random_seed:{1 + options.seed % 2**30}",
            "catch_sigint_signal:false absolute_gap_limit:0",
            "enumerate_all_solutions:true" if options.listing else "",
            _IN_COMPANY + (" linearization_level:2" if self._cost else "") if options.has_company else "",
        ]
        if self._takes_turns:
            turn, is_free = divmod(self._starts, 2)
            settings.append("" if is_free else "search_branching:PORTFOLIO_SEARCH")
            settings.append(f"max_deterministic_time:{_TURNS[is_free] * 4**turn}")
        self._starts += 1
        parameters = self._native.SatParameters()
        if not parameters.parse_text_format(" ".join(settings)):
            raise SolverError("this version of OR-Tools cannot read the parameters", hint="install ortools 9.15")
        return parameters

    def _take(self, solution: Sequence[int]) -> None:
        def value_of(weights: dict[int, int], constant: int) -> int:
            return sum([weight * solution[variable] for variable, weight in weights.items()], constant)

        if self._cost:
            cost = value_of(*self._cost)
            if self._cap is not None and cost > self._cap:
                return
            self._cap = cost - 1
        values = [0] * len(self.model.definitions)
        for var, reading in zip(self.model.variables, self._readings):
            values[var.index] = value_of(*reading)
        values = self.model.completed(values)
        self._best = values if self._cost else None
        if self.options.listing:
            shown = tuple([values[var.index] for var in self.model.shown])
            if shown in self._seen:
                self._repeats += 1
                return
            self._seen.add(shown)
            self._fresh.append(values)
        self.report(Solutions([values]))

    def _take_floor(self, bound: float) -> None:
        if self._cost and abs(bound) < _EXACT_FLOATS:
            self.report(Floor(math.ceil(bound - 0.25) + self._cost.constant))

    def _stop_when_due(self, solver: Any, is_due: Callable[[], bool], has_ended: threading.Event) -> None:
        # The process may be paused for long, so only its own time counts.
        start = time.process_time()
        while not has_ended.wait(_POLL_SECONDS):
            if time.process_time() - start > self._patience * self.options.jobs and is_due():
                self._patience *= 2
                self._is_stopped = True
                solver.stop_search()
                return

    def require(self, terms: Sequence[Operand]) -> None:
        self._translation.constrain(terms)

    def cap_cost(self, most: int) -> None:
        self._cap = most

    def exclude_reported(self) -> None:
        while self._fresh:
            self._translation.exclude(self._fresh.pop())
        self._repeats = 0

    def hint(self, values: Sequence[int]) -> None:
        """Another search's solution can tie CP-SAT to a poor region, so it is taken only at every other start."""
        if self._starts % 2:
            self._best = list(values)
        else:
            self._best, self._hint = None, {} if self._starts else self._hint


def strategies(translation: Translation) -> Iterator[str]:
    for terms, variable_choice, value_choice in translation.model.written.guide.branchings:
        exprs = dict.fromkeys(translation.normaliser.partial(term)[0] for term in terms)
        if forms := [translation.affine(expr) for expr in exprs if not isinstance(expr, Const)]:
            yield (
                f"search_strategy{{{field('exprs', (form for form in forms if form.weights))} "
                f"variable_selection_strategy:{_VARIABLE_CHOICES.get(variable_choice, 'CHOOSE_FIRST')} "
                f"domain_reduction_strategy:{_VALUE_CHOICES.get(value_choice, 'SELECT_MIN_VALUE')}}}"
            )


def warm_start(translation: Translation) -> dict[int, int]:
    """CP-SAT's variables with the values to try first."""
    model = translation.model
    values = [0] * len(model.definitions)
    given = []
    for term, value in model.written.guide.warm_start:
        var = translation.normaliser.partial(term)[0]
        if isinstance(var, Var) and value in var.domain:
            values[var.index] = value
            given.append(var)
    return translation.variables.spelling(given, values)
