"""Asks MiniZinc what FlatZinc does not tell: the values of the data, and the enums."""

from __future__ import annotations

import json
import re
import tempfile
from collections.abc import Iterator
from itertools import groupby, pairwise, takewhile
from typing import Any

from gsymex.errors import SolverError
from gsymex.formats.minizinc.configuration import write_configuration
from gsymex.formats.minizinc.flatten import flatten
from gsymex.formats.minizinc.items import Item, blanked, items, quoted
from gsymex.formats.minizinc.program import run_minizinc
from gsymex.formats.minizinc.sources import Sources
from gsymex.records import NamedTuple, replace

_MARK = "gsymex-fact"
_NUMBERS = re.compile(r'"(-?[0-9]+(\.\.-?[0-9]+)?|true|false|\[-?[0-9]+(, -?[0-9]+)*\])"')
# What these define differs from run to run.
_RANDOM = re.compile(
    "bernoulli|binomial|cauchy|chisquared|discrete_distribution|exponential|fdistribution|gamma|lognormal|normal"
    "|poisson|tdistribution|uniform|weibull"
)


class Facts(NamedTuple):
    # MiniZinc conditions, which together hold for this data and for no other.
    conditions: list[str]
    # The names of each enum's values.
    labels: dict[str, tuple[str, ...]]
    # For each array, the enum of each axis, or "int".
    axes: dict[str, list[str]]
    # The enum of each variable, or of its entries or members, if it has one.
    value_types: dict[str, str]
    # Whether the constraints that the model marks as breaking were dropped.
    drops_breaking: bool


def find_facts(sources: Sources) -> Facts:
    enums = [name for name, item in sources.declarations.items() if item.kind == "enum"]
    asked = list(_data_expressions(sources))
    shown = [f"show(show({expression}))" for expression, _ in asked]
    shown += [f'join("\\t", [showDzn(gsymex_v) | gsymex_v in {quoted(name)}])' for name in enums]
    shown.append("show(mzn_check_ignore_symmetry_breaking_constraints())")
    # As declarations, so that they are evaluated before any constraint fixes a variable, as the assertion will be.
    questions = "".join(
        f'bool: gsymex_fact_{number} = trace_stdout("{_MARK} {number} " ++ {text} ++ "\\n");\n'
        for number, text in enumerate(shown)
    )
    traced = flatten(declarations_only(sources).with_file("(the data's values)", "mzn", questions)).traced
    answers = {int(number): text for number, text in re.findall(rf"{_MARK} ([0-9]+) (.*)", traced)}
    if len(answers) != len(shown):
        raise SolverError("MiniZinc did not tell the values of the model's data")
    conditions = [_condition(*question, answers[number]) for number, question in enumerate(asked)]
    labels = {name: tuple(answers[number].split("\t")) for number, name in enumerate(enums, len(asked))}
    types = _types(sources) if enums else {}
    axes = {name: about["dims"] for name, about in types.items() if "dims" in about}
    value_types = {name: about["enum_type"].strip("'") for name, about in types.items() if "enum_type" in about}
    return Facts(conditions, labels, axes, value_types, answers[len(shown) - 1] == "true")


def index_texts(item: Item) -> list[str]:
    """An array's index sets as its declaration spells them; "" for one that it leaves to the value."""
    if not item.type or item.type[0].text != "array":
        return [""] * item.has_in_type("list")
    inside = takewhile(lambda token: token.depth, item.type[2:])
    texts = []
    for is_comma, run in groupby(inside, lambda token: token.text == "," and token.depth == 1):
        if not is_comma:
            tokens = list(run)
            ends = [tokens[0].start, *(token.start + len(token.text) for token in tokens)]
            text = "".join(" " * (token.start > end) + token.text for token, end in zip(tokens, ends))
            texts.append("" if text in ("int", "_") else text)
    return texts


def _data_expressions(sources: Sources) -> Iterator[tuple[str, str]]:
    """For all that no other name settles: an expression, and for a variable the list of its entries."""
    for name, item in sources.declarations.items():
        is_derived = any(token.text.strip("'") in sources.declarations for token in item.value)
        is_derived = is_derived and not any(
            b.text == "(" and _RANDOM.fullmatch(a.text) for a, b in pairwise(item.value)
        )
        is_for_output = any(token.text == "output_only" for token in item.annotations)
        if item.has_in_type("ann") or is_for_output or is_derived:
            continue
        spelt, axes = quoted(name), index_texts(item)
        if item.kind == "enum":
            yield f"[gsymex_v | gsymex_v in {spelt}]", ""
        elif sources.is_variable(item):
            entries = spelt if axes else f"[{spelt}]"
            yield f'[if is_fixed(gsymex_v) then show(fix(gsymex_v)) else "" endif | gsymex_v in {entries}]', entries
        else:
            yield f"array1d({spelt})" if axes else spelt, ""
        for number, text in enumerate(axes, 1):
            if not text:
                yield f"index_set{f'_{number}of{len(axes)}' * (len(axes) > 1)}({spelt})", ""


def _condition(expression: str, entries: str, literal: str) -> str:
    if entries and not literal.strip('"\\[], '):
        return f"not exists (gsymex_v in {entries}) (is_fixed(gsymex_v))"
    return f"{expression} = {literal[1:-1]}" if _NUMBERS.fullmatch(literal) else f"show({expression}) = {literal}"


def declarations_only(sources: Sources) -> Sources:
    files = []
    for file in sources.files:
        found = items(file.text) if file.is_model else ()
        spans = [(item.start, item.end) for item in found if item.kind in ("constraint", "solve", "output")]
        files.append(file._replace(text=blanked(file.text, spans)))
    return replace(sources, files=tuple(files))


def _types(sources: Sources) -> dict[str, Any]:
    with tempfile.TemporaryDirectory(prefix="gsymex-") as folder:
        words = ["--solver", write_configuration(folder), "--model-types-only", *sources.copy_to(folder)]
        succeeded, output, complaint = run_minizinc(*words)
    if not succeeded:
        raise SolverError(f"MiniZinc did not tell the model's types:\n{sources.with_real_names(complaint, folder)}")
    variables = json.JSONDecoder().raw_decode(output, output.index("{"))[0]["var_types"]["vars"]
    return {name.strip("'"): about for name, about in variables.items()}
