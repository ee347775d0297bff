"""The names of the sets and enums over which a MiniZinc model declares its variables. FlatZinc does not keep them."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence

from gsymex.errors import InputError, SolverError
from gsymex.formats.minizinc.facts import declarations_only, index_texts
from gsymex.formats.minizinc.flatten import flatten
from gsymex.formats.minizinc.items import Item, quoted
from gsymex.formats.minizinc.sources import Sources
from gsymex.model.domain import Domain
from gsymex.model.written import Declaration, Written
from gsymex.records import replace

_MARK = "gsymex-set"


def set_names(sources: Sources) -> list[str]:
    return [
        name
        for name, item in sources.declarations.items()
        if item.kind == "enum" or (item.has_in_type("set") and not item.has_in_type("array", "var", "float", "bool"))
    ]


def with_named_sets(written: Written, sources: Sources, names: Sequence[str]) -> Written:
    """With these sets in `sets`, and named in the axes and domains of the declarations."""
    variables = {name: item for name, item in sources.declarations.items() if sources.is_variable(item)}
    for name, item in variables.items():
        if item.has_in_type("opt") and not item.value and any(token.text.strip("'") in names for token in item.type):
            message = f"'{name}' is optional, and MiniZinc does not tell how it is indexed in the flattened model"
            raise InputError(message, hint="give generators instead, with --group FILE or group=")
    declarations = tuple(
        _named(declared, variables[declared.name], names) if declared.name in variables else declared
        for declared in written.declarations
    )
    return replace(written, declarations=declarations, sets=_members(sources, names))


def _named(declared: Declaration, item: Item, names: Sequence[str]) -> Declaration:
    words = [token.text.strip("'") for token in item.type]
    entries = words[-1] if words[-2:-1] in (["var"], ["of"]) else ""
    texts = [text.strip("'") for text in index_texts(item)] + [entries] * declared.is_set
    if len(texts) != len(declared.axes):
        return declared
    axes = tuple(axis._replace(set_name=text if text in names else "") for axis, text in zip(declared.axes, texts))
    return declared._replace(axes=axes, domain_name=entries if entries in names and not declared.is_set else "")


def _members(sources: Sources, names: Sequence[str]) -> dict[str, Domain]:
    questions = "".join(
        f'bool: gsymex_set_{number} = trace_stdout("{_MARK} {number} " ++ '
        f'show([gsymex_v + 0 | gsymex_v in {quoted(name)}]) ++ "\\n");\n'
        for number, name in enumerate(names)
    )
    traced = flatten(declarations_only(sources).with_file("(the sets' members)", "mzn", questions)).traced
    answers = dict(re.findall(rf"{_MARK} ([0-9]+) (\[[-0-9, ]*\])", traced))
    if len(answers) != len(names):
        raise SolverError("MiniZinc did not tell the members of the model's sets")
    return {name: Domain.of(json.loads(answers[str(number)])) for number, name in enumerate(names)}
