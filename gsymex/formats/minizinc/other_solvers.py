"""The configuration gsymex-NAME, which puts our symmetry breaking in front of another of MiniZinc's solvers."""

from __future__ import annotations

import glob
import json
import os
from typing import Any

from gsymex.errors import InputError, SolverError, suggest
from gsymex.formats.files import read_text, write_text
from gsymex.formats.minizinc.carried import carrying_files
from gsymex.formats.minizinc.configuration import LIBRARY, make_folder, register
from gsymex.formats.minizinc.program import run_minizinc

_RELAYED_FLAGS = ("-a", "-f", "-i", "-n", "-p", "-r", "-s")


def write_configuration_for(folder: str, wanted: str) -> str:
    others = [solver for solver in _asked("--solvers-json") if not solver["id"].startswith("org.gsymex.")]
    short_names = {solver["id"].rpartition(".")[2].lower(): solver for solver in others}
    for name, solver in short_names.items():
        if wanted.lower() in (name, solver["id"].lower(), solver["name"].lower()):
            break
    else:
        hint = suggest(wanted, short_names, "'minizinc --solvers' lists them")
        raise InputError(f"MiniZinc has no solver '{wanted}'", hint=hint)
    shipped = _asked("--config-dirs")["mznStdlibDir"]
    library, theirs, further = LIBRARY, _library_of(solver, shipped), {}
    if os.path.isdir(theirs):
        further = dict(carrying_files(theirs, os.path.join(shipped, "std")))
        # A model may include the solver's own annotations.
        if os.path.isfile(header := os.path.join(theirs, f"{name}.mzn")):
            further[f"{name}.mzn"] = read_text(header)
    has_header = f"{name}.mzn" in further
    if further:
        library = os.path.join(os.path.abspath(folder), f"gsymex-{name}-library")
        _write_library(library, further)
    settings = {
        "description": f"{solver['name']}, with the model's symmetry broken by gsymex",
        "mznlib": library,
        "tags": [tag for tag in solver.get("tags", ()) if tag in ("int", "float", "set")],
        "stdFlags": [*(flag for flag in solver.get("stdFlags", ()) if flag in _RELAYED_FLAGS), "-t"],
        "extraFlags": solver.get("extraFlags", []),
    }
    target = solver.get("extraInfo", {}).get("configFile") or solver["id"]
    return register(folder, f"gsymex-{name}", ["-m", "gsymex.cli.relay", target, name * has_header], settings)


def _write_library(folder: str, further: dict[str, str]) -> None:
    """Ours with further files, as MiniZinc searches only one folder for a solver."""
    make_folder(folder)
    for stale in glob.glob(os.path.join(glob.escape(folder), "*.mzn")):
        os.remove(stale)
    ours = {os.path.basename(path): read_text(path) for path in glob.glob(os.path.join(glob.escape(LIBRARY), "*.mzn"))}
    for name, text in (ours | further).items():
        write_text(os.path.join(folder, name), [text])


def _library_of(solver: dict[str, Any], shipped: str) -> str:
    library: str = solver.get("extraInfo", {}).get("mznlib") or solver.get("mznlib", "")
    return os.path.join(shipped, library[2:]) if library.startswith("-G") else library


def _asked(flag: str) -> Any:
    succeeded, output, complaint = run_minizinc(flag)
    if not succeeded:
        raise SolverError(f"'minizinc {flag}' failed:\n{complaint}")
    return json.loads(output)
