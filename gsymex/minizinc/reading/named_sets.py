"""The names of the sets and enums over which a MiniZinc model declares its variables. FlatZinc does not keep them."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import replace

from gsymex.errors import InputError
from gsymex.minizinc.reading.flatten import evaluate
from gsymex.minizinc.reading.items import quoted
from gsymex.minizinc.reading.sources import Sources
from gsymex.minizinc.reading.variables import Leaf, TopLevel
from gsymex.model.domain import Domain
from gsymex.model.written import Declaration, Written


def set_names(sources: Sources) -> list[str]:
    return [
        name
        for name, item in sources.declarations.items()
        if item.kind == "enum" or (item.has_in_type("set") and not item.has_in_type("array", "var", "float", "bool"))
    ]


def with_named_sets(written: Written, sources: Sources, names: Sequence[str]) -> Written:
    """The model with these sets in `sets`, and named in the axes and domains of the declarations."""
    leaves = TopLevel(sources).leaves_among(written)
    shown = [f"show([gsymex_v + 0 | gsymex_v in {quoted(name)}])" for name in names]
    sets = {name: Domain.of(json.loads(text)) for name, text in zip(names, evaluate(sources, shown))}
    declarations = tuple(_named(declared, leaves.get(declared.name), sets) for declared in written.declarations)
    return replace(written, declarations=declarations, sets=sets)


def _named(declared: Declaration, leaf: Leaf | None, sets: dict[str, Domain]) -> Declaration:
    if leaf is None:
        return declared
    values = leaf.values if leaf.values in sets and declared.name == leaf.name else ""
    if values and leaf.is_optional and 0 in sets[values]:
        message = f"'{leaf.label}' is optional, and its absence cannot be told from the member 0 of {values}"
        raise InputError(message, hint="count that set from 1, or give generators with --group FILE or group=")
    texts = [text.strip("'") for text in leaf.index_sets] + ([values] if declared.is_set else [])
    if len(texts) != len(declared.axes):
        return declared
    axes = tuple(axis._replace(set_name=text if text in sets else "") for axis, text in zip(declared.axes, texts))
    return declared._replace(axes=axes, domain_name="" if declared.is_set else values)
