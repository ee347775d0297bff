"""The part of --help that lists the papers' breaking methods, with a line for each."""

from __future__ import annotations

from argparse import ArgumentParser

from gsymex.backends.lcg.options import DYNAMIC_METHODS
from gsymex.breaking.options import METHOD_NAMES

# With its name, each must fit 78 columns.
_LINES = {
    "lex": "lex-leader constraints for every element of a small group",
    "shatter": "a lex-leader constraint for each generator",
    "double-lex": "the rows and the columns of each matrix in order",
    "precede": "of two interchangeable values, the first appears first",
    "signature": "variables in order, and values by how often they occur",
    "minimal": "fail a node that some symmetry makes smaller",
    "sbds-1uip": "post the symmetric images of each learnt nogood",
    "sbds-crippled": "the same, only by symmetries under which all choices hold",
    "sbds-choice": "post the images of the choices that led to a failure",
    "sbds": "the same, without learning",
    "resbds": "sbds, which also posts the images of what it pruned",
    "lresbds": "the light form of resbds",
    "ldsb": "prune a refuted choice's images under the symmetries left",
    "dominance": "fail a node that an explored one dominates",
    "restarts": "draw new breaking constraints at each restart",
    "forced": "post a symmetry of the constraints once the search forces it",
}


def add_method_help(parser: ArgumentParser, during_search: bool) -> None:
    sections = {"that add constraints": [name for name in METHOD_NAMES if name not in ("auto", "none")]}
    if during_search:
        sections["that work during the search of lcg"] = list(DYNAMIC_METHODS)
    for kind, names in sections.items():
        lines = "\n".join(f"{name:14} {_LINES[name]}" for name in names)
        parser.add_argument_group(f"the papers' methods for --break {kind}", lines)
