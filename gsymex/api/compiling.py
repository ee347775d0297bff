"""Compiling for other solvers."""

from __future__ import annotations

from gsymex.backends.lcg.options import DYNAMIC_METHODS
from gsymex.backends.sat.encoding.encoder import Encodings
from gsymex.breaking.constraints import BreakingConstraints
from gsymex.breaking.methods import Breaking, predicates
from gsymex.deadline import Deadline
from gsymex.errors import InputError, check_choice
from gsymex.model.model import Model
from gsymex.notes import Notes
from gsymex.run import solve as search
from gsymex.run.compiled import TARGETS, Compiled
from gsymex.run.result import Progress
from gsymex.symmetry.detection.detect import DEFAULT_LIMIT, Detection
from gsymex.symmetry.group import Group


def breaking_constraints(
    group: Group, breaking: str = "auto", *, lex: str | None = None, lex_depth: int | None = None
) -> BreakingConstraints:
    """The constraints by which a static method breaks the group."""
    settings = Breaking(breaking, lex, lex_depth)
    settings.check()
    detected = group._detected
    return BreakingConstraints(detected.points, [] if breaking == "none" else predicates(detected, settings, Notes()))


def compile(
    model: Model,
    to: str = "cnf",
    *,
    breaking: str = "auto",
    lex: str | None = None,
    lex_depth: int | None = None,
    int_encoding: str = "auto",
    sum_encoding: str = "auto",
    engine: str = "auto",
    detect_limit: float | None = DEFAULT_LIMIT,
) -> Compiled:
    """Detect and break the model's symmetry, and translate the result to "cnf", "opb", "gs" or "fzn"."""
    check_choice("output format", to, TARGETS)
    detection = Detection(engine, detect_limit)
    plan = search.Plan(detection, Breaking(breaking, lex, lex_depth), Encodings(int_encoding, sum_encoding))
    if breaking in DYNAMIC_METHODS:
        raise InputError(f"'{breaking}' works during search, so it cannot be compiled", hint="use it with solve")
    plan.check()
    progress = Progress(model.written)
    _, added = search.detect_and_break(model, plan, progress, Deadline(), keeps_classes=False)
    return Compiled(model, added, to, plan.encodings, progress.notes)
