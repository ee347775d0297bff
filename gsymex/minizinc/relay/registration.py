"""The configuration gsymex-NAME, which puts our symmetry breaking in front of another of MiniZinc's solvers."""

from __future__ import annotations

import os
from collections.abc import Iterator

from gsymex.errors import InputError, suggest
from gsymex.formats.files import write_text
from gsymex.minizinc.configuration import LIBRARY, make_folder, register
from gsymex.minizinc.program import ask_minizinc
from gsymex.minizinc.reading.items import items
from gsymex.minizinc.relay.carried_globals import carrying_files
from gsymex.minizinc.relay.launch import STANDARD_FLAGS
from gsymex.minizinc.relay.solver_library import declared_in, library_folders

_REDEFINITIONS = "redefinitions.mzn"
# MiniZinc 2.6 gives this no bounds, but the library of a solver without set variables does.
_BOUNDED_SYMDIFF = """
function var set of int: set_symdiff(var set of int: x, var set of int: y) :: promise_total =
  let { var set of ub(x) union ub(y): z; constraint set_symdiff(x, y, z) } in z;
"""


def write_configuration_for(folder: str, wanted: str) -> str:
    """Gives the configuration's path."""
    others = [solver for solver in ask_minizinc("--solvers-json") if not solver["id"].startswith("org.gsymex.")]
    short_names = {solver["id"].rpartition(".")[2].lower(): solver for solver in others}
    for name, solver in short_names.items():
        if wanted.lower() in (name, solver["id"].lower(), solver["name"].lower()):
            break
    else:
        hint = suggest(wanted, short_names, "'minizinc --solvers' lists them")
        raise InputError(f"MiniZinc has no solver '{wanted}'", hint=hint)
    library = LIBRARY
    theirs, standard = library_folders(solver)
    if theirs:
        library = os.path.join(os.path.abspath(folder), f"gsymex-{name}-library")
        _write_library(library, theirs, standard)
    settings = {
        "description": f"{solver['name']}, with the model's symmetry broken by gsymex",
        "mznlib": library,
        "tags": [tag for tag in solver.get("tags", ()) if tag in ("int", "float", "set")],
        "stdFlags": sorted({"-t", *STANDARD_FLAGS.keys() & solver.get("stdFlags", ())}),
        "extraFlags": solver.get("extraFlags", []),
        "needsMznExecutable": True,
    }
    target = solver.get("extraInfo", {}).get("configFile") or solver["id"]
    return register(folder, f"gsymex-{name}", ["-m", "gsymex.cli.relay", target, ""], settings)


def _write_library(folder: str, theirs: str, standard: str) -> None:
    """Ours, with what a model may use of the other solver's, as MiniZinc searches only one folder for a solver."""
    files = {name: _read(theirs, name) for name in _files_in(theirs) if _is_extension(name, standard)}
    files |= carrying_files(theirs, standard)
    files |= {name: _read(LIBRARY, name) for name in _files_in(LIBRARY)}
    redefinitions = files.get(_REDEFINITIONS) or _read(standard, _REDEFINITIONS)
    files[_REDEFINITIONS] = "".join([redefinitions, _BOUNDED_SYMDIFF, *_preloaded_extensions(theirs, standard)])
    for stale in _files_in(folder):
        os.remove(os.path.join(folder, stale))
    for name, text in files.items():
        make_folder(os.path.dirname(path := os.path.join(folder, name)))
        write_text(path, [text])


def _is_extension(name: str, standard: str) -> bool:
    """Whether only a model that asks for it gets the file, as with gecode.mzn and MiniZinc's experimental features."""
    is_preloaded = name.startswith("redefinitions")
    return name.startswith("experimental") or not (is_preloaded or os.path.exists(os.path.join(standard, name)))


def _preloaded_extensions(theirs: str, standard: str) -> Iterator[str]:
    """The bare declarations that the solver gives every model, but none that MiniZinc would call of its own accord."""
    declared = declared_in([standard])
    known = declared.predicates | {name for name, _ in declared.annotations}
    for name in _files_in(theirs):
        if name.startswith("redefinitions"):
            for item in items(text := _read(theirs, name)):
                is_bare = item.kind in ("predicate", "annotation") and not item.value
                if is_bare and item.name not in known and not item.name.endswith(("_reif", "_imp")):
                    yield text[item.start : item.end].removesuffix(";") + ";\n"


def _files_in(folder: str) -> list[str]:
    """Relative to the folder, and in its subfolders too."""
    paths = (os.path.join(parent, name) for parent, _, names in os.walk(folder) for name in names)
    return sorted(os.path.relpath(path, folder) for path in paths if path.endswith(".mzn") and os.path.isfile(path))


def _read(folder: str, name: str) -> str:
    with open(os.path.join(folder, name), encoding="utf-8", errors="replace") as file:
        return file.read()
