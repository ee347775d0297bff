"""The solver configuration by which MiniZinc finds gsymex."""

from __future__ import annotations

import json
import os
import shlex
import sys
from importlib import metadata

from gsymex import minizinc
from gsymex.errors import InputError, Place
from gsymex.formats.files import write_text


def default_folder() -> str:
    return os.path.expanduser("~/.minizinc/solvers")


def write_configuration(folder: str) -> str:
    """Gives the configuration's path. It names this installation, so it must be written again if that moves."""
    folder = os.path.abspath(folder)
    launcher, path = os.path.join(folder, "fzn-gsymex"), os.path.join(folder, "gsymex.msc")
    configuration = {
        "id": "org.gsymex.gsymex",
        "name": "gsymex",
        "version": metadata.version("gsymex"),
        "description": "Finds and breaks symmetry",
        "executable": launcher,
        "mznlib": os.path.join(os.path.dirname(os.path.abspath(minizinc.__file__)), "library"),
        "tags": ["cp", "int"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t"],
        "extraFlags": [
            ["--break", "How to break symmetry; with -a the default is none", "string", "auto"],
            ["--gsymex-solver", "cadical, another PySAT name, exact or lcg", "string", "cadical"],
        ],
        "supportsFzn": True,
        "needsSolns2Out": True,
    }
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder: {error.strerror}", Place(folder)) from None
    write_text(launcher, [f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m gsymex flatzinc "$@"\n'])
    os.chmod(launcher, 0o755)
    write_text(path, [json.dumps(configuration, indent=2), "\n"])
    return path
