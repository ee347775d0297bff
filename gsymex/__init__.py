"""Find, explain and break the symmetry of combinatorial models. The names here are the whole public API."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from gsymex.compat.moved_names import MOVED_NAMES
from gsymex.compat.old_module_importer import MovedNameFinder

if TYPE_CHECKING:
    from gsymex.api.compiling import compile
    from gsymex.api.converting import break_symmetry, convert
    from gsymex.api.counting import classes, count
    from gsymex.api.decoding import decode
    from gsymex.api.detecting import breaking_constraints, detect, parse_graph, why
    from gsymex.api.group import Group
    from gsymex.api.loading import load, parse
    from gsymex.api.solving import solve
    from gsymex.backends.compiled import Compiled
    from gsymex.backends.result import Interrupted, Result
    from gsymex.breaking.constraints import BreakingConstraints
    from gsymex.counting.count import Count, SolutionClass
    from gsymex.errors import GsymexError, InputError, SolverError
    from gsymex.explain.feature import Feature
    from gsymex.explain.why import Obstacle
    from gsymex.model.model import Model
    from gsymex.symmetry.symmetry import Symmetry

__version__ = "0.1.0"

__all__ = [
    "BreakingConstraints",
    "Compiled",
    "Count",
    "Feature",
    "Group",
    "GsymexError",
    "InputError",
    "Interrupted",
    "Model",
    "Obstacle",
    "Result",
    "SolutionClass",
    "SolverError",
    "Symmetry",
    "break_symmetry",
    "breaking_constraints",
    "classes",
    "compile",
    "convert",
    "count",
    "decode",
    "detect",
    "load",
    "parse",
    "parse_graph",
    "solve",
    "why",
]

_HOMES = {
    "breaking_constraints": "api.detecting",
    "compile": "api.compiling",
    "break_symmetry": "api.converting",
    "convert": "api.converting",
    "classes": "api.counting",
    "count": "api.counting",
    "decode": "api.decoding",
    "detect": "api.detecting",
    "parse_graph": "api.detecting",
    "why": "api.detecting",
    "load": "api.loading",
    "parse": "api.loading",
    "solve": "api.solving",
    "BreakingConstraints": "breaking.constraints",
    "Count": "counting.count",
    "SolutionClass": "counting.count",
    "Group": "api.group",
    "Obstacle": "explain.why",
    "GsymexError": "errors",
    "InputError": "errors",
    "SolverError": "errors",
    "Model": "model.model",
    "Compiled": "backends.compiled",
    "Interrupted": "backends.result",
    "Result": "backends.result",
    "Feature": "explain.feature",
    "Symmetry": "symmetry.symmetry",
}

sys.meta_path.insert(0, MovedNameFinder(__name__, MOVED_NAMES))


def _unpickle(kind: str, version: int, fields: dict[str, Any]) -> Any:
    """The one function that pickles name, so it keeps its name and its place."""
    return import_module("gsymex.pickles.envelope").restore(kind, version, fields)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Each name is imported when it is first used, so that a small run starts quickly."""
        if name not in _HOMES:
            raise AttributeError(f"module 'gsymex' has no attribute '{name}'")
        return getattr(import_module(f"gsymex.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
