"""`--proof`: checks the request, and writes the file with a proof of the breaking alone, or of the search too."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Generator

from gsymex.backends.compiled import Compiled
from gsymex.backends.options import Options
from gsymex.backends.result import Progress
from gsymex.backends.sat.solvers.tracing import traced
from gsymex.errors import InputError, Place
from gsymex.formats.files import Path, format_of, write_text
from gsymex.model.model import Model
from gsymex.proofs.derivation import Derivation

_SOLVERS = ("auto", "cadical", "cadical195")
_ELSEWHERE = "write our steps with 'gsymex compile --proof', and append the other solver's DRAT proof"
# Whoever asks for one of these would be misled by DSR under that name.
_NOT_WRITTEN = {
    **dict.fromkeys(("lrat", "frat"), "write a .drat file, and let 'drat-trim -L' turn it into LRAT"),
    "lsr": "write a .dsr file, and let dsr-trim turn it into LSR",
    **dict.fromkeys(("drup", "rup", "dpr", "lpr", "pbp", "veripb"), "end the name in .dsr or .drat"),
    # Such a name is a slip, which would cost the user a model.
    **dict.fromkeys(("cnf", "dimacs", "opb", "gs", "fzn", "mzn"), "that is a model's ending; use .dsr or .drat"),
    **dict.fromkeys(("zst", "lz4", "lzma", "zip", "7z"), "end the name in .gz, .xz or .bz2 to compress it"),
}


class _Satisfiable(Exception):
    """Ends the writing, so that no file appears."""


def _check_provable(model: Model, options: Options) -> None:
    if model.written.clauses is None:
        hint = "write the clauses with 'gsymex compile --break none -o model.cnf', and prove that file"
        raise InputError("a proof needs a CNF file as its input, as checkers read nothing else", hint=hint)
    if options.breaking.method not in ("auto", "none"):
        raise InputError(f"the method '{options.breaking.method}' writes no proof", hint="use --break auto or none")
    if options.group:
        raise InputError("a proof uses the symmetries of the clauses, and no chosen group", hint="drop --group")
    if options.listing:
        raise InputError("a proof shows that there is no solution, so it cannot go with a listing", hint="drop --all")
    if options.jobs > 1 or options.scheduler is not None:
        raise InputError("a proof comes from a single search", hint="drop --jobs and --scheduler")
    if options.command:
        raise InputError("a solver command writes no proof here", hint=_ELSEWHERE)
    if options.solver not in _SOLVERS:
        raise InputError(
            f"the solver '{options.solver}' writes no proof here", hint=f"use --solver cadical, or {_ELSEWHERE}"
        )


def _mind_the_header(model: Model, progress: Progress) -> None:
    """The reader takes every clause. A checker may stop at the promised number, or refuse the file."""
    written = model.written
    if any("the header" in warning for warning in written.warnings):
        header = f"p cnf {len(model.definitions)} {len(written.clauses or ())}"
        progress.notes.warn(f"the proof is of all clauses in the file; a checker needs the header '{header}'")


def compile_with_proof(model: Model, to: str, options: Options, path: Path) -> Compiled:
    """The file gets the steps that lead to the compiled formula."""
    _check_provable(model, options)
    if to != "cnf":
        raise InputError(f"a proof cannot lead to a .{to} file", hint="compile to cnf")
    as_drat, progress = asks_for_drat(path), Progress(model.written)
    if model.written.projection is not None:
        progress.notes.inform("the projection is left out, as the output keeps only whether there is a solution")
        model = model.unprojected()
    _mind_the_header(model, progress)
    outputs = []

    def lines() -> Generator[str]:
        derivation = Derivation(model, options, progress, as_drat)
        yield from derivation.lines()
        # Before the proof gets its name, so that a limit which comes here leaves none.
        outputs.append(Compiled._of_formula(model, derivation.formula, progress.notes))

    _write(path, lines(), options)
    return outputs[0]


def refute(model: Model, options: Options, progress: Progress, path: Path) -> None:
    """If there is a solution, `progress` gets it and there is no file."""
    _check_provable(model, options)
    as_drat = asks_for_drat(path)
    _mind_the_header(model, progress)

    def lines() -> Generator[str]:
        derivation = Derivation(model.unprojected(), options, progress, as_drat)
        with progress.stage("proof"):
            yield from derivation.lines()
        if not derivation.is_refutation:
            with progress.stage("solve"):
                assignment = yield from traced(derivation.formula, options.seed, options.deadline)
            if assignment is not None:
                progress.accept([[int(number + 1 in assignment) for number in range(len(model.definitions))]])
                raise _Satisfiable

    try:
        _write(path, lines(), options)
    except _Satisfiable:
        progress.notes.inform("the formula is satisfiable, so there is no proof")
        if os.path.isfile(path):
            progress.notes.warn(f"{os.fspath(path)} is from an earlier run")


def _write(path: Path, lines: Generator[str], options: Options) -> None:
    """The lines are worked out only once the file is open, so a path that cannot be written fails at once."""

    def in_time() -> Generator[str]:
        for piece in lines:
            options.deadline.check()
            yield piece

    with contextlib.closing(lines):
        write_text(path, in_time())


def asks_for_drat(path: Path) -> bool:
    """Whether the ending of the file names DRAT. Otherwise the format is DSR."""
    if not isinstance(path, str | os.PathLike) or os.fspath(path) in ("", "-"):
        raise InputError(f"the proof needs the name of a file, not {path!r}", hint="name one such as proof.dsr")
    if (ending := format_of(path)) in _NOT_WRITTEN:
        raise InputError(f"proofs are not written as .{ending}", Place(os.fspath(path)), _NOT_WRITTEN[ending])
    return ending == "drat"
