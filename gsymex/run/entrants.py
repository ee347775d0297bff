"""What the processes of a race do: a search, or detection."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from random import Random
from typing import NamedTuple

from gsymex.backends.base import Task
from gsymex.backends.events import Incumbent
from gsymex.backends.options import Options
from gsymex.breaking.hints import allowed_image
from gsymex.breaking.images import image_of
from gsymex.model.model import Model
from gsymex.model.terms import Operand
from gsymex.notes import Notes
from gsymex.numerals import brief
from gsymex.permgroups.permutation import Permutation, sparse
from gsymex.permgroups.sampling import random_elements
from gsymex.processes import Line
from gsymex.run.board import Board
from gsymex.run.choice import backend_for
from gsymex.run.meaning.finding import graph_group
from gsymex.run.plan import Entry
from gsymex.run.preparation import break_group
from gsymex.run.result import Progress
from gsymex.run.search import search
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.detection.detect import points_of
from gsymex.symmetry.points import Points

_WORK_PER_SECOND = 400_000


class Broken(NamedTuple):
    """How a model's symmetry is broken."""

    predicates: Sequence[Operand]
    # For copies of a search, which take other images of the predicates.
    generators: Sequence[Permutation] = ()
    # For a method that works during search.
    group: Detected | None = None
    # The variables that got a point for each value on request. The numbers of the points depend on them.
    listed: frozenset[int] = frozenset()

    def points(self, model: Model) -> Points:
        return points_of(replace(model, written=replace(model.written, listed=self.listed)) if self.listed else model)


class Finding(NamedTuple):
    broken: Broken
    order: int
    notes: list[tuple[int, str]]
    stats: dict[str, float]


def detection_work(model: Model, options: Options) -> Callable[[Line], None]:
    """It sends None when symmetry looks likely, a Finding for the graph's group, and one for each larger group."""

    def work(line: Line) -> None:
        progress = Progress(model.written)

        def send(group: Detected) -> None:
            predicates = break_group(group, options, progress)
            broken = Broken(
                predicates, group.generators if options.jobs > 1 else (), None, group.points.model.written.listed
            )
            line.send(Finding(broken, group.order, list(zip(progress.notes.levels, progress.notes)), progress.stats))
            progress.notes = Notes(is_logged=False)

        progress.notes = Notes(is_logged=False)
        detection = options.detection._replace(on_promise=lambda: line.send(None)).within(options.deadline)
        with progress.stage("detect"):
            group, seeker = (options.group, None) if options.group else graph_group(model, detection, progress.notes)
        send(group)
        if seeker:
            # It is paused most of the time, so the limit is on its work, and each round has as long as is left.
            most_work = _WORK_PER_SECOND * (math.inf if options.detection.limit is None else options.detection.limit)
            for larger in seeker.ever_larger(most_work, options.deadline):
                progress.notes.inform(f"a group of order {brief(larger.order)} is proved by meaning")
                send(larger)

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
        predicates = self._broken.predicates
        return allowed_image(self._points(self._broken.listed), predicates, values) if predicates else values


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
            points = mine.points(model)
            symmetry = sparse(next(random_elements(mine.generators, len(points), Random(seed))))
            mine = mine._replace(predicates=image_of(mine.predicates, points, symmetry))
        task = Task(model, options, mine.predicates, mine.group)
        search(task, line.send, _Others(model, boards, mine, awaits_predicates))

    return work
