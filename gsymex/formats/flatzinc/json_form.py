"""Rewrites FlatZinc's JSON form as the text form, with one item to a line."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator
from typing import Any

from gsymex.errors import InputError, Place
from gsymex.limits import over_limit
from gsymex.numerals import decimal, integer

_NAME = re.compile(r"[^\W\d]\w*|'[^'\n\\]+'")
_TYPES = ("int", "bool", "float", "set of int")
_MOST_LISTED = 10_000
_HINT = "FlatZinc in JSON has variables, arrays, constraints, output and solve; data files come after the model"


class _Malformed(Exception):
    """What is wrong with one part of the file."""


def as_text(name: str, text: str) -> str:
    try:
        translation = _ItemWriter(json.loads(text, parse_int=integer))
        return "".join(translation.lines())
    except json.JSONDecodeError as error:
        raise InputError(f"this is not JSON: {error.msg}", Place.at(name, text, error.pos)) from None
    except RecursionError:
        raise over_limit("nesting", Place(name)) from None
    except _Malformed as error:
        raise InputError(f"{translation.part} is malformed: {error}", Place(name), _HINT) from None


def _field(record: Any, key: str, kind: type, default: Any = None) -> Any:
    if not isinstance(record, dict):
        raise _Malformed("it must be an object")
    value = record.get(key, default)
    if value is None or not isinstance(value, kind):
        raise _Malformed(f"'{key}' is {'of the wrong type' if key in record else 'missing'}")
    return value


def _name(word: Any) -> str:
    if not isinstance(word, str) or not _NAME.fullmatch(word):
        raise _Malformed(f"{json.dumps(word)[:40]} is no name")
    return word


def _number(number: Any) -> str:
    if type(number) is int:
        return decimal(number)
    if type(number) is not float:
        raise _Malformed(f"{json.dumps(number)[:40]} is no number")
    return repr(number).replace("inf", "infinity") if math.isinf(number) else "0.0"


def _set(ranges: Any) -> str:
    if not isinstance(ranges, list) or not all(isinstance(ends, list) and len(ends) == 2 for ends in ranges):
        raise _Malformed("a set must be a list of ranges")
    parts = [f"{_number(lo)}..{_number(hi)}" for lo, hi in ranges]
    is_whole = all(type(end) is int for ends in ranges for end in ends)
    # Not every solver reads a union.
    if len(ranges) != 1 and is_whole and sum(max(hi - lo, 0) for lo, hi in ranges) <= _MOST_LISTED:
        return "{" + ",".join(decimal(value) for lo, hi in ranges for value in range(lo, hi + 1)) + "}"
    return " union ".join(parts)


def _value(value: Any) -> str:
    if isinstance(value, str):
        return _name(value)
    if isinstance(value, list):
        return f"[{','.join(map(_value, value))}]"
    if isinstance(value, bool):
        return "true" if value else "false"
    if not isinstance(value, dict):
        return _number(value)
    if "set" in value:
        return _set(value["set"])
    if "string" in value:
        return json.dumps(_field(value, "string", str))
    return f"{_name(_field(value, 'id', str))}({','.join(map(_value, _field(value, 'args', list)))})"


def _annotations(record: Any) -> str:
    found = list(map(_value, _field(record, "ann", list, [])))
    found += ["var_is_introduced"] * _field(record, "introduced", bool, False)
    defined = record.get("defines", [])
    found += [f"defines_var({_name(name)})" for name in (defined if isinstance(defined, list) else [defined])]
    return "".join(f" :: {annotation}" for annotation in found)


class _ItemWriter:
    def __init__(self, model: Any) -> None:
        self._model = model
        self._types: dict[str, str] = {}
        # What an error is about.
        self.part = "the model"

    def lines(self) -> Iterator[str]:
        model = self._model
        variables, constraints = _field(model, "variables", dict), _field(model, "constraints", list)
        arrays, goal = _field(model, "arrays", dict, {}), _field(model, "solve", dict)
        outputs = set(map(_name, _field(model, "output", list, [])))
        if unknown := outputs.difference(variables, arrays):
            raise _Malformed(f"the output '{min(unknown)}' is not declared")
        # An object has no order, so an alias may come before what it stands for.
        for name, record in sorted(variables.items(), key=lambda pair: _alias_depth(variables, pair[1])):
            self.part = f"the variable '{name}'"
            yield self._variable(_name(name), record, name in outputs)
        for name, record in arrays.items():
            self.part = f"the array '{name}'"
            yield self._array(_name(name), record, name in outputs)
        for number, record in enumerate(constraints, 1):
            self.part = f"constraint {number}"
            call = {"id": _field(record, "id", str), "args": _field(record, "args", list)}
            yield f"constraint {_value(call)}{_annotations(record)};\n"
        self.part = "the solve item"
        method = _name(_field(goal, "method", str))
        objective = "" if method == "satisfy" else " " + _value(_field(goal, "objective", object))
        yield f"solve{_annotations(goal)} {method}{objective};\n"

    def _variable(self, name: str, record: Any, is_output: bool) -> str:
        kind = self._types[name] = _field(record, "type", str)
        if kind not in _TYPES:
            raise _Malformed(f"its type must be one of {', '.join(_TYPES)}")
        if kind.endswith("int") and record.get("domain") is not None:
            kind = kind.removesuffix("int") + _set(record["domain"])
        value = "" if record.get("rhs") is None else f" = {_value(record['rhs'])}"
        return f"var {kind}: {name}{' :: output_var' if is_output else ''}{_annotations(record)}{value};\n"

    def _array(self, name: str, record: Any, is_output: bool) -> str:
        entries = _field(record, "a", list)
        names = [entry for entry in entries if isinstance(entry, str)]
        first = entries[0] if entries else 0
        constant = {bool: "bool", dict: "set of int", float: "float"}.get(type(first), "int")
        entry = self._types.get(names[0], "int") if names else constant
        kind = f"var {entry}" if is_output or names else entry
        annotations = _annotations(record)
        if is_output and "output_array" not in annotations:
            annotations += f" :: output_array([1..{len(entries)}])"
        return f"array [1..{len(entries)}] of {kind}: {name}{annotations} = {_value(entries)};\n"


def _alias_depth(variables: dict[str, Any], record: Any) -> int:
    seen = set()
    while isinstance(record, dict) and isinstance(other := record.get("rhs"), str) and other not in seen:
        seen.add(other)
        record = variables.get(other)
    return len(seen)
