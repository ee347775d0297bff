"""The conditions by which a breaking file knows its data again, and the names of the enums' values."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from gsymex.minizinc.reading.flatten import evaluate
from gsymex.minizinc.reading.items import ModelItem, called_names, quoted, words
from gsymex.minizinc.reading.sources import Sources
from gsymex.minizinc.reading.variables import TopLevel

# Integers, Booleans, sets of integers and lists of those are compared as values, since versions show them differently.
_LITERAL = re.compile(r'"((?:-?[0-9]+|\.\.|true|false|[][{}, ]| union )++)"')
# What is worked out from a variable's bounds depends on the solver's library, and is no data.
_REFLECTION = "lb ub lb_array ub_array dom dom_array dom_bounds_array dom_size has_bounds has_ub_set fix is_fixed"


class ModelData(NamedTuple):
    """What a breaking file needs to know of the data."""

    # MiniZinc conditions, which together hold for this data and for no other.
    conditions: list[str]
    # The names of each enum's values.
    labels: dict[str, tuple[str, ...]]
    # Whether the constraints that the model marks as breaking were dropped.
    drops_breaking: bool


class _Guarded(NamedTuple):
    expression: str
    # For a variable, the list of its entries. The expression then lists the values of those that are fixed.
    entries: str = ""
    has_plain_values: bool = True

    def condition(self, literal: str) -> str:
        """That the expression has the value which `show` gave."""
        if self.entries and not literal.strip('"\\[], '):
            return f"not exists (gsymex_v in {self.entries}) (is_fixed(gsymex_v))"
        if self.has_plain_values and (plain := _LITERAL.fullmatch(literal)) and re.search("[0-9e]", literal):
            return f"{self.expression} = {plain[1]}"
        return f"show({self.expression}) = {literal}"


def model_data(sources: Sources, top_level: TopLevel) -> ModelData:
    enums = [name for name, item in sources.declarations.items() if item.kind == "enum"]
    data = list(_data(sources, top_level))
    shown = [f"show(show({guarded.expression}))" for guarded in data]
    shown += [f'join("\\t", [showDzn(gsymex_v) | gsymex_v in {quoted(name)}])' for name in enums]
    *answers, drops = evaluate(sources, [*shown, "show(mzn_check_ignore_symmetry_breaking_constraints())"])
    labels = {name: tuple(answer.split("\t")) for name, answer in zip(enums, answers[len(data) :])}
    return ModelData([guarded.condition(answer) for guarded, answer in zip(data, answers)], labels, drops == "true")


def _data(sources: Sources, top_level: TopLevel) -> Iterator[_Guarded]:
    """Every parameter, even one that others define, as its definition may hold data; and which variables are fixed."""
    left_out = _from_bounds(sources, top_level)
    for name, item in sources.declarations.items():
        if item.kind == "enum":
            yield _Guarded(f"[gsymex_v | gsymex_v in {quoted(name)}]", has_plain_values=False)
        elif "output_only" not in words(item.annotations) and (name not in left_out or top_level.is_free(item)):
            yield from _data_of(item, top_level)


def _data_of(item: ModelItem, top_level: TopLevel) -> Iterator[_Guarded]:
    is_defined = top_level.is_defined(item)
    asked: set[str] = set()
    for leaf in top_level.leaves(item):
        if leaf.values == "ann" or (leaf.is_variable and is_defined):
            continue
        if leaf.is_variable:
            yield _Guarded(leaf.listed(lambda v: f'if is_fixed({v}) then show(fix({v})) else "" endif'), leaf.listed())
        else:
            yield _Guarded(leaf.listed() if leaf.index_sets else leaf.label)
        loops = leaf.loops()
        for axis, text in enumerate(leaf.index_sets):
            outer = ", ".join(f"{index} in {values}" for index, values in loops[:axis])
            index_set = f"[{loops[axis][1]} | {outer}]" if "gsymex_i" in loops[axis][1] else loops[axis][1]
            if not text and index_set not in asked:
                asked.add(index_set)
                yield _Guarded(index_set)


def _from_bounds(sources: Sources, top_level: TopLevel) -> set[str]:
    """The declarations whose values rest on a variable, and on a function that tells its bounds."""
    # A function and a declaration may have one name, so a function's has brackets here.
    uses: list[tuple[str, set[str]]] = []
    for item in sources.model_items:
        if item.kind in ("declaration", "assignment", "function", "predicate", "test"):
            name = item.name if item.kind in ("declaration", "assignment") else f"{item.name}()"
            uses.append((name, words(item.value) | {f"{called}()" for called in called_names(item.value)}))

    def resting_on(names: set[str]) -> set[str]:
        while more := {name for name, used in uses if not names.isdisjoint(used)} - names:
            names = names | more
        return names

    variables = {name for name, item in sources.declarations.items() if top_level.is_variable(item)}
    return resting_on(variables) & resting_on({f"{name}()" for name in _REFLECTION.split()})
