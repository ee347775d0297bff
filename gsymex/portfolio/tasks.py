"""What the child processes of a race do: a search, or detection.

A run that ends early should not pay for importing what it never came to, so those imports stand in the functions.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from gsymex.backends.base import GaveUp, Incumbent, Task
from gsymex.backends.options import Options
from gsymex.backends.result import Progress
from gsymex.backends.search import search
from gsymex.backends.solver_choice import backend_for
from gsymex.breaking.options import Breaking
from gsymex.model.model import Model
from gsymex.model.terms import Operand
from gsymex.notes import Notes
from gsymex.numerals import brief
from gsymex.portfolio import tuning
from gsymex.portfolio.line_up import ORDERLY, SearchSpec
from gsymex.portfolio.messages import BreakingSetup, GroupFound, Slots, SymmetryLikely
from gsymex.processes import Line

if TYPE_CHECKING:
    from gsymex.symmetry.detected import Detected


def import_backend(options: Options, spec: SearchSpec) -> None:
    """Imports before the fork, so that a program that solves often pays once. OR-Tools could clash with highspy."""
    if spec.solver not in ("cpsat", ORDERLY.solver):
        backend_for(replace(options, solver=spec.solver))


def run_search(
    model: Model,
    options: Options,
    spec: SearchSpec,
    breaking: BreakingSetup,
    slots: Slots,
    awaits_predicates: bool,
    line: Line,
) -> None:
    """Sends the search's events, and returns when its answer is final."""
    if spec == ORDERLY:
        group = _group_for_orderly(model, options)
        model, options = group.points.model, replace(options, breaking=Breaking("minimal"))
        spec, breaking = SearchSpec("lcg", is_broken=True), BreakingSetup(group=group)
    seed = options.seed + spec.copy
    options = replace(
        options,
        has_company=options.solver == "auto",
        solver=spec.solver,
        seed=seed,
        search=options.search._replace(seed=seed),
        jobs=spec.workers,
    )
    may_vary = breaking.generators and breaking.predicates and options.breaking.direction is None
    if spec.copy and may_vary and tuning.COPIES_TAKE_IMAGES:
        breaking = _random_image(breaking, model, seed)
    task = Task(model, options, breaking.predicates, breaking.group)
    search(task, line.send, SlotReader(model, slots, breaking, awaits_predicates))


def _group_for_orderly(model: Model, options: Options) -> Detected:
    """Detects the group again, so that a race that ends before this search's turn pays nothing for it."""
    from gsymex.backends.lcg.methods.minimal import beats_predicates
    from gsymex.semantic.find_group import find_group

    group = options.group or find_group(model, options.detection.within(options.deadline))
    if not beats_predicates(group):
        raise GaveUp("predicates do as well for this group")
    return group


def _random_image(breaking: BreakingSetup, model: Model, seed: int) -> BreakingSetup:
    from random import Random

    from gsymex.breaking.images import image_of
    from gsymex.permgroups.permutation import random_elements, sparse

    points = breaking.points(model)
    symmetry = sparse(next(random_elements(breaking.generators, len(points), Random(seed))))
    return breaking._replace(predicates=image_of(breaking.predicates, points, symmetry))


class SlotReader:
    """Tells a search what the others and detection have found. `Others` describes the methods."""

    def __init__(self, model: Model, slots: Slots, breaking: BreakingSetup, awaits_predicates: bool) -> None:
        self._points = cache(lambda listed: BreakingSetup(listed=listed).points(model))
        self._slots = slots
        self._breaking = breaking
        self._awaits_predicates = awaits_predicates

    def best(self) -> Incumbent | None:
        return self._slots.best.latest()

    def awaits_predicates(self) -> bool:
        return self._awaits_predicates

    def has_new_predicates(self) -> bool:
        return self._awaits_predicates and self._slots.breaking.latest() is not None

    def new_predicates(self) -> Sequence[Operand]:
        if not self.has_new_predicates():
            return ()
        self._breaking, self._awaits_predicates = self._slots.breaking.latest() or self._breaking, False
        return self._breaking.predicates

    def as_hint(self, values: Sequence[int]) -> Sequence[int] | None:
        if not self._breaking.predicates:
            return values
        if not tuning.MAPS_HINTS:
            return None
        from gsymex.breaking.solution_hints import allowed_image

        return allowed_image(self._points(self._breaking.listed), self._breaking.predicates, values)


def import_detection() -> None:
    """Imports before the fork, so that a program that solves often pays once."""
    import gsymex.portfolio.preparation  # noqa: F401


def run_detection(model: Model, options: Options, line: Line) -> None:
    """Sends a GroupFound for the graph's group, and one for each larger group that is proved by meaning.

    SymmetryLikely may come first. After the graph's group it waits for a word from the race.
    """
    from gsymex.portfolio.preparation import break_group
    from gsymex.semantic.find_group import graph_group

    progress = Progress(model.written)

    def send(group: Detected) -> None:
        predicates = break_group(group, options, progress)
        generators = group.generators if options.jobs > 1 else ()
        breaking = BreakingSetup(predicates, generators, None, group.points.model.written.listed)
        line.send(GroupFound(breaking, group.order, list(zip(progress.notes.levels, progress.notes)), progress.stats))
        progress.notes = Notes(is_logged=False)

    progress.notes = Notes(is_logged=False)
    detection = options.detection._replace(on_promise=lambda: line.send(SymmetryLikely())).within(options.deadline)
    with progress.stage("detect"):
        group, new_search = (options.group, None) if options.group else graph_group(model, detection, progress.notes)
    send(group)
    if new_search:
        line.receive()
        seconds = math.inf if options.detection.limit is None else options.detection.limit
        for larger in new_search().ever_larger(tuning.MEANING_WORK_PER_SECOND * seconds, options.deadline):
            progress.notes.inform(f"a group of order {brief(larger.order)} is proved by meaning")
            send(larger)
