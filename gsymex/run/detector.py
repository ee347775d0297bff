"""Detection and breaking, in the process that does them beside the searches of a race."""

from __future__ import annotations

import math

from gsymex.backends.options import Options
from gsymex.model.model import Model
from gsymex.notes import Notes
from gsymex.numerals import brief
from gsymex.processes import Line
from gsymex.run.findings import Broken, Finding
from gsymex.run.meaning.finding import graph_group
from gsymex.run.preparation import break_group
from gsymex.run.result import Progress
from gsymex.symmetry.detected import Detected

_WORK_PER_SECOND = 400_000


def send_findings(model: Model, options: Options, line: Line) -> None:
    """None when symmetry looks likely, a Finding for the graph's group, and one for each larger group.

    It waits for a word from the race before it seeks those.
    """
    progress = Progress(model.written)

    def send(group: Detected) -> None:
        predicates = break_group(group, options, progress)
        generators = group.generators if options.jobs > 1 else ()
        broken = Broken(predicates, generators, None, group.points.model.written.listed)
        line.send(Finding(broken, group.order, list(zip(progress.notes.levels, progress.notes)), progress.stats))
        progress.notes = Notes(is_logged=False)

    progress.notes = Notes(is_logged=False)
    detection = options.detection._replace(on_promise=lambda: line.send(None)).within(options.deadline)
    with progress.stage("detect"):
        group, new_seeker = (options.group, None) if options.group else graph_group(model, detection, progress.notes)
    send(group)
    if new_seeker:
        line.receive()
        # It is paused most of the time, so the limit is on its work, and each round has as long as is left.
        most_work = _WORK_PER_SECOND * (math.inf if options.detection.limit is None else options.detection.limit)
        for larger in new_seeker().ever_larger(most_work, options.deadline):
            progress.notes.inform(f"a group of order {brief(larger.order)} is proved by meaning")
            send(larger)
