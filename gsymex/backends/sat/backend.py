"""SAT and pseudo-Boolean solvers as back ends: PySAT's, Exact, and outside programs."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from gsymex.backends.base import Backend, Remark, Report, Solutions, Task, Verdict
from gsymex.backends.options import Options
from gsymex.backends.sat.encoding.encoder import Encoder
from gsymex.backends.sat.encoding.formula import FALSE, TRUE, Formula
from gsymex.backends.sat.encoding.variable_map import decode
from gsymex.backends.sat.solvers.base import Paused, Solver
from gsymex.backends.sat.solvers.pysat_solver import PysatSolver
from gsymex.errors import SolverError
from gsymex.model.terms import Operand


class SatBackend(Backend):
    """Encodes the model as a formula, and hands that to a SAT or pseudo-Boolean solver."""

    def __init__(self, task: Task, report: Report) -> None:
        super().__init__(task, report)
        options = task.options
        takes_linear = options.to == "opb" or (options.solver == "exact" and options.to is None)
        model = task.model.constrained(task.predicates) if task.predicates else task.model
        self._encoder = Encoder(model, takes_linear, options.encodings, options.deadline)
        self._variable_map = self._encoder.variable_map()
        self._solver = _started(self._encoder.formula, options, not model.written.is_cnf_or_opb)
        if options.solver in ("lingeling", "lgl"):
            report(Remark("Lingeling is licensed for non-commercial use only"))
        objective = self._encoder.formula.objective
        self.optimises = bool(objective and objective.terms and not options.listing)
        self._last: list[int] | None = None
        self._is_excluded = False

    def solve(self, target: int | None, is_due: Callable[[], bool] | None) -> Verdict:
        if self.optimises and (assignments := self._solver.minimise()) is not None:
            for assignment in assignments:
                self._report(assignment)
            return Verdict.EXHAUSTED
        bound = TRUE if target is None else self._encoder.cost_at_most(target)
        self._solver.is_due = is_due
        try:
            found = None if bound == FALSE else self._solver.solve([] if bound == TRUE else [bound])
        except Paused:
            return Verdict.OPEN
        if found is None:
            return Verdict.EXHAUSTED
        self._report(found)
        return Verdict.OPEN

    def _report(self, assignment: set[int]) -> None:
        values = decode(self._variable_map, assignment)
        if self._is_excluded and values == self._last:
            raise SolverError("the solver repeats a solution that was excluded")
        self._last, self._is_excluded = values, False
        self.report(Solutions([values]))

    def require(self, terms: Sequence[Operand]) -> None:
        self._encoder.constrain(terms)

    def cap_cost(self, most: int) -> None:
        self._encoder.formula.add_clause([self._encoder.cost_at_most(most)])

    def exclude_reported(self) -> None:
        if self._last is not None and not self._is_excluded:
            self._encoder.exclude(self._last)
            self._is_excluded = True

    def hint(self, values: Sequence[int]) -> None:
        self._solver.prefer(self._encoder.spelling(values))


def _started(formula: Formula, options: Options, is_encoded: bool) -> Solver:
    if options.command:
        from gsymex.backends.sat.solvers.command import CommandSolver

        return CommandSolver(formula, options.command, options.deadline)
    if options.solver == "exact":
        from gsymex.backends.sat.solvers.exact_solver import ExactSolver

        return ExactSolver(formula, options.seed)
    return PysatSolver(formula, options.solver, options.seed, is_encoded)
