"""The global constraints, a file for each and its variants. A file that is put here is found."""

from __future__ import annotations

from importlib import import_module
from os import listdir

from gsymex.model.constraints.base import Global

for _file in sorted(listdir(__path__[0])):
    if _file.endswith(".py") and not _file.startswith("_"):
        import_module(f"{__name__}.{_file.removesuffix('.py')}")

GLOBALS: dict[str, type[Global]] = {constraint.name: constraint for constraint in Global.__subclasses__()}
