"""Reads values for a model's parameters, from .json, .dzn and .col files."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from gsymex.errors import InputError, Place
from gsymex.formats.files import Path, display_name, format_of, read_text
from gsymex.formats.gs.parser import parse
from gsymex.formats.gs.syntax import Node, SourceText, Token, subtrees
from gsymex.formats.python_values import GraphValue, with_sizes
from gsymex.limits import check_limit
from gsymex.model.domain import Domain
from gsymex.numerals import integer


class Datum(NamedTuple):
    """A parameter's value: an integer or nested lists.

    `axes` are the index sets that the data states; None is one given by name.
    """

    value: Any
    place: Place | None = None
    axes: tuple[Domain | None, ...] = ()


class Data(NamedTuple):
    """What the data files say, by the parameters' names."""

    values: dict[str, Datum]
    warnings: list[str]

    def add(self, name: str, datum: Datum) -> None:
        earlier = self.values.setdefault(name, datum)
        if earlier.value != datum.value:
            raise InputError(f"'{name}' already has another value, at {earlier.place}", datum.place, "keep only one")


def read_data(paths: Iterable[Path]) -> Data:
    data = Data({}, [])
    for path in paths:
        reader = _READERS.get(format_of(path))
        if reader is None:
            raise InputError("this is no data file", Place(display_name(path)), "data files end in .json, .dzn or .col")
        reader(SourceText(display_name(path), read_text(path)), data)
    return data


def with_params(source: SourceText, data: Data, params: Mapping[str, Any]) -> dict[str, Datum]:
    """A graph is a list of edges where the last axis is written 1..2 or 0..1, and else its adjacency matrix."""
    values = dict(params)
    if any(isinstance(value, GraphValue) for value in params.values()):
        statements = (statement for statement in parse(source, "gs").children if statement.data == "params")
        items = {str(item.children[0]): item.children for statement in statements for item in subtrees(statement)}
        values = with_sizes(params, {name: name in data.values or item[-1] is not None for name, item in items.items()})
        for name, graph in params.items():
            if isinstance(graph, GraphValue) and name in items:
                axes = subtrees(items[name][1])
                is_list = len(axes) == 2 and _tokens(axes[1]) in (["1", "2"], ["0", "1"])
                values[name] = graph.edges if is_list else graph.matrix()
    return data.values | {name: Datum(value) for name, value in values.items()}


def _tokens(node: Node | Token | None) -> list[str]:
    if node is None or isinstance(node, str):
        return [] if node in (None, "..") else [str(node)]
    return [token for child in node.children for token in _tokens(child)]


def _read_json(source: SourceText, data: Data) -> None:
    try:
        # Objects come as tuples of pairs, so that a repeated key is seen.
        content = json.loads(source.text, parse_int=integer, parse_float=_whole_float, object_pairs_hook=tuple)
    except json.JSONDecodeError as error:
        hint = "JSON has double quotes, no comments, and no comma before a closing bracket"
        raise InputError(f"bad JSON: {error.msg}", Place.at(source.name, source.text, error.pos), hint) from None
    except RecursionError:
        raise InputError("the lists are nested too deeply", Place(source.name)) from None
    if not isinstance(content, tuple):
        raise InputError("the data must be one JSON object", Place.at(source.name, source.text, 0), 'write {"n": 8}')
    for name, value in content:
        offset = max(0, source.text.find(json.dumps(name, ensure_ascii=False)))
        place = Place.at(source.name, source.text, offset)
        if isinstance(value, tuple):
            raise InputError(f"'{name}' is an object", place, "values are integers and nested lists")
        data.add(name, Datum(value, place))


def _whole_float(text: str) -> int | float:
    """Spreadsheets and data frames write 3 as 3.0."""
    whole = re.fullmatch(r"(-?[0-9]+)\.0+", text)
    return integer(whole[1]) if whole else float(text)


def _read_dzn(source: SourceText, data: Data) -> None:
    for assignment in parse(source, "dzn").children:
        name, node = assignment.children
        axes: tuple[Domain | None, ...] = ()
        if not isinstance(node, str) and node.data == "shaped":
            word, *index_sets, node = node.children
            if len(index_sets) != int(word[5]):
                message = f"{word} takes {word[5]} index sets, not {len(index_sets)}"
                raise source.error(word, message, "write array2d(1..2, 1..3, [...])")
            axes = tuple(map(_index_set, index_sets))
        data.add(str(name), Datum(_dzn_value(node), source.place(name), axes))


def _index_set(node: Node) -> Domain | None:
    if not node.children[-1].lstrip("+-").isdecimal():
        return None
    return Domain.range(*map(integer, node.children))


def _dzn_value(node: Node | Token) -> Any:
    if isinstance(node, str):
        return int(node == "true") if node in ("true", "false") else integer(node)
    return [_dzn_value(child) for child in node.children]


def _read_col(source: SourceText, data: Data) -> None:
    header: Place | None = None
    vertices = promised = listed = 0
    edges: dict[tuple[int, int], None] = {}
    loops: list[Place] = []
    for number, line in enumerate(source.text.split("\n"), 1):
        words = line.split()
        # Lines that start with n give weights to vertices.
        if not words or words[0][0] in "cC" or words[0] == "n":
            continue
        place = Place(source.name, number, line.index(words[0]) + 1, line)
        numbers = [int(word) for word in words[1:] if re.fullmatch("[0-9]{1,18}", word)]
        if words[0] == "p" and header is None and len(words) == 4 and len(numbers) == 2:
            header, (vertices, promised) = place, numbers
            check_limit("variables", vertices, place)
            check_limit("constraints", promised, place)
        elif header is None:
            raise InputError("the graph's header belongs here", place, "write 'p edge VERTICES EDGES'")
        elif words[0] != "e" or len(words) != 3 or len(numbers) != 2:
            raise InputError("this line is no edge", place, "write 'e FROM TO'")
        elif not all(1 <= vertex <= vertices for vertex in numbers):
            raise InputError(f"the vertices are 1..{vertices}", place, f"check the header on line {header.line}")
        else:
            listed += 1
            if numbers[0] == numbers[1]:
                loops.append(place)
            else:
                edges[min(numbers), max(numbers)] = None
    if header is None:
        raise InputError("the graph has no header", Place(source.name), "start with 'p edge VERTICES EDGES'")
    if loops:
        more = f", and {len(loops) - 1} more" if len(loops) > 1 else ""
        data.warnings.append(f"{loops[0]}: dropped a loop{more}")
    if promised not in (listed, len(edges), 2 * listed):
        data.warnings.append(f"{header}: the header promises {promised} edges, but {listed} follow")
    for name, value in (("n", vertices), ("m", len(edges)), ("edge", [list(edge) for edge in edges])):
        data.add(name, Datum(value, header))


_READERS: dict[str, Callable[[SourceText, Data], None]] = {"json": _read_json, "dzn": _read_dzn, "col": _read_col}
