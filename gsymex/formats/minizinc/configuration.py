"""The solver configuration by which MiniZinc finds gsymex."""

from __future__ import annotations

import json
import os
import shlex
import sys
from importlib import metadata
from typing import Any

from gsymex import minizinc
from gsymex.errors import InputError, Place
from gsymex.formats.files import write_text

LIBRARY = os.path.join(os.path.dirname(os.path.abspath(minizinc.__file__)), "library")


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
