"""The constraint items of a model, which FlatZinc no longer tells apart: finds one again, or leaves one out."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from gsymex.errors import InputError, Place
from gsymex.minizinc.reading.flatten import Origin, flatten_marked, read_minizinc
from gsymex.minizinc.reading.items import ModelItem, blanked, items
from gsymex.minizinc.reading.output_aliases import Markers
from gsymex.minizinc.reading.sources import Sources
from gsymex.minizinc.reading.variables import TopLevel
from gsymex.model.written import Written

_PATH = re.compile(r'mzn_path\("([^|]*)\|([0-9]+)\|([0-9]+)\|(.*)')


class Traced(NamedTuple):
    """Where in the model a flattened constraint came from."""

    place: Place
    is_marked_as_breaking: bool = False


def traced(sources: Sources, flat: Place) -> Traced:
    """Finds the item behind a line of FlatZinc, or gives that line if MiniZinc does not tell.

    It flattens the model again, so it is for errors only.
    """
    stated = flat.text.strip().partition("::")[0].rstrip("; ")
    if not stated.startswith("constraint "):
        return Traced(flat)
    try:
        lines = flatten_marked(sources, Markers(TopLevel(sources)), "--keep-paths").flatzinc.split("\n")
    except InputError:
        return Traced(flat)
    for path in (_PATH.search(line) for line in lines if line.startswith(stated)):
        for file in sources.files if path else ():
            assert path
            texts, line = file.text.split("\n"), int(path[2])
            if path[1].endswith(os.path.splitdrive(file.path)[1]) and 1 <= line <= len(texts):
                place = Place(file.name, line, int(path[3]), texts[line - 1])
                return Traced(place, "|symmetry_breaking_constraint;" in path[4])
    return Traced(flat)


def without_each_item(written: Written) -> Iterator[tuple[Place, bool, Callable[[], Written]]]:
    """Each item's place, whether it is the objective, and a function that flattens the rest."""
    assert isinstance(written.origin, Origin)
    sources = written.origin.sources
    for number, file in enumerate(sources.files):
        for item in items(file.text) if file.is_model else ():
            if item.kind == "constraint" or (item.kind == "solve" and written.objective):
                text = " ".join(file.text[item.start : item.end].split())
                line = 1 + file.text.count("\n", 0, item.start)
                place = Place(file.name, line, 1, f"({file.name}) {text}" if number else text)
                yield place, item.kind == "solve", partial(_without, sources, number, item)


def _without(sources: Sources, number: int, item: ModelItem) -> Written:
    files = list(sources.files)
    files[number] = files[number]._replace(text=blanked(files[number].text, [(item.start, item.end)]))
    return read_minizinc(replace(sources, files=tuple(files)))
