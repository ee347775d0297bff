"""The whole path from a model to a result: detect, break, search and check."""

from __future__ import annotations

import time
from contextlib import closing
from dataclasses import replace

from gsymex.backends.base import GaveUp, Task
from gsymex.backends.options import Options
from gsymex.deadline import Deadline, OutOfTime
from gsymex.model.model import Model
from gsymex.processes import Child, check_fork, ready
from gsymex.run.preparation import detect_and_break
from gsymex.run.result import Interrupted, Progress, Result
from gsymex.run.search import search

_SOLUTIONS_BEFORE_GATHERING = 20
_GATHERED_VALUES = 15_000
_GATHERING_SECONDS = 0.05


def solve(model: Model, options: Options, progress: Progress) -> Result:
    """Runs until the answer is final, a limit comes, or the user interrupts."""
    check_fork("solving")
    try:
        options.deadline.check()
        _run(model if options.listing else model.unprojected(), options, progress)
    except GaveUp as reason:
        progress.notes.warn(str(reason))
        return progress.result(complete=False)
    except OutOfTime:
        return progress.result(complete=False)
    except KeyboardInterrupt:
        raise Interrupted(progress.result(complete=False)) from None
    return progress.result(complete=True)


def _run(model: Model, options: Options, progress: Progress) -> None:
    if options.jobs > 1 or options.scheduler is not None:
        from gsymex.run.portfolio import solve_by_portfolio

        solve_by_portfolio(model, options, progress)
        return
    if options.solver == "auto":
        options = replace(options, solver="cadical")
    group, predicates = detect_and_break(model, options, progress)
    task = Task(model, options, predicates, group)
    with progress.stage("solve"):
        if options.command:
            search(task, lambda event: progress.hear([event]))
        else:
            _follow(task, options.deadline, progress)


def _follow(task: Task, deadline: Deadline, progress: Progress) -> None:
    """A solver inside this process could not be interrupted, so it gets one of its own."""
    with closing(Child(lambda line: search(task, line.send))) as child:
        while not child.is_done:
            deadline.check()
            before = progress.count
            if ready([child], deadline.remaining()):
                progress.hear(child.receive())
            # Solutions are far cheaper to check in bulk, so a quick stream is given a moment to gather.
            values = len(task.model.definitions) * (progress.count - before)
            if before > _SOLUTIONS_BEFORE_GATHERING and 0 < values < _GATHERED_VALUES and not child.is_done:
                time.sleep(_GATHERING_SECONDS)
