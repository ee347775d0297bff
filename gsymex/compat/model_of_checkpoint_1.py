"""Reads FlatZinc and MiniZinc models as the first release did, as its checkpoints hold a digest of that reading."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
from dataclasses import replace
from typing import NamedTuple

from gsymex.compat.model_of_checkpoint_2 import flatten_with_all_variables, read_flattened
from gsymex.formats.files import write_text
from gsymex.formats.flatzinc.reader import read_flat_model
from gsymex.minizinc.configuration import LIBRARY
from gsymex.minizinc.reading.flatten import Origin, flatten
from gsymex.model.written import Written

_UNCHANGED = (
    "fzn_all_different_int",
    "fzn_all_different_int_reif",
    "fzn_count_eq",
    "fzn_global_cardinality",
    "fzn_global_cardinality_low_up",
    "fzn_lex_less_bool",
    "fzn_lex_less_int",
    "fzn_lex_lesseq_bool",
    "fzn_lex_lesseq_int",
    "fzn_nvalue",
    "redefinitions-2.0",
)
_TABLE = """predicate gsymex_table(array [int] of var int: x, array [int] of int: cells);
predicate fzn_table_int(array [int] of var int: x, array [int, int] of int: t) = gsymex_table(x, array1d(t));
"""
_UNBOUNDED = re.compile(r"\bvar\s+int\s*:\s*(\w+)(?=[^=;]*;)")
_UNDEFINED = re.compile(r"^var (?!.*is_defined_var)[^=\n]*;$", re.MULTILINE)


class FirstReading(NamedTuple):
    """A model as the first release read it."""

    # Every variable of it counted.
    written: Written
    # It has as many assignments, and says which variables make a solution. None if a top-level variable was lost.
    projected: Written | None


def first_reading(written: Written) -> FirstReading:
    if not isinstance(written.origin, Origin):
        unprojected = _read(written.source) if written.format == "fzn" else replace(written, projection=None)
        return FirstReading(unprojected, written)
    with tempfile.TemporaryDirectory(prefix="gsymex-") as library:
        for name in _UNCHANGED:
            shutil.copy(os.path.join(LIBRARY, f"{name}.mzn"), library)
        write_text(os.path.join(library, "fzn_table_int.mzn"), [_TABLE])
        then = flatten(written.origin.sources, library=library).flatzinc
        whole = flatten_with_all_variables(written.origin.sources, library)
    # MiniZinc drops a variable that neither a constraint nor the output item needs.
    lost_none = len(_UNDEFINED.findall(then)) >= len(_UNDEFINED.findall(whole.flatzinc))
    return FirstReading(_read(then), read_flattened(written.origin.sources, whole) if lost_none else None)


def _read(text: str) -> Written:
    """No bounds were derived: a variable without any was assumed to have these."""
    numbers = list(map(int, re.findall(r"(?<![A-Za-z0-9_])[0-9]{1,19}", text)))
    reach = max(2**31 - 2, max(numbers, default=0) * sum(numbers))
    # Those that are inlined got none. One in an output array has no declaration to show that it stayed.
    stayed = {declared.name for declared in read_flat_model("", text, keeps_count=False).written.declarations}
    for entries in re.findall(r"output_(?:array|var)[^=;]*=([^;]*);", text):
        stayed.update(re.findall(r"\w+", entries))
    bounded = _UNBOUNDED.sub(lambda m: f"var {-reach}..{reach}: {m[1]}" if m[1] in stayed else m[0], text)
    return replace(read_flat_model("(as first flattened)", bounded, keeps_count=False).written, projection=None)
