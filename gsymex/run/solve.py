"""The whole path from a model to a result: detect, break, encode, search and check."""

from __future__ import annotations

import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import islice
from typing import NamedTuple

from gsymex.backends.lcg.options import DYNAMIC_METHODS, Search
from gsymex.backends.sat.encoding.encoder import Encoder, Encodings
from gsymex.backends.sat.solvers.base import GaveUp
from gsymex.backends.sat.solvers.choice import SolverChoice
from gsymex.breaking.methods import Breaking, predicates
from gsymex.deadline import Deadline, OutOfTime
from gsymex.events import Event, Remark, Solutions, Statistics
from gsymex.model.model import Model
from gsymex.model.terms import Operand, Term
from gsymex.processes import isolated
from gsymex.run.loops import every_solution, improving_solutions
from gsymex.run.result import Interrupted, Progress, Result
from gsymex.run.rounds import after_fixing
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.detection.detect import Detection, detect


class Plan(NamedTuple):
    """How a model is prepared for a solver."""

    detection: Detection
    breaking: Breaking
    encodings: Encodings

    def check(self, more_methods: Sequence[str] = ()) -> None:
        self.detection.check()
        self.breaking.check(more_methods)
        self.encodings.check()


def detect_and_break(
    model: Model, plan: Plan, progress: Progress, deadline: Deadline, keeps_classes: bool
) -> tuple[Detected | None, list[Term]]:
    """The group unless the method is none, and the predicates unless the method works during search."""
    if plan.breaking.method == "none":
        return None, []
    with progress.stage("detect"):
        group = detect(model, plan.detection.within(deadline), progress.notes)
    if plan.breaking.method in DYNAMIC_METHODS:
        return group, []
    with progress.stage("break"):
        fixed: list[Term] = []
        rest = group
        if plan.breaking.method == "auto" and not keeps_classes:
            fixed, rest = after_fixing(group, plan.detection.within(deadline), progress.notes)
        return group, fixed + predicates(rest, plan.breaking, progress.notes)


def search_events(
    model: Model,
    group: Detected | None,
    added: Sequence[Operand],
    plan: Plan,
    solver: SolverChoice | Search,
    listing: bool,
    deadline: Deadline,
) -> Iterator[Event]:
    """One search in this process, to its end."""
    if isinstance(solver, Search):
        from gsymex.backends.lcg.run import lcg_events

        dynamic = (plan.breaking.method, group) if group and plan.breaking.method in DYNAMIC_METHODS else None
        yield from lcg_events(model, added, dynamic, solver, listing)
        return
    start = time.perf_counter()
    encoder = Encoder(model.constrained(added), solver.takes_linear, plan.encodings, deadline)
    yield Statistics({"encode": time.perf_counter() - start})
    running = solver.start(encoder.formula, deadline)
    if model.cost and not listing:
        found = improving_solutions(encoder, running)
    else:
        found = islice(every_solution(encoder, running), None if listing else 1)
    yield from (Solutions([values]) for values in found)


def solve(
    model: Model, plan: Plan, solver: SolverChoice | Search, listing: bool, progress: Progress, deadline: Deadline
) -> Result:
    def batches() -> Generator[list[Event], None, None]:
        group, added = detect_and_break(model, plan, progress, deadline, listing)

        def events() -> Iterator[Event]:
            return search_events(model, group, added, plan, solver, listing, deadline)

        with progress.stage("solve"):
            if isinstance(solver, Search) or solver.is_embedded:
                yield from isolated(events, deadline)
            else:
                yield from ([event] for event in events())

    return follow(batches, progress, deadline)


def follow(
    batches: Callable[[], Generator[Iterable[Event], None, None]], progress: Progress, deadline: Deadline
) -> Result:
    """Take in a search's events until it ends, a limit comes, or the user interrupts. Leaving stops the search."""
    try:
        deadline.check()
        with closing(batches()) as running:
            for batch in running:
                assignments = []
                for event in batch:
                    if isinstance(event, Solutions):
                        assignments += event.assignments
                    elif isinstance(event, Remark):
                        progress.notes.inform(event.text)
                    else:
                        progress.update(event.amounts)
                if assignments:
                    progress.accept(assignments)
    except GaveUp as reason:
        progress.notes.warn(str(reason))
        return progress.result(complete=False)
    except OutOfTime:
        return progress.result(complete=False)
    except KeyboardInterrupt:
        raise Interrupted(progress.result(complete=False)) from None
    return progress.result(complete=True)
