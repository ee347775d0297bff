"""Flattens a MiniZinc model with the `minizinc` program, and reads the result."""

from __future__ import annotations

import contextlib
import os
import re
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace

from gsymex.errors import InputError, Place
from gsymex.formats.files import read_text
from gsymex.formats.flatzinc.reader import Output, read_flat_model
from gsymex.formats.minizinc.configuration import LIBRARY, write_configuration
from gsymex.formats.minizinc.items import Token, items, quoted, with_interpolations_in
from gsymex.formats.minizinc.program import run_minizinc
from gsymex.formats.minizinc.sources import Sources
from gsymex.formats.minizinc.stand_ins import StandIns
from gsymex.model.written import Written
from gsymex.records import NamedTuple


class Flattened(NamedTuple):
    flatzinc: str
    # The .ozn file, by which MiniZinc turns a solver's values into the model's output.
    output_model: str
    # What the model printed with trace_stdout.
    traced: str


@dataclass(frozen=True)
class Origin:
    """What FlatZinc does not keep of a MiniZinc model."""

    sources: Sources
    output_model: str
    outputs: list[Output]


def flatten(sources: Sources, *flags: str, library: str = LIBRARY) -> Flattened:
    with tempfile.TemporaryDirectory(prefix="gsymex-") as temporary:
        folder = os.path.realpath(temporary)
        flat, output = os.path.join(folder, "model.fzn"), os.path.join(folder, "model.ozn")
        words = ["--compile", "--solver", write_configuration(folder, library), "--fzn", flat, "--ozn", output]
        succeeded, traced, complaint = run_minizinc(*words, *flags, *sources.copy_to(folder))
        if not succeeded:
            message = f"MiniZinc cannot flatten the model:\n{sources.with_real_names(complaint, folder)}"
            raise InputError(message, Place(sources.files[0].name))
        return Flattened(read_text(flat), read_text(output), traced)


def flatten_with_all_variables(sources: Sources, library: str = LIBRARY, more_flags: tuple[str, ...] = ()) -> Flattened:
    """A solution is an assignment of the top-level variables, so an output item that prints nothing mentions all."""
    shown = " + ".join(["0", *(f"string_length(show({quoted(name)}))" for name in _free_variables(sources))])
    mention = f'output [if {shown} < 0 then "?" else "" endif];\n'
    flags = more_flags + (() if has_output_item(sources) else ("--output-mode", "dzn", "--output-output-item"))
    whole = sources.with_file("(the top-level variables)", "mzn", mention)
    if (naming := _naming_enums(whole)) != whole:
        # An error should quote the text as the user wrote it.
        with contextlib.suppress(InputError):
            return flatten(naming, *flags, library=library)
    return flatten(whole, *flags, library=library)


def _naming_enums(sources: Sources) -> Sources:
    """An .ozn file forgets the enum of an interpolated variable, but not that of its fixed value."""
    if not any(item.kind == "enum" for item in sources.model_items):
        return sources
    printed = {word for item in sources.model_items if item.kind == "output" for word in _words(item.value)}
    files = []
    for file in sources.files:
        strings = [
            token
            for item in (items(file.text) if file.is_model else ())
            if item.kind == "output" or (item.name in printed and item.has_in_type("string"))
            for token in item.value
            if token.text.startswith('"')
        ]
        files.append(file._replace(text=with_interpolations_in("fix", file.text, strings)))
    return replace(sources, files=tuple(files))


def _words(tokens: list[Token]) -> list[str]:
    """Those within strings too."""
    return re.findall(r"\w+", " ".join(token.text for token in tokens))


def read_minizinc(sources: Sources) -> Written:
    return read_flattened(sources, flatten_with_all_variables(sources))


def read_flattened(sources: Sources, flattened: Flattened) -> Written:
    name = f"{sources.files[0].name} (flattened)"
    stand_ins = StandIns(flattened.output_model)
    flat = read_flat_model(name, stand_ins.with_masked_values(flattened.flatzinc))
    labels, written = stand_ins.labels(), flat.written
    # The output model knows nothing of the outputs that were added.
    mentioned = set(re.findall(r"\w+", flattened.output_model))
    outputs = [out for out in flat.outputs if out.name in mentioned or not out.name.startswith("X_INTRODUCED")]
    projection = written.projection
    if masked := {declared.first for declared in written.declarations if stand_ins.is_masked(declared.name)}:
        projection = frozenset(range(len(written.domains)) if projection is None else projection) - masked
    elif written.declarations and not flat.outputs:
        # FlatZinc without outputs shows other variables, but here the top-level ones are all fixed.
        projection = frozenset()
    declarations = tuple(
        d._replace(label=labels[d.name], is_helper=False) if d.name in labels else d for d in written.declarations
    )
    origin = Origin(sources, flattened.output_model, outputs)
    warnings = written.warnings if sources.model_items else (f"{sources.files[0].name}: the model is empty",)
    return replace(written, declarations=declarations, projection=projection, origin=origin, warnings=warnings)


def has_output_item(sources: Sources) -> bool:
    return any(item.kind == "output" for item in sources.model_items)


def _free_variables(sources: Sources) -> Iterator[str]:
    """A definition settles a variable, unless it reaches an anonymous variable or a `let`."""
    loose = {"_", "let"}
    functions = [item for item in sources.model_items if item.kind in ("function", "predicate")]
    while more := {f.name for f in functions if any(token.text.strip("'") in loose for token in f.value)} - loose:
        loose |= more
    for name, item in sources.declarations.items():
        if sources.is_variable(item) and (not item.value or any(t.text.strip("'") in loose for t in item.value)):
            yield name
