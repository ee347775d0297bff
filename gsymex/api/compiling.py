"""`compile`: a model with its symmetry broken, in another solver's format."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from gsymex.api.loading import ModelOrPath, as_model, with_group
from gsymex.backends.compiled import TARGETS, Compiled
from gsymex.backends.options import Encodings, Options
from gsymex.backends.result import Progress
from gsymex.breaking.options import Breaking
from gsymex.detection.options import DEFAULT_LIMIT, Detection
from gsymex.errors import InputError, check_choice
from gsymex.formats.files import Path
from gsymex.gc_pause import without_collection
from gsymex.portfolio.preparation import detect_and_break

if TYPE_CHECKING:
    from gsymex.usergroups.verify_group import GroupChoice


@without_collection()
def compile(
    model: ModelOrPath,
    to: str = "cnf",
    *,
    group: GroupChoice | None = None,
    breaking: str = "auto",
    lex: str | None = None,
    lex_depth: int | None = None,
    int_encoding: str = "auto",
    sum_encoding: str = "auto",
    engine: str = "auto",
    meaning: bool = True,
    detect_limit: float | None = DEFAULT_LIMIT,
    proof: Path | None = None,
) -> Compiled:
    """Detect and break the model's symmetry, and translate the result to "cnf", "opb", "gs" or "fzn".

    "mzn" gives only the breaking constraints, to go beside a MiniZinc model. For CNF, the steps that lead
    to the result are written to the file `proof` at once.
    """
    check_choice("output format", to, TARGETS)
    model = as_model(model)
    model.written.refuse_unread("compile")
    options = Options(
        detection=Detection(engine, detect_limit, meaning, skips_unused=breaking == "auto"),
        breaking=Breaking(breaking, lex, lex_depth),
        encodings=Encodings(int_encoding, sum_encoding),
    )
    if options.breaks_during_search:
        raise InputError(f"'{breaking}' works during search, so it cannot be compiled", hint="use it with solve")
    options.breaking.check()
    options.check()
    model, chosen = with_group(model, group, options.detection)
    options = replace(options, group=chosen)
    if proof is not None:
        from gsymex.proofs.proving import compile_with_proof

        return compile_with_proof(model, to, options, proof)
    if to == "mzn":
        from gsymex.minizinc.breaking_file.compiled import CompiledForMiniZinc

        return CompiledForMiniZinc(model, options)
    progress = Progress(model.written)
    _, added = detect_and_break(model, options, progress)
    if model.written.format == "python" and to in ("cnf", "opb"):
        from gsymex.formats.gs.writer import gs_lines

        # The file carries its model as text, against which an answer is checked.
        model = replace(model, written=replace(model.written, format="gs", source="".join(gs_lines(model.written, []))))
    return Compiled(model, added, to, options.encodings, progress.notes)
