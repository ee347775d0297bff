"""Sets a MiniZinc model's parameters from -D or from Python, in the types that the model declares for them."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gsymex.errors import InputError, Place, suggest
from gsymex.formats.python_values import GraphValue, with_sizes
from gsymex.minizinc.reading.items import ModelItem, blanked, items, quoted
from gsymex.minizinc.reading.sources import PARAMETERS, File, Sources
from gsymex.minizinc.reading.variables import TopLevel, index_texts


def with_params(sources: Sources, params: Mapping[str, Any]) -> Sources:
    """The sources with these parameters set, whatever the model or its data say of them."""
    return _with_values(sources, _as_declared(sources, params))


def _with_values(sources: Sources, params: Mapping[str, Any]) -> Sources:
    """Gives a text as a MiniZinc expression, unless the parameter is a string, and other values as JSON."""
    if not params:
        return sources
    values: dict[str, Any] = {}
    assignments = ""
    for name, value in ((str(name).strip("'"), value) for name, value in params.items()):
        declared = sources.declarations.get(name)
        if isinstance(value, str) and not (declared and declared.has_in_type("string")):
            is_quoted = any(f"'{value}'" in file.text for file in sources.files)
            assignments += f"{quoted(name)} = {quoted(value) if is_quoted else value.rstrip('; ')};\n"
        else:
            values[name] = value
    names = {*values, *(item.name for item in items(assignments) if item.kind == "assignment")}
    for name in sorted(names):
        _check_settable(sources, name)
    rest = replace(sources, files=tuple(file._replace(text=_without(file, names)) for file in sources.files))
    files = (
        rest.with_file(PARAMETERS, "dzn", assignments)
        .with_file(PARAMETERS, "json", json.dumps(values, default=_plain))
        .files
    )
    # MiniZinc refuses an empty JSON object.
    return replace(sources, files=tuple(file for file in files if file.is_model or file.text != "{}"))


def _check_settable(sources: Sources, name: str) -> None:
    declared, place = sources.declarations.get(name), Place(sources.files[0].name)
    if declared is None and not name.startswith("mzn_"):
        raise InputError(f"the model has no parameter '{name}'", place, suggest(name, sources.declarations))
    if declared and declared.value and declared.has_in_type("var"):
        raise InputError(f"'{name}' is a variable that the model defines", place, "fix it with a constraint")


def _as_declared(sources: Sources, params: Mapping[str, Any]) -> dict[str, Any]:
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
            _json_object(file.text) if is_json else (i.name for i in items(file.text) if i.kind == "assignment")
        )
    return names


def _typed(item: ModelItem, value: Any) -> Any:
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


def _json_object(text: str) -> dict[str, Any]:
    with contextlib.suppress(ValueError, RecursionError):
        if isinstance(content := json.loads(text), dict):
            return content
    return {}


def _without(file: File, names: set[str]) -> str:
    if not any(name in file.text for name in names):
        return file.text
    if file.path.endswith(".json"):
        content = _json_object(file.text)
        kept = {name: value for name, value in content.items() if name not in names}
        return file.text if len(kept) == len(content) else json.dumps(kept, ensure_ascii=False)
    spans = []
    for item in items(file.text):
        if item.name in names and item.kind == "assignment":
            spans.append((item.start, item.end))
        elif item.name in names and item.kind in ("declaration", "enum") and item.value:
            spans.append((item.equals, item.value[-1].start + len(item.value[-1].text)))
    return blanked(file.text, spans)


def _plain(value: Any) -> Any:
    if isinstance(value, set | frozenset):
        return {"set": sorted(value)}
    if isinstance(value, range):
        return list(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise InputError(f"a parameter cannot be {repr(value)[:40]}", hint="give a number, a list, a set or MiniZinc text")
