"""What the processes of a race do: a search, or detection."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from gsymex.backends.base import Task
from gsymex.backends.events import Incumbent
from gsymex.backends.options import Options
from gsymex.model.model import Model
from gsymex.model.terms import Operand
from gsymex.processes import Line
from gsymex.records import NamedTuple, replace
from gsymex.run.board import Board
from gsymex.run.choice import backend_for
from gsymex.run.findings import Broken
from gsymex.run.plan import Entry
from gsymex.run.search import search


def import_detection() -> None:
    """Before the fork, so that a program that solves often pays once."""
    import gsymex.run.detector  # noqa: F401


def detection_work(model: Model, options: Options) -> Callable[[Line], None]:
    def work(line: Line) -> None:
        from gsymex.run.detector import send_findings

        send_findings(model, options, line)

    return work


class Boards(NamedTuple):
    best: Board[Incumbent]
    # For the opener, which goes on with the predicates once detection has found them.
    broken: Board[Broken]


class _Others:
    def __init__(self, model: Model, boards: Boards, broken: Broken, awaits_predicates: bool) -> None:
        self._points = cache(lambda listed: Broken((), listed=listed).points(model))
        self._boards = boards
        self._broken = broken
        self._awaits_predicates = awaits_predicates

    def best(self) -> Incumbent | None:
        return self._boards.best.latest()

    def awaits_predicates(self) -> bool:
        return self._awaits_predicates

    def has_new_predicates(self) -> bool:
        return self._awaits_predicates and self._boards.broken.latest() is not None

    def new_predicates(self) -> Sequence[Operand]:
        if not self.has_new_predicates():
            return ()
        self._broken, self._awaits_predicates = self._boards.broken.latest() or self._broken, False
        return self._broken.predicates

    def as_hint(self, values: Sequence[int]) -> Sequence[int] | None:
        if not self._broken.predicates:
            return values
        from gsymex.breaking.hints import allowed_image

        return allowed_image(self._points(self._broken.listed), self._broken.predicates, values)


def import_backend(options: Options, entry: Entry) -> None:
    """Before the fork, so that a program that solves often pays once. OR-Tools could clash with highspy."""
    if entry.solver != "cpsat":
        backend_for(replace(options, solver=entry.solver))


def search_work(
    model: Model, options: Options, entry: Entry, broken: Broken | None, boards: Boards, awaits_predicates: bool
) -> Callable[[Line], None]:
    seed = options.seed + entry.copy
    options = replace(
        options,
        has_company=options.solver == "auto",
        solver=entry.solver,
        seed=seed,
        search=options.search._replace(seed=seed),
        jobs=entry.workers,
    )

    def work(line: Line) -> None:
        mine = broken if broken and entry.is_broken else Broken(())
        if entry.copy and mine.generators and mine.predicates and options.breaking.direction is None:
            mine = _random_image(mine, model, seed)
        task = Task(model, options, mine.predicates, mine.group)
        search(task, line.send, _Others(model, boards, mine, awaits_predicates))

    return work


def _random_image(broken: Broken, model: Model, seed: int) -> Broken:
    from random import Random

    from gsymex.breaking.images import image_of
    from gsymex.permgroups.permutation import sparse
    from gsymex.permgroups.sampling import random_elements

    points = broken.points(model)
    symmetry = sparse(next(random_elements(broken.generators, len(points), Random(seed))))
    return broken._replace(predicates=image_of(broken.predicates, points, symmetry))
