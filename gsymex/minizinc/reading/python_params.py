"""Python's values in the types that a MiniZinc model declares for its parameters."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from gsymex.formats.python_values import GraphValue, with_sizes
from gsymex.minizinc.reading.items import Item, items
from gsymex.minizinc.reading.sources import Sources, json_object
from gsymex.minizinc.reading.variables import TopLevel, index_texts


def as_declared(sources: Sources, params: Mapping[str, Any]) -> dict[str, Any]:
    declarations = sources.declarations
    if any(isinstance(value, GraphValue) for value in params.values()):
        assigned = _assigned(sources)
        has_value = {name: bool(item.value) or name in assigned for name, item in declarations.items()}
        is_variable = TopLevel(sources).is_variable
        params = with_sizes(params, {n: known for n, known in has_value.items() if not is_variable(declarations[n])})
    return {
        name: _typed(declarations[name], value) if name in declarations else value for name, value in params.items()
    }


def _assigned(sources: Sources) -> set[str]:
    names: set[str] = set()
    for file in sources.files:
        is_json = file.path.endswith(".json")
        names.update(
            json_object(file.text) if is_json else (i.name for i in items(file.text) if i.kind == "assignment")
        )
    return names


def _typed(item: Item, value: Any) -> Any:
    axes = [text.replace(" ", "") for text in index_texts(item)]
    if isinstance(value, GraphValue):
        is_list = axes[1:] in (["1..2"], ["0..1"])
        value = value.neighbours() if item.has_in_type("set") else value.edges if is_list else value.matrix()

    def converted(part: Any, depth: int) -> Any:
        if isinstance(part, list | range) and depth < len(axes):
            return [converted(entry, depth + 1) for entry in part]
        if isinstance(part, range) and item.has_in_type("set"):
            return set(part)
        return bool(part) if is_boolean and part in (0, 1) else part

    is_boolean = item.has_in_type("bool") and not item.has_in_type("set")
    return converted(value, 0)
