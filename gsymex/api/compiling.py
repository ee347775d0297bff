"""Compiling for other solvers."""

from __future__ import annotations

from dataclasses import replace

from gsymex.backends.options import Options
from gsymex.backends.sat.encoding.choices import Encodings
from gsymex.breaking.constraints import BreakingConstraints
from gsymex.breaking.methods import Breaking, predicates
from gsymex.errors import InputError, check_choice
from gsymex.formats.gs.writer import gs_lines
from gsymex.model.model import Model
from gsymex.notes import Notes
from gsymex.run.compiled import TARGETS, Compiled
from gsymex.run.preparation import detect_and_break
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
    """Detect and break the model's symmetry, and translate the result to "cnf", "opb", "gs" or "fzn".

    "mzn" gives only the breaking constraints, to go beside a MiniZinc model.
    """
    check_choice("output format", to, TARGETS)
    model.written.refuse_unread("compile")
    options = Options(
        detection=Detection(engine, detect_limit, skips_unused=breaking == "auto"),
        breaking=Breaking(breaking, lex, lex_depth),
        encodings=Encodings(int_encoding, sum_encoding),
    )
    if options.breaks_during_search:
        raise InputError(f"'{breaking}' works during search, so it cannot be compiled", hint="use it with solve")
    options.breaking.check()
    options.check()
    if to == "mzn":
        from gsymex.run.for_minizinc import CompiledForMiniZinc

        return CompiledForMiniZinc(model, options)
    progress = Progress(model.written)
    _, added = detect_and_break(model, options, progress)
    if model.written.format == "python" and to in ("cnf", "opb"):
        # The file carries its model as text, against which an answer is checked.
        model = replace(model, written=replace(model.written, format="gs", source="".join(gs_lines(model.written, []))))
    return Compiled(model, added, to, options.encodings, progress.notes)
