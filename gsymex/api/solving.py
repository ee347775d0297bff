"""Solving."""

from __future__ import annotations

from collections.abc import Sequence

from gsymex.backends.lcg.options import DYNAMIC_METHODS, SBDS_METHODS, Search
from gsymex.backends.sat.encoding.encoder import Encodings
from gsymex.backends.sat.solvers.choice import choose_solver
from gsymex.breaking.methods import Breaking
from gsymex.deadline import Deadline, check_seconds
from gsymex.errors import InputError
from gsymex.model.model import Model
from gsymex.run import solve as search
from gsymex.run.result import OnSolution, Progress, Result
from gsymex.run.workers import check_jobs
from gsymex.symmetry.detection.detect import DEFAULT_LIMIT, Detection


def solve(
    model: Model,
    *,
    solver: str | None = None,
    solver_command: str | Sequence[str] | None = None,
    to: str | None = None,
    all_solutions: bool = False,
    on_solution: OnSolution | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    var_order: str | None = None,
    value_order: str | None = None,
    learning: bool = True,
    nogoods: str | None = None,
    breaking: str = "auto",
    lex: str | None = None,
    lex_depth: int | None = None,
    int_encoding: str = "auto",
    sum_encoding: str = "auto",
    engine: str = "auto",
    detect_limit: float | None = DEFAULT_LIMIT,
) -> Result:
    """Detect, break and solve. Every solution is checked against the model as it was written."""
    check_seconds("time limit", time_limit)
    deadline = Deadline(time_limit)
    detection = Detection(engine, detect_limit)
    how = Breaking(breaking, lex, lex_depth)
    plan = search.Plan(detection, how, Encodings(int_encoding, sum_encoding))
    plan.check(DYNAMIC_METHODS)
    own = Search(var_order, value_order, learning, nogoods, seed)
    choice = _lcg_search(solver, solver_command, to, breaking, own) or choose_solver(solver, solver_command, to, seed)
    progress = Progress(model.written, all_solutions, on_solution)
    check_jobs(jobs)
    if jobs > 1 or scheduler is not None:
        from gsymex.run.portfolio import solve_by_portfolio

        if all_solutions or solver_command is not None:
            hint = "'count --list' lists in parallel" if all_solutions else "use the program's own options"
            raise InputError("several jobs run only embedded solvers, for one solution or the best", hint=hint)
        member = choice if isinstance(choice, Search) else solver
        return solve_by_portfolio(model, plan, member, seed, jobs, scheduler, progress, deadline)
    return search.solve(model, plan, choice, all_solutions, progress, deadline)


def _lcg_search(solver: str | None, command: object, to: str | None, breaking: str, own: Search) -> Search | None:
    """The options of the solver lcg, if they or the method ask for it."""
    own.check()
    if solver != "lcg" and breaking not in DYNAMIC_METHODS and own == Search(seed=own.seed):
        return None
    if solver not in (None, "lcg") or command is not None or to is not None:
        subject = f"'{breaking}' needs" if breaking in DYNAMIC_METHODS else "these options need"
        raise InputError(f"{subject} the solver lcg alone", hint="drop --solver, --solver-command and --to")
    if own.nogoods and breaking not in SBDS_METHODS:
        raise InputError(f"'{breaking}' has no nogood filter", hint=f"use --nogoods with {', '.join(SBDS_METHODS)}")
    return own
