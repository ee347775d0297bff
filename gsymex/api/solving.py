"""`solve`: turns its keywords into Options, and hands the model to the portfolio."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from gsymex.api.loading import ModelOrPath, as_model, with_group
from gsymex.backends.lcg.options import Search
from gsymex.backends.options import Encodings, Options
from gsymex.backends.result import OnSolution, Progress, Result
from gsymex.backends.solver_choice import with_solver
from gsymex.breaking.options import Breaking
from gsymex.budgets import Deadline, check_seconds
from gsymex.detection.options import DEFAULT_LIMIT, Detection
from gsymex.errors import InputError
from gsymex.formats.files import Path
from gsymex.portfolio import solve as portfolio
from gsymex.portfolio.workers import check_jobs

if TYPE_CHECKING:
    from gsymex.usergroups.verify_group import GroupChoice


def solve(
    model: ModelOrPath,
    *,
    group: GroupChoice | None = None,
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
    meaning: bool = True,
    detect_limit: float | None = DEFAULT_LIMIT,
    proof: Path | None = None,
) -> Result:
    """Detect, break and solve. Every solution is checked against the model as it was written."""
    check_seconds("time limit", time_limit)
    check_jobs(jobs)
    deadline = Deadline(time_limit)
    model = as_model(model)
    model.written.refuse_unread("solve")
    options = Options(
        to=to,
        listing=all_solutions,
        seed=seed,
        jobs=jobs,
        scheduler=scheduler,
        deadline=deadline,
        detection=Detection(engine, detect_limit, meaning, skips_unused=breaking == "auto" and not all_solutions),
        breaking=Breaking(breaking, lex, lex_depth),
        encodings=Encodings(int_encoding, sum_encoding),
        search=Search(var_order, value_order, learning, nogoods, seed),
    )
    options.check()
    options = with_solver(options, solver, solver_command)
    if (jobs > 1 or scheduler is not None) and (all_solutions or options.command):
        hint = "'count --list' lists in parallel" if all_solutions else "use the program's own options"
        raise InputError("several jobs run only embedded solvers, for one solution or the best", hint=hint)
    model, chosen = with_group(model, group, options.detection.within(deadline))
    progress = Progress(model.written, all_solutions, on_solution)
    return portfolio.solve(model, replace(options, group=chosen), progress, proof)
