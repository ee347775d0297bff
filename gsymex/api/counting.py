"""`count` and `classes`: counting and listing solutions up to symmetry."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Generator
from typing import TYPE_CHECKING

from gsymex.api.loading import ModelOrPath, as_model, with_group
from gsymex.backends.result import Interrupted
from gsymex.budgets import Deadline, OutOfTime, check_seconds
from gsymex.compat.old_checkpoints import group_to_resume, model_to_resume
from gsymex.compat.scan_plans import upgraded_state
from gsymex.counting.count import Count, Counting, SolutionClass
from gsymex.counting.preconditions import unbounded_variable
from gsymex.detection.options import DEFAULT_LIMIT, Detection
from gsymex.errors import InputError
from gsymex.formats.files import Path
from gsymex.model.model import Model
from gsymex.model.written import Written
from gsymex.notes import Notes
from gsymex.portfolio.workers import check_jobs
from gsymex.semantic.find_group import find_group
from gsymex.symmetry.detected import Detected

if TYPE_CHECKING:
    from gsymex.usergroups.verify_group import GroupChoice


def _refuse_unbounded(written: Written, deadline: Deadline) -> None:
    if (index := unbounded_variable(written, deadline)) is not None:
        message = f"'{written.described.names[index]}' has no bounds, so the solutions cannot be counted"
        raise InputError(message, hint="declare it with a range, as in 'var 0..100'")


def _group(
    model: Model,
    choice: GroupChoice | None,
    detection: Detection,
    deadline: Deadline,
    checkpoint: Path | None,
    notes: Notes,
) -> Detected:
    detection.check()
    model.written.refuse_unread("count")
    _refuse_unbounded(model.written, Deadline(detection.within(deadline).limit))
    if model.cost:
        notes.inform("solutions of every value are counted; the objective only restricts the group")
    detection = detection.within(deadline)._replace(is_thorough=True)
    model, chosen = with_group(model_to_resume(model, checkpoint, notes), choice, detection)
    if chosen:
        return chosen
    return group_to_resume(model, detection, checkpoint, notes) or find_group(model, detection, notes)


def count(
    model: ModelOrPath,
    *,
    group: GroupChoice | None = None,
    on_class: Callable[[SolutionClass], object] | None = None,
    time_limit: float | None = None,
    checkpoint: Path | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    engine: str = "auto",
    meaning: bool = True,
    detect_limit: float | None = DEFAULT_LIMIT,
) -> Count:
    """The exact numbers of all solutions, and of their classes under `group`, or else under the detected group."""
    check_seconds("time limit", time_limit)
    check_jobs(jobs)
    deadline, notes = Deadline(time_limit), Notes()
    under = _group(as_model(model), group, Detection(engine, detect_limit, meaning), deadline, checkpoint, notes)
    counting = Counting(under, on_class is not None, checkpoint, notes, upgraded_state)
    try:
        with contextlib.suppress(OutOfTime), contextlib.closing(counting.run(jobs, scheduler, deadline)) as found:
            for solution_class in found:
                if on_class:
                    on_class(solution_class)
    except KeyboardInterrupt:
        raise Interrupted(counting.result()) from None
    return counting.result()


def classes(
    model: ModelOrPath,
    *,
    group: GroupChoice | None = None,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    engine: str = "auto",
    meaning: bool = True,
    detect_limit: float | None = DEFAULT_LIMIT,
) -> Generator[SolutionClass, None, None]:
    """One checked solution of each class, with the size of its class. Closing the iterator stops the workers.

    If the time limit comes before the last class, the iterator raises TimeoutError.
    """
    check_seconds("time limit", time_limit)
    check_jobs(jobs)
    deadline, notes, detection = Deadline(time_limit), Notes(), Detection(engine, detect_limit, meaning)
    detection.check()
    is_hurried = detection.within(deadline).limit != detection.within(Deadline()).limit
    under = _group(as_model(model), group, detection, deadline, None, notes)
    counting = Counting(under, True, None, notes)

    def listing() -> Generator[SolutionClass, None, None]:
        if is_hurried and group is None and not under.complete:
            raise TimeoutError("the time limit came before the whole group was found, so no class is listed")
        try:
            yield from counting.run(jobs, scheduler, deadline)
        except OutOfTime:
            raise TimeoutError("the time limit came before the last class, so the listing is not complete") from None

    return listing()
