"""Writes a model with its breaking predicates as standard FlatZinc."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from gsymex.formats.flatzinc.builtins import is_global
from gsymex.formats.flatzinc.flattener import Flattener, listed
from gsymex.formats.flatzinc.reader import read_flat_model
from gsymex.model.expr import Var
from gsymex.model.linear import Linear
from gsymex.model.model import Model
from gsymex.model.normalise import Normaliser
from gsymex.model.terms import Term
from gsymex.model.written import Written

FORMAT_VERSION = 1

_HEADER = f"% Symmetry breaking added by gsymex (format {FORMAT_VERSION}).\n"
_RESERVED = re.compile(
    "annotation|any|array|bool|case|constraint|diff|div|else|elseif|endif|enum|false|float|function|if|in|include|int"
    "|intersect|let|list|maximize|minimize|mod|not|of|op|output|par|predicate|record|satisfy|set|solve|string|subset"
    "|superset|symdiff|test|then|true|tuple|type|union|var|where|xor"
)


def flatzinc_lines(model: Model, predicates: Sequence[Term]) -> Iterator[str]:
    prefix = "gsymex_"
    while prefix in model.written.source or any(d.name.startswith(prefix) for d in model.written.declarations):
        prefix += "x"
    lines = _extended(model, predicates, prefix) if model.written.format == "fzn" else None
    yield _HEADER
    yield from lines or _flattened(model.expanded().constrained(predicates), prefix)


def _extended(model: Model, predicates: Sequence[Term], prefix: str) -> list[str] | None:
    """The input as it stands, search annotations and all. None if it has constraints that other solvers may lack."""
    source = model.written.source
    flat = read_flat_model("", source)
    if any(item.kind == "constraint" and is_global(item.value.name) for item in flat.items):
        return None
    pool = model.pool.copy()
    normaliser = Normaliser(pool, model.definitions.__getitem__)
    flattener = Flattener(pool, lambda var: (str(flat.origins[var.index][0]), flat.origins[var.index][1]), prefix)
    for predicate in predicates:
        flattener.require(normaliser.truth(predicate))
    first, goal = (
        next(item.start for item in flat.items if item.kind not in ("parameter", "variable")),
        flat.items[-1].start,
    )
    return [
        source[:first] + "\n",
        *flattener.declarations,
        source[first:goal] + "\n",
        *flattener.constraints,
        source[goal:] + "\n",
    ]


def _flattened(model: Model, prefix: str) -> Iterator[str]:
    written = model.written

    def name_of(var: Var) -> tuple[str, bool]:
        return f"{prefix}v{var.index}", False

    pool = model.pool.copy()
    flattener = Flattener(pool, name_of, prefix)
    for var in model.variables:
        flattener.declare(name_of(var)[0], var.domain)
    for constraint in model.constraints:
        flattener.require(constraint)
    outputs = list(_outputs(model, flattener, prefix))
    goal = "satisfy"
    if model.cost and written.objective:
        word, sign = ("maximize", -1) if written.objective.maximize else ("minimize", 1)
        goal = f"{word} {flattener.number(Linear([(model.cost, sign)]).expr(pool))}"
    yield from (*flattener.declarations, *outputs, *flattener.constraints, f"solve {goal};\n")


def _outputs(model: Model, flattener: Flattener, prefix: str) -> Iterator[str]:
    written = model.written
    booleans = _shown_as_booleans(written)
    for number, declared in enumerate(written.declarations):
        if booleans and declared.name not in booleans:
            continue
        is_valid = re.fullmatch(r"_*[A-Za-z][A-Za-z0-9_]*", declared.name) and not _RESERVED.fullmatch(declared.name)
        name = declared.name if is_valid else f"{prefix}{re.sub('[^A-Za-z0-9]', '_', declared.name)}_{number}"
        kind, spell = ("bool", flattener.truth) if booleans.get(declared.name) else ("int", flattener.number)
        entries = [spell(model.definitions[index]) for index in declared.variables]
        if not declared.axes:
            yield f"var {kind}: {name} :: output_var = {entries[0]};\n"
            continue
        # FlatZinc's axes are ranges, so one with holes is shown by position.
        axes = (
            axis.indices if len(axis.indices.intervals) == 1 else f"1..{axis.indices.size}" for axis in declared.axes
        )
        yield f"array [1..{len(entries)}] of var {kind}: {name} :: output_array({listed(axes)}) = {listed(entries)};\n"


def _shown_as_booleans(written: Written) -> dict[str, bool]:
    """For each output of a FlatZinc input, whether it is Boolean."""
    outputs = read_flat_model("", written.source).outputs if written.format == "fzn" else []
    return {output.name: output.is_bool for output in outputs}
