"""Writes a model with its breaking predicates as standard FlatZinc."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from functools import cache

from gsymex.formats.flatzinc.flattener import Flattener, listed
from gsymex.formats.flatzinc.reader import FlatModel, read_flat_model
from gsymex.formats.flatzinc.values import is_identifier
from gsymex.model.domain import Domain
from gsymex.model.expr import Var
from gsymex.model.linear import Linear
from gsymex.model.model import Model
from gsymex.model.normalise import Normaliser
from gsymex.model.terms import Term
from gsymex.model.written import Declaration

FORMAT_VERSION = 1

_HEADER = f"% Symmetry breaking added by gsymex (format {FORMAT_VERSION}).\n"


def flatzinc_lines(model: Model, predicates: Sequence[Term]) -> Iterator[str]:
    written = model.written
    prefix = "gsymex_"
    while prefix in written.source or any(d.name.startswith(prefix) for d in written.declarations):
        prefix += "x"
    flat = read_flat_model("", written.source) if written.format == "fzn" else None
    lines = flat and _extended(model, flat, predicates, prefix)
    # A MiniZinc model's declarations may have names that its FlatZinc cannot spell.
    booleans = {d.name for d, output in zip(written.declarations, flat.outputs if flat else ()) if output.is_bool}
    yield _HEADER
    yield from lines or _flattened(model.expanded().constrained(predicates), booleans, prefix)


class _Nameless(Exception):
    """The source has no name for a variable."""


def _extended(model: Model, flat: FlatModel, predicates: Sequence[Term], prefix: str) -> list[str] | None:
    """The input as it stands, search annotations and all. None if it has what other solvers may lack."""
    if flat.joints is None or flat.written.projection != model.written.projection:
        return None

    @cache
    def name_of(var: Var) -> tuple[str, bool]:
        origin = flat.origins[var.index]
        if isinstance(origin, int) or origin.name.endswith(")"):
            raise _Nameless
        if origin.holder is None:
            return origin.name, origin.is_bool
        return flattener.defined("set_in_reif", origin.member, origin.name), True

    pool = model.pool.copy()
    normaliser = Normaliser(pool, model.definitions.__getitem__)
    flattener = Flattener(pool, name_of, prefix)
    try:
        for predicate in predicates:
            flattener.require(normaliser.truth(predicate))
    except _Nameless:
        return None
    source, (first, goal) = flat.written.source, flat.joints
    return [
        source[:first] + "\n",
        *flattener.declarations,
        source[first:goal] + "\n",
        *flattener.constraints,
        source[goal:] + "\n",
    ]


def _flattened(model: Model, booleans: set[str], prefix: str) -> Iterator[str]:
    """The outputs are the variables that tell solutions apart. All else is marked as introduced."""
    written = model.written

    def name_of(var: Var) -> tuple[str, bool]:
        return f"{prefix}v{var.index}", False

    pool = model.pool.copy()
    flattener = Flattener(pool, name_of, prefix)
    for var in model.variables:
        flattener.declare(name_of(var)[0], var.domain, " :: var_is_introduced" if var in model.hidden else "")
    for constraint in model.constraints:
        flattener.require(constraint)
    outputs = [
        _output(model, flattener, declared, _valid(declared.name, prefix, number), declared.name in booleans)
        for number, declared in enumerate(_shown(model))
    ]
    goal = "satisfy"
    if model.cost and written.objective:
        word, sign = ("maximize", -1) if written.objective.maximize else ("minimize", 1)
        goal = f"{word} {flattener.number(Linear([(model.cost, sign)]).expr(pool))}"
    yield from (*flattener.declarations, *outputs, *flattener.constraints, f"solve {goal};\n")


def _shown(model: Model) -> Iterator[Declaration]:
    """Of an array that is shown in part, each such entry stands alone."""
    projection = model.written.projection
    for declared in model.written.declarations:
        if projection is None or projection.issuperset(declared.variables):
            yield declared
        else:
            shown = sorted(projection.intersection(declared.variables))
            yield from (Declaration(model.names[index], (), declared.domain, index) for index in shown)


def _valid(name: str, prefix: str, number: int) -> str:
    if is_identifier(name):
        return name
    return f"{prefix}{re.sub('[^A-Za-z0-9]', '_', name)}_{number}"


def _output(model: Model, flattener: Flattener, declared: Declaration, name: str, is_bool: bool) -> str:
    cells = [model.definitions[index] for index in declared.variables]
    axes = [Domain.range(1, axis.size) if axis.subset_size else axis.indices for axis in declared.axes]
    if declared.is_set:
        kind, universe = "set of int", axes.pop()
        starts = (k * universe.size for k in range(math.prod(axis.size for axis in axes)))
        entries = [flattener.set_of(universe, cells[start : start + universe.size]) for start in starts]
    else:
        kind, spell = ("bool", flattener.truth) if is_bool else ("int", flattener.number)
        entries = list(map(spell, cells))
    if not axes:
        return f"var {kind}: {name} :: output_var = {entries[0]};\n"
    # FlatZinc's axes are ranges, so one with holes is shown by position.
    ranges = listed(axis if len(axis.intervals) == 1 else f"1..{axis.size}" for axis in axes)
    return f"array [1..{len(entries)}] of var {kind}: {name} :: output_array({ranges}) = {listed(entries)};\n"
