"""Flattens a MiniZinc model with the `minizinc` program."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from typing import Any

from gsymex.errors import InputError, Place, SolverError
from gsymex.formats.files import Path, read_text, write_text
from gsymex.formats.minizinc.configuration import write_configuration
from gsymex.processes import parent_watch


def flatten(path: Path, data: Sequence[Path], params: Mapping[str, Any]) -> str:
    if not shutil.which("minizinc"):
        raise SolverError("a .mzn model needs the program minizinc", hint="install it, or give a flattened .fzn file")
    with tempfile.TemporaryDirectory(prefix="gsymex-") as folder:
        # Whole paths, so that no name can be taken for an option.
        files = [os.path.abspath(own) for own in (path, *data)]
        if path == "-" or not files[0].endswith(".mzn") or not os.path.isfile(files[0]):
            files[0] = os.path.join(folder, "model.mzn")
            write_text(files[0], [read_text(path)])
        if params:
            files.append(os.path.join(folder, "params.json"))
            write_text(files[-1], [json.dumps(dict(params))])
        flat = os.path.join(folder, "model.fzn")
        words = ["minizinc", "--compile", "--solver", write_configuration(folder), "--no-output-ozn", "--fzn", flat]
        process = subprocess.run(
            [*words, *files], stdin=subprocess.DEVNULL, capture_output=True, preexec_fn=parent_watch(), check=False
        )
        if process.returncode:
            complaint = process.stderr.decode(errors="replace").strip()
            raise InputError(f"MiniZinc cannot flatten the model:\n{complaint}", Place(os.fspath(path)))
        return read_text(flat)
