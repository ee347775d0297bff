"""Flattens a MiniZinc model with the `minizinc` program, and reads the result."""

from __future__ import annotations

import contextlib
import os
import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from gsymex.errors import InputError, SolverError
from gsymex.formats.files import read_text
from gsymex.formats.flatzinc.naming import with_model_names
from gsymex.formats.flatzinc.reader import read_flat_model
from gsymex.formats.flatzinc.values import Output
from gsymex.minizinc.configuration import LIBRARY, write_configuration
from gsymex.minizinc.program import run_minizinc
from gsymex.minizinc.reading.items import blanked, items, without_interpolations
from gsymex.minizinc.reading.output_aliases import Alias, Markers
from gsymex.minizinc.reading.sources import Sources
from gsymex.minizinc.reading.variables import TopLevel
from gsymex.model.written import Written

_MARK = "gsymex-fact"


class Flattened(NamedTuple):
    """What MiniZinc makes of a model."""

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
    # What the output model needs of a solution, and where that has it if not under the same name.
    outputs: list[Output]
    aliases: tuple[Alias, ...] = ()


def flatten(sources: Sources, *flags: str, library: str = LIBRARY) -> Flattened:
    with tempfile.TemporaryDirectory(prefix="gsymex-") as temporary:
        folder = os.path.realpath(temporary)
        flat, output = os.path.join(folder, "model.fzn"), os.path.join(folder, "model.ozn")
        command = ["--compile", "--solver", write_configuration(folder, library), "--fzn", flat, "--ozn", output]
        succeeded, traced, complaint = run_minizinc(*command, *flags, *sources.copy_to(folder))
        if not succeeded:
            raise sources.refusal(complaint, folder)
        return Flattened(read_text(flat), read_text(output), traced)


def flatten_marked(sources: Sources, markers: Markers, *flags: str) -> Flattened:
    """Flattens the model with a marker on each variable that is part of a solution."""
    return flatten_for_printing(markers.added_to(sources), *flags)


def as_flattened(sources: Sources) -> Sources:
    """The files that `read_minizinc` gives to MiniZinc."""
    return _naming_enums(Markers(TopLevel(sources)).added_to(sources))


def flatten_for_printing(sources: Sources, *flags: str, library: str = LIBRARY) -> Flattened:
    """Flattens the model so that the output model, when it is read again, prints what MiniZinc itself would."""
    if (naming := _naming_enums(sources)) != sources:
        # An error should quote the text as the user wrote it.
        with contextlib.suppress(InputError):
            return flatten(naming, *flags, library=library)
    return flatten(sources, *flags, library=library)


def evaluate(sources: Sources, strings: Sequence[str]) -> list[str]:
    """The values of these expressions, each a string of one line, under the model's declarations and data."""
    # As declarations, so that they are evaluated before any constraint fixes a variable, as an assertion on them is.
    questions = "".join(
        f'bool: gsymex_fact_{number} = trace_stdout("{_MARK} {number} " ++ {text} ++ "\\n");\n'
        for number, text in enumerate(strings)
    )
    traced = flatten(_declarations_only(sources).with_file("(the data's values)", "mzn", questions)).traced
    answers = {int(number): text for number, text in re.findall(rf"{_MARK} ([0-9]+) (.*)", traced)}
    if len(answers) != len(strings):
        raise SolverError("MiniZinc did not tell the values of the model's data")
    return [answers[number] for number in range(len(strings))]


def _declarations_only(sources: Sources) -> Sources:
    files = []
    for file in (file for file in sources.files if not file.is_checker):
        found = items(file.text) if file.is_model else ()
        spans = [(item.start, item.end) for item in found if item.kind in ("constraint", "solve", "output")]
        files.append(file._replace(text=blanked(file.text, spans)))
    return replace(sources, files=tuple(files))


def _naming_enums(sources: Sources) -> Sources:
    """An .ozn file forgets the enum of an interpolated variable, but not that of one in `show`."""
    if not any(item.kind == "enum" for item in sources.model_items):
        return sources
    files = []
    for file in sources.files:
        strings = [
            token
            for item in (items(file.text) if file.is_model else ())
            if item.kind == "output" or item.has_in_type("string")
            for token in item.value
            if token.text.startswith('"')
        ]
        files.append(file._replace(text=without_interpolations(file.text, strings)))
    return replace(sources, files=tuple(files))


def read_minizinc(sources: Sources) -> Written:
    """The model, whose solutions are the assignments of its top-level variables, under their own names."""
    markers = Markers(TopLevel(sources))
    flattened = flatten_marked(sources, markers)
    renamed = markers.rename(flattened.flatzinc, flattened.output_model)
    flat = read_flat_model(f"{sources.files[0].name} (flattened)", renamed.flatzinc)
    written, count = with_model_names(flat.written), len(flat.outputs)
    # Such an output is what MiniZinc needs for printing, and the model's variables do not show as it is.
    outputs = [d._replace(is_helper=d.name.startswith("X_INTRODUCED")) for d in written.declarations[:count]]
    shown = frozenset(index for declared in outputs if not declared.is_helper for index in declared.variables)
    return replace(
        written,
        declarations=(*outputs, *written.declarations[count:]),
        projection=None if len(shown) == len(written.domains) else shown,
        origin=Origin(sources, flattened.output_model, renamed.outputs, tuple(renamed.aliases)),
        warnings=written.warnings if sources.model_items else (f"{sources.files[0].name}: the model is empty",),
    )
