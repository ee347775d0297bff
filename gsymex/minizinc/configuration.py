"""Where MiniZinc finds things: its libraries, included files, and gsymex as a solver."""

from __future__ import annotations

import json
import os
import shlex
import sys
from collections.abc import Iterable, Iterator, Sequence
from importlib import metadata
from typing import Any

from gsymex import minizinc
from gsymex.caching import cached_property
from gsymex.errors import InputError, Place
from gsymex.formats.files import Path, write_text
from gsymex.minizinc.program import ask_minizinc

LIBRARY = os.path.join(os.path.dirname(os.path.abspath(minizinc.__file__)), "library")


class IncludePath:
    """Finds included files in MiniZinc's order: the folders of -I, the library, and then beside the including file.

    At last it tries the libraries of the installed solvers, so that a model may include gecode.mzn for its annotations.
    """

    def __init__(self, folders: Sequence[Path]) -> None:
        self._folders = [os.fspath(folder) for folder in folders]
        if missing := [folder for folder in self._folders if not os.path.isdir(folder)]:
            raise InputError("there is no such folder to search for included files", Place(missing[0]))

    def find(self, name: str, beside: str) -> str | None:
        """The file's path. None if it is one of the library, or nowhere."""
        if os.path.isabs(name):
            return _first_in([""], name)
        if found := _first_in(self._folders, name):
            return found
        if _first_in([LIBRARY, os.path.join(self._shipped, "std")], name):
            return None
        return beside if os.path.isfile(beside) else _first_in(self._solver_libraries(), name)

    @cached_property
    def _shipped(self) -> str:
        return shipped_folder()

    def _solver_libraries(self) -> Iterator[str]:
        for solver in ask_minizinc("--solvers-json"):
            if not solver["id"].startswith("org.gsymex.") and (library := library_of(solver, self._shipped)):
                yield library
                # A solver that was installed with another MiniZinc has its library there.
                if configuration := solver.get("extraInfo", {}).get("configFile"):
                    yield os.path.join(os.path.dirname(os.path.dirname(configuration)), os.path.basename(library))


def _first_in(folders: Iterable[str], name: str) -> str | None:
    return next(filter(os.path.isfile, (os.path.join(folder, name) for folder in folders)), None)


def shipped_folder() -> str:
    """The folder of the libraries that came with MiniZinc. The standard one is `std` in it."""
    return str(ask_minizinc("--config-dirs").get("mznStdlibDir", ""))


def library_of(solver: dict[str, Any], shipped: str) -> str:
    """The folder of a solver's library, from its entry in `minizinc --solvers-json`; "" if it has none."""
    library: str = solver.get("extraInfo", {}).get("mznlib") or solver.get("mznlib", "")
    return os.path.join(shipped, library[2:]) if library.startswith("-G") else library


def default_folder() -> str:
    return os.path.expanduser("~/.minizinc/solvers")


def write_configuration(folder: str, library: str = LIBRARY) -> str:
    """Gives the configuration's path. It names this installation, so it must be written again if that moves."""
    settings = {
        "description": "Finds and breaks symmetry",
        "mznlib": library,
        "tags": ["cp", "int", "set"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t"],
        "extraFlags": [
            ["--break", "How to break symmetry; with -a the default is none", "string", "auto"],
            ["--gsymex-solver", "auto, cpsat, lcg, cadical, another PySAT name, or exact", "string", "auto"],
        ],
    }
    return register(folder, "gsymex", ["-m", "gsymex", "flatzinc"], settings)


def register(folder: str, name: str, arguments: list[str], settings: dict[str, Any]) -> str:
    """A FlatZinc solver that is this Python with the arguments."""
    folder = os.path.abspath(folder)
    launcher, path = os.path.join(folder, f"fzn-{name}"), os.path.join(folder, f"{name}.msc")
    configuration = {
        "id": f"org.gsymex.{name}",
        "name": name,
        "version": metadata.version("gsymex"),
        "executable": launcher,
        **settings,
        "supportsFzn": True,
        "needsSolns2Out": True,
    }
    make_folder(folder)
    write_text(launcher, [f'#!/bin/sh\nexec {shlex.join([sys.executable, *arguments])} "$@"\n'])
    os.chmod(launcher, 0o755)
    write_text(path, [json.dumps(configuration, indent=2), "\n"])
    return path


def make_folder(folder: str) -> None:
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder: {error.strerror}", Place(folder)) from None
