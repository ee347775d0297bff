"""The comments that make a compiled file stand alone: the variable map, and the model that checks an answer.

docs/formats.md describes them.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Container, Iterator, Sequence
from typing import NamedTuple

from gsymex.backends.sat.encoding.formula import Weighted, signed
from gsymex.errors import InputError, Place
from gsymex.model.written import Written
from gsymex.numerals import decimal, integer

# Version 2 says 'dimacs' for 'cnf'. drat-trim takes the first 'cnf' before a number for the header, even in a comment.
_VERSIONS = ("1", "2")

_SOURCE_CHUNK = 200
_COMMENT = re.compile(r"^[^\S\n]*([c*]) gsymex (\w+) (.*)$", re.MULTILINE)
_UNPRINTABLE = re.compile("[^!-~]")
_INPUT = re.compile(r"(gs|fzn|cnf|dimacs|opb) ([0-9]{1,18})( maximize)?")
_DEFINITION = re.compile(r"\S+ = (-?[0-9]+)((?: [-+][0-9]+\*[0-9]{1,18})*)")


def decode(variable_map: Sequence[Weighted], true_variables: Container[int]) -> list[int]:
    values = []
    for terms, value in variable_map:
        for weight, variable in terms:
            if variable in true_variables:
                value += weight
        values.append(value)
    return values


def comments(written: Written, variable_map: Callable[[], Sequence[Weighted]]) -> Iterator[str]:
    version, word = (2, "dimacs") if written.format == "cnf" else (1, written.format)
    yield f"gsymex format {version}"
    if written.is_cnf_or_opb:
        maximizes = " maximize" if written.objective and written.objective.maximize else ""
        yield f"gsymex input {word} {len(written.domains)}{maximizes}"
        yield from (f"gsymex name {json.dumps(named.name)}" for named in written.declarations if not named.axes)
        return
    yield f"gsymex input {word} {len(written.domains)}"
    names = written.names
    if _UNPRINTABLE.search("".join(names)):
        names = tuple(_UNPRINTABLE.sub("?", name) for name in names)
    for name, (terms, offset) in zip(names, variable_map()):
        weights = "".join([f" {signed(weight)}*{variable}" for weight, variable in terms])
        yield f"gsymex var {name} = {decimal(offset) if offset else 0}{weights}"
    for line in re.findall(rf"[^\n]{{1,{_SOURCE_CHUNK}}}\n?|\n", written.source):
        yield f"gsymex model {json.dumps(line)}"


class Carried(NamedTuple):
    """What a compiled file carries about its input."""

    is_opb: bool
    format: str
    size: int
    maximizes: bool
    source: str
    variable_map: list[Weighted]
    names: list[str]

    @property
    def is_cnf_or_opb(self) -> bool:
        return self.format in ("cnf", "opb")


def read_comments(name: str, text: str) -> Carried:
    found = list(_COMMENT.finditer(text))
    if len(found) < 2 or found[0][2] != "format":
        raise InputError("the file has no variable map", Place(name), "decode takes a file from 'gsymex compile'")
    if found[0][3].strip() not in _VERSIONS:
        message = f"the file has format version {found[0][3].strip()}, and this gsymex reads up to {_VERSIONS[-1]}"
        raise InputError(message, Place.at(name, text, found[0].start()), "upgrade gsymex")

    def damaged(match: re.Match[str]) -> InputError:
        place = Place.at(name, text, match.start())
        return InputError("this line of the variable map is damaged", place, "compile the model again")

    origin = _INPUT.fullmatch(found[1][3].strip())
    if not origin:
        raise damaged(found[1])
    strings: dict[str, list[str]] = {"model": [], "name": []}
    variable_map = []
    for match in found[2:]:
        content = match[3].strip()
        if match[2] == "var" and (definition := _DEFINITION.fullmatch(content)):
            pairs = (term.split("*") for term in definition[2].split())
            variable_map.append(Weighted([(integer(w), int(v)) for w, v in pairs], integer(definition[1])))
        elif match[2] in strings and (string := _string(content)) is not None:
            strings[match[2]].append(string)
        else:
            raise damaged(match)
    if len(strings["name"]) not in (0, int(origin[2])):
        raise damaged(found[1])
    source = "".join(strings["model"])
    format = "cnf" if origin[1] == "dimacs" else origin[1]
    return Carried(found[0][1] == "*", format, int(origin[2]), bool(origin[3]), source, variable_map, strings["name"])


def _string(content: str) -> str | None:
    try:
        return str(json.loads(content)) if content.startswith('"') else None
    except ValueError:
        return None
