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
    def work(line: Line) -> None:
        progress = Progress(model.written)
        progress.notes = Notes(is_logged=False)
        group, predicates = detect_and_break(model, options, progress)
        assert group
        broken = Broken(predicates, group.generators if options.jobs > 1 else ())
        line.send(Finding(broken, group.order, list(zip(progress.notes.levels, progress.notes)), progress.stats))

    return work


def search_work(
    model: Model, options: Options, entry: Entry, broken: Broken | None, board: Board | None
) -> Callable[[Line], None]:
    seed = options.seed + entry.copy
    options = replace(
        options, solver=entry.solver, seed=seed, search=options.search._replace(seed=seed), jobs=entry.workers
    )
    if entry.solver != "cpsat":
        # Imported before the fork, so that a program that solves often pays once. OR-Tools could clash with highspy.
        backend_for(options)

    def work(line: Line) -> None:
        predicates, generators, group = broken if broken and entry.is_broken else Broken(())
        points = cache(lambda: points_of(model))
        if entry.copy and generators and predicates and options.breaking.direction is None:
            symmetry = sparse(next(random_elements(generators, len(points()), Random(seed))))
            predicates = image_of(predicates, points(), symmetry)

        class Others:
            @staticmethod
            def best() -> Incumbent | None:
                return board.best() if board else None

            @staticmethod
            def as_hint(values: Sequence[int]) -> Sequence[int] | None:
                return allowed_image(points(), predicates, values) if predicates else values

        search(Task(model, options, predicates, group), line.send, Others() if board else None)

    return work
