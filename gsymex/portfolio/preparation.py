"""From a model to the constraints that break its symmetry."""

from __future__ import annotations

from gsymex.backends.options import Options
from gsymex.backends.result import Progress
from gsymex.breaking.methods import predicates
from gsymex.model.model import Model
from gsymex.model.terms import Term
from gsymex.semantic.find_group import find_group
from gsymex.symmetry.detected import Detected


def detect_and_break(model: Model, options: Options, progress: Progress) -> tuple[Detected | None, list[Term]]:
    """The group unless the method is none, and the predicates unless the method works during search."""
    if options.breaking.method == "none":
        return None, []
    with progress.stage("detect"):
        group = options.group or find_group(model, options.detection.within(options.deadline), progress.notes)
    return group, [] if options.breaks_during_search else break_group(group, options, progress)


def break_group(group: Detected, options: Options, progress: Progress) -> list[Term]:
    with progress.stage("break"):
        fixed: list[Term] = []
        rest = group
        # Fixing loses classes, which a listing needs, and so does whoever projects or chooses the group.
        keeps_classes = options.listing or options.group or group.points.model.written.projection is not None
        if options.breaking.method == "auto" and not keeps_classes and group.points.model.clauses is not None:
            from gsymex.breaking.fixing import after_fixing

            fixed, rest = after_fixing(group, options.detection.within(options.deadline), progress.notes)
        return fixed + predicates(rest, options.breaking, progress.notes)
