"""The outcome of a search, and the gate through which every solution passes to get into it."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Literal, TypeAlias

from gsymex.backends.base import Event, Incumbent, Remark, Solutions, Statistics
from gsymex.model.evaluator import checked_objectives
from gsymex.model.written import Solution, Written
from gsymex.notes import LOG, PROGRESS, Notes
from gsymex.numerals import counted, decimal
from gsymex.picklable import Picklable, versioned_reduce

_SOLUTIONS_BEFORE_GATHERING = 20
_BULK_VALUES = 15_000
_LONGEST_SOLUTION = 70

Status: TypeAlias = Literal["SAT", "UNSAT", "OPTIMAL", "UNKNOWN"]
OnSolution: TypeAlias = Callable[[Solution, int | None], object]


def brief_solution(solution: Solution) -> str:
    shown = islice(solution.items(), _LONGEST_SOLUTION)
    text = ", ".join(f"{name} = {value}" for name, value in shown)
    return text if len(text) <= _LONGEST_SOLUTION else text[:_LONGEST_SOLUTION].rpartition(" ")[0] + " ..."


def ignore(solution: Solution, objective: int | None) -> None:
    """An OnSolution for which solutions are not even put into shape."""


@dataclass(frozen=True, eq=False, repr=False)
class Result(Picklable):
    """The outcome of `solve` or `decode`: a status, the best solution, and statistics.

    Like any object it is true, also when there is no solution. Look at `status`.
    """

    status: Status
    # The best solution found, checked against the model as it was written.
    solution: Solution | None = None
    objective: int | None = None
    # False if a limit or an interrupt came before the final answer.
    complete: bool = True
    # These two are set when all solutions are asked for. The list stays empty if a callback takes them.
    solution_count: int | None = None
    solutions: list[Solution] = field(default_factory=list)
    # Seconds by stage; with the solver lcg, also failures, decisions and propagations.
    stats: dict[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def __eq__(self, other: object) -> bool:
        return vars(self) == vars(other) if type(other) is type(self) else NotImplemented

    def __repr__(self) -> str:
        parts: list[str] = [self.status]
        parts += [] if self.objective is None else [f"objective {decimal(self.objective)}"]
        parts += [] if self.solution_count is None else [counted(self.solution_count, "solution")]
        parts += [] if self.complete else ["cut short"]
        shown = f": {brief_solution(self.solution)}" if self.solution and self.solution_count is None else ""
        return f"<Result {', '.join(parts)}{shown}>"

    def _repr_html_(self) -> str:
        from gsymex.formats.html.solution import solution_view

        return str(solution_view(summary(self), self.solution))


def summary(result: Result) -> str:
    parts: list[str] = [result.status]
    if result.objective is not None:
        parts.append(f"objective {result.objective}")
    if result.solution_count is not None:
        parts.append(counted(result.solution_count, "solution") + ("" if result.complete else " so far"))
    return ", ".join(parts)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a search. `result` holds the Result, the Count, the Group or the obstacles so far."""

    __reduce__ = versioned_reduce

    def __init__(self, result: Any = None) -> None:
        super().__init__()
        self.result = result

    def __repr__(self) -> str:
        return f"Interrupted({self.result!r})"


class Progress:
    """Checks the solutions of a search as they come, and keeps the best."""

    def __init__(self, written: Written, listing: bool = False, on_solution: OnSolution | None = None) -> None:
        self._written = written
        self._listing = listing
        self._on_solution = on_solution
        self._best: tuple[Sequence[int], int | None] | None = None
        self.count = self._last_batch = 0
        self._solutions: list[Solution] = []
        self.stats: dict[str, float] = {}
        self.notes = Notes()

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        start = time.perf_counter()
        try:
            yield
        finally:
            self.stats[name] = self.stats.get(name, 0.0) + time.perf_counter() - start

    @property
    def best_objective(self) -> int | None:
        return self._best[1] if self._best else None

    def hear(self, events: Iterable[Event]) -> None:
        """Take in what a search reports, also if an error cuts that short."""
        assignments: list[Sequence[int]] = []
        try:
            for event in events:
                if isinstance(event, Solutions):
                    assignments += event.assignments
                elif isinstance(event, Incumbent):
                    assignments.append(event.values)
                elif isinstance(event, Remark):
                    self.notes.inform(event.text)
                elif isinstance(event, Statistics):
                    self.stats.update(event.amounts)
        finally:
            self._last_batch = len(assignments)
            if assignments:
                self.accept(assignments)

    def is_trickling(self) -> bool:
        """Whether solutions keep coming in small batches. They are far cheaper to check in bulk."""
        return (
            self.count > _SOLUTIONS_BEFORE_GATHERING
            and 0 < self._last_batch * len(self._written.domains) < _BULK_VALUES
        )

    def show(self, amounts: Mapping[str, float]) -> None:
        if "failures" in amounts:
            best = "" if self.best_objective is None else f", objective {self.best_objective}"
            LOG.tell(PROGRESS, f"{amounts['failures']:,} failures, {counted(self.count, 'solution')}{best}")

    def accept(self, assignments: Sequence[Sequence[int]]) -> None:
        written = self._written
        sign = -1 if written.objective and written.objective.maximize else 1
        with self.stage("check"):
            objectives = checked_objectives(written, assignments)
        for values, objective in zip(assignments, objectives):
            is_better = self._best is None or sign * (objective or 0) < sign * (self._best[1] or 0)
            if is_better:
                self._best = values, objective
            self.count += 1
            if self._on_solution is ignore:
                continue
            if self._on_solution and (is_better or self._listing):
                self._on_solution(written.solution(values), objective)
            elif self._listing:
                self._solutions.append(written.solution(values))

    def result(self, complete: bool) -> Result:
        values, objective = self._best or (None, None)
        status: Status = "UNSAT" if complete else "UNKNOWN"
        if values is not None:
            status = "OPTIMAL" if complete and objective is not None else "SAT"
        stats = self.stats.copy()
        if "solve" in stats:
            stats["solve"] = max(0.0, stats["solve"] - stats.get("encode", 0.0))
        return Result(
            status,
            None if values is None else self._written.solution(values),
            objective,
            complete,
            self.count if self._listing else None,
            self._solutions,
            {name: round(amount, 4) for name, amount in stats.items()},
            tuple(self.notes),
        )
