"""From a constraint of the flattened model back to the line of MiniZinc that it came from."""

from __future__ import annotations

import os
import re
from typing import NamedTuple

from gsymex.errors import InputError, Place
from gsymex.minizinc.reading.flatten import flatten_marked
from gsymex.minizinc.reading.output_aliases import Markers
from gsymex.minizinc.reading.sources import Sources
from gsymex.minizinc.reading.variables import TopLevel

_PATH = re.compile(r'mzn_path\("([^|]*)\|([0-9]+)\|([0-9]+)\|(.*)')


class Traced(NamedTuple):
    place: Place
    is_marked_as_breaking: bool = False


def traced(sources: Sources, flat: Place) -> Traced:
    """The place as it is, if MiniZinc does not tell. This flattens the model again, so it is for errors only."""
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
