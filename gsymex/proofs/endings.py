"""The format of a proof, by the ending of its file."""

from __future__ import annotations

import os

from gsymex.errors import InputError, Place
from gsymex.formats.files import Path, format_of

# Whoever asks for one of these would be misled by DSR under that name.
_NOT_WRITTEN = {
    **dict.fromkeys(("lrat", "frat"), "write a .drat file, and let 'drat-trim -L' turn it into LRAT"),
    "lsr": "write a .dsr file, and let dsr-trim turn it into LSR",
    **dict.fromkeys(("drup", "rup", "dpr", "lpr", "pbp", "veripb"), "end the name in .dsr or .drat"),
    # Such a name is a slip, which would cost the user a model.
    **dict.fromkeys(("cnf", "dimacs", "opb", "gs", "fzn", "mzn"), "that is a model's ending; use .dsr or .drat"),
    **dict.fromkeys(("zst", "lz4", "lzma", "zip", "7z"), "end the name in .gz, .xz or .bz2 to compress it"),
}


def asks_for_drat(path: Path) -> bool:
    """Otherwise it is DSR."""
    if not isinstance(path, str | os.PathLike) or os.fspath(path) in ("", "-"):
        raise InputError(f"the proof needs the name of a file, not {path!r}", hint="name one such as proof.dsr")
    if (ending := format_of(path)) in _NOT_WRITTEN:
        raise InputError(f"proofs are not written as .{ending}", Place(os.fspath(path)), _NOT_WRITTEN[ending])
    return ending == "drat"
