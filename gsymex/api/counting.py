"""Counting and listing up to symmetry."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Generator

from gsymex.deadline import Deadline, OutOfTime, check_seconds
from gsymex.errors import InputError
from gsymex.formats.files import Path
from gsymex.model.model import Model
from gsymex.model.written import Written
from gsymex.notes import Notes
from gsymex.run.counting.count import Count, Counting, SolutionClass
from gsymex.run.counting.questions import unbounded_variable
from gsymex.run.counting.resuming import group_to_resume
from gsymex.run.result import Interrupted
from gsymex.run.workers import check_jobs
from gsymex.symmetry.detection.detect import DEFAULT_LIMIT, Detection, detect


def _refuse_unbounded(written: Written, deadline: Deadline) -> None:
    if (index := unbounded_variable(written, deadline)) is not None:
        message = f"'{written.described.names[index]}' has no bounds, so the solutions cannot be counted"
        raise InputError(message, hint="declare it with a range, as in 'var 0..100'")


def _counting(
    model: Model, detection: Detection, deadline: Deadline, listing: bool, checkpoint: Path | None
) -> Counting:
    detection.check()
    model.written.refuse_unread("count")
    _refuse_unbounded(model.written, Deadline(detection.within(deadline).limit))
    notes = Notes()
    if model.cost:
        notes.inform("solutions of every value are counted; the objective only restricts the group")
    detection = detection.within(deadline)._replace(is_thorough=True)
    group = group_to_resume(model, detection, checkpoint, notes) if checkpoint else detect(model, detection, notes)
    return Counting(group, listing, checkpoint, notes)


def count(
    model: Model,
    *,
    on_class: Callable[[SolutionClass], object] | None = None,
    time_limit: float | None = None,
    checkpoint: Path | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    engine: str = "auto",
    detect_limit: float | None = DEFAULT_LIMIT,
) -> Count:
    """The exact numbers of classes under the detected group, and of all solutions."""
    check_seconds("time limit", time_limit)
    check_jobs(jobs)
    deadline = Deadline(time_limit)
    counting = _counting(model, Detection(engine, detect_limit), deadline, on_class is not None, checkpoint)
    try:
        with contextlib.suppress(OutOfTime), contextlib.closing(counting.run(jobs, scheduler, deadline)) as found:
            for solution_class in found:
                if on_class:
                    on_class(solution_class)
    except KeyboardInterrupt:
        raise Interrupted(counting.result()) from None
    return counting.result()


def classes(
    model: Model,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    engine: str = "auto",
    detect_limit: float | None = DEFAULT_LIMIT,
) -> Generator[SolutionClass, None, None]:
    """One checked solution of each class, with the size of its class. Closing the iterator stops the workers."""
    check_jobs(jobs)
    return _counting(model, Detection(engine, detect_limit), Deadline(), True, None).run(jobs, scheduler, Deadline())
