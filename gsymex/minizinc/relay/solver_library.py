"""Finds the library of the solver that a relay stands in front of, and what that declares."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from gsymex.minizinc.configuration import library_of, shipped_folder

_COMMENT = re.compile(r'("(?:\\.|[^"\\\n])*")|%[^\n]*|/\*.*?\*/', re.DOTALL)
_INCLUDE = re.compile(r'\binclude\s*"([^"]+)"')
_PREDICATE = re.compile(r"\bpredicate\s+(\w+)")
_ANNOTATION = re.compile(r"(?:\bannotation\s|\bann\s*:)\s*(\w+)\s*(?:\(([^)]*)\)|(?=[;=:]))")


class Declared(NamedTuple):
    """What a model can use without including anything."""

    predicates: frozenset[str]
    # Each name with its number of arguments.
    annotations: frozenset[tuple[str, int]]


def library_folders(solver: dict[str, Any]) -> tuple[str, str]:
    """The solver's own library, or "" if it has none, and the standard one."""
    shipped = shipped_folder()
    own, standard = library_of(solver, shipped), os.path.join(shipped, "std")
    return own if os.path.isdir(own) and not os.path.samefile(own, standard) else "", standard


def declared_in(folders: Sequence[str]) -> Declared:
    """A file in an earlier folder hides that of the same name in a later one."""
    text = "\n".join(_preloaded(folders))
    annotations = ((name, len(re.findall(r"(?<!:):(?!:)", inside))) for name, inside in _ANNOTATION.findall(text))
    return Declared(frozenset(_PREDICATE.findall(text)), frozenset(annotations))


def _preloaded(folders: Sequence[str]) -> Iterator[str]:
    """The text, without comments, of each file that MiniZinc includes in every model."""
    names = ["stdlib.mzn", "solver_redefinitions.mzn"]
    for name in names:
        if path := next(filter(os.path.isfile, (os.path.join(folder, name) for folder in folders)), None):
            with open(path, encoding="utf-8", errors="replace") as file:
                text = _COMMENT.sub(r"\1", file.read())
            names += [included for included in dict.fromkeys(_INCLUDE.findall(text)) if included not in names]
            yield text
