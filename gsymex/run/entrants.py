"""What the processes of a race do: a search, or detection."""

from __future__ import annotations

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
from gsymex.permgroups.permutation import Permutation, sparse
from gsymex.permgroups.sampling import random_elements
from gsymex.processes import Line
from gsymex.run.board import Board
from gsymex.run.choice import backend_for
from gsymex.run.plan import Entry
from gsymex.run.preparation import detect_and_break
from gsymex.run.result import Progress
from gsymex.run.search import search
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.detection.detect import points_of


class Broken(NamedTuple):
    """How a model's symmetry is broken."""

    predicates: Sequence[Operand]
    # For copies of a search, which take other images of the predicates.
    generators: Sequence[Permutation] = ()
    # For a method that works during search.
    group: Detected | None = None


class Finding(NamedTuple):
    broken: Broken
    order: int
    notes: list[tuple[int, str]]
    stats: dict[str, float]


def detection_work(model: Model, options: Options) -> Callable[[Line], None]:
    """It sends None when symmetry looks likely, and at the end a Finding."""

    def work(line: Line) -> None:
        progress = Progress(model.written)
        progress.notes = Notes(is_logged=False)
        detection = options.detection._replace(on_promise=lambda: line.send(None))
        group, predicates = detect_and_break(model, replace(options, detection=detection), progress)
        assert group
        broken = Broken(predicates, group.generators if options.jobs > 1 else ())
        line.send(Finding(broken, group.order, list(zip(progress.notes.levels, progress.notes)), progress.stats))

    return work


class Boards(NamedTuple):
    best: Board[Incumbent]
    # For the opener, which goes on with the predicates once detection has found them.
    predicates: Board[Sequence[Operand]]


class _Others:
    def __init__(self, model: Model, boards: Boards, predicates: Sequence[Operand], awaits_predicates: bool) -> None:
        self._points = cache(lambda: points_of(model))
        self._boards = boards
        self._predicates = predicates
        self._awaits_predicates = awaits_predicates

    def best(self) -> Incumbent | None:
        return self._boards.best.latest()

    def awaits_predicates(self) -> bool:
        return self._awaits_predicates

    def has_new_predicates(self) -> bool:
        return self._awaits_predicates and bool(self._boards.predicates.latest())

    def new_predicates(self) -> Sequence[Operand]:
        if not self.has_new_predicates():
            return ()
        self._predicates, self._awaits_predicates = self._boards.predicates.latest() or (), False
        return self._predicates

    def as_hint(self, values: Sequence[int]) -> Sequence[int] | None:
        return allowed_image(self._points(), self._predicates, values) if self._predicates else values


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
        predicates, generators, group = broken if broken and entry.is_broken else Broken(())
        if entry.copy and generators and predicates and options.breaking.direction is None:
            points = points_of(model)
            symmetry = sparse(next(random_elements(generators, len(points), Random(seed))))
            predicates = image_of(predicates, points, symmetry)
        search(
            Task(model, options, predicates, group), line.send, _Others(model, boards, predicates, awaits_predicates)
        )

    return work
