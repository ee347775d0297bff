"""The whole path from a model to a result: detect, break, search and check."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gsymex.backends.base import GaveUp, Task
from gsymex.backends.options import Options
from gsymex.backends.result import Interrupted, Progress, Result
from gsymex.backends.search import search
from gsymex.breaking.options import Breaking
from gsymex.budgets import OutOfTime
from gsymex.formats.files import Path
from gsymex.model.model import Model
from gsymex.model.terms import Term
from gsymex.portfolio.messages import BreakingSetup
from gsymex.portfolio.race import Race
from gsymex.processes import check_fork

if TYPE_CHECKING:
    from gsymex.symmetry.detected import Detected


def solve(model: Model, options: Options, progress: Progress, proof: Path | None = None) -> Result:
    """Runs until the answer is final, a limit comes, or the user interrupts."""
    check_fork("solving")
    try:
        options.deadline.check()
        if proof is None:
            _run(model if options.listing else model.unprojected(), options, progress)
        else:
            from gsymex.proofs.proving import refute

            refute(model, options, progress, proof)
    except GaveUp as reason:
        progress.notes.warn(str(reason))
        return progress.result(complete=False)
    except OutOfTime:
        return progress.result(complete=False)
    except KeyboardInterrupt:
        raise Interrupted(progress.result(complete=False)) from None
    return progress.result(complete=True)


def _run(model: Model, options: Options, progress: Progress) -> None:
    if options.scheduler is not None:
        from gsymex.portfolio.cluster import solve_on_a_cluster

        solve_on_a_cluster(model, options, progress)
        return
    # Only plain `auto` leaves it open whether the answer keeps to the breaking.
    is_open = options.breaking == Breaking() and not (options.listing or options.command)
    group: Detected | None = None
    predicates: list[Term] = []
    if is_open:
        progress.stats.update({"detect": 0.0, "break": 0.0})
    elif options.breaking.method != "none":
        from gsymex.portfolio.preparation import detect_and_break

        group, predicates = detect_and_break(model, options, progress)
    with progress.stage("solve"):
        if options.command:
            search(Task(model, options, predicates), lambda event: progress.hear([event]))
        else:
            listed = group.points.model.written.listed if group else frozenset()
            imposed = BreakingSetup(predicates, group.generators, group, listed) if group else None
            Race(model, options, progress, imposed).run()
