"""Reads and writes the comments by which model counters project CNF and OPB, and refuses those that give weights."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from gsymex.errors import InputError, Place, UnsupportedFormat, suggest
from gsymex.model.written import Written

SHOW, IND = "p show", "ind"

_GAP = r"[^\S\n]"
_PROJECTION = re.compile(rf"(?:c{_GAP}|\*){_GAP}*+(p{_GAP}+show|ind)(?!\S)(.*)", re.IGNORECASE)
_WEIGHT = re.compile(
    rf"(?:c{_GAP}|\*){_GAP}*+(?:p{_GAP}+weight|t{_GAP}+(?:p?wmc|wpmc))(?!\S)"
    rf"|\*{_GAP}*+w{_GAP}+[-~]?x?[0-9]+{_GAP}+[-+]?[0-9.]",
    re.IGNORECASE,
)
_WORD = re.compile(r'"[^"]+"|\S+')
_NUMBER = re.compile(r"x?0*([0-9]{1,18})")
_LIKE_A_NUMBER = re.compile(r"[-+~]?x?[0-9]")


class Projection(NamedTuple):
    """The variables that a file projects its solutions on, or None if it has no such comment."""

    variables: frozenset[int] | None
    keywords: tuple[str, ...]
    warnings: list[str]


def weights_refused(place: Place) -> UnsupportedFormat:
    return UnsupportedFormat(
        "weighted model counting is not supported", place, "drop the weights to count without them"
    )


def read_projection(name: str, text: str, comments: Iterable[int], count: int, names: Mapping[str, int]) -> Projection:
    """From the comments that start at these offsets. The variables are 1 to `count`, unless they have `names`."""
    variables: set[int] = set()
    keywords: dict[str, None] = {}
    prose = []
    for start in comments:
        if _WEIGHT.match(text, start):
            raise weights_refused(Place.at(name, text, start))
        if not (line := _PROJECTION.match(text, start)):
            continue
        keyword = IND if line[1].lower() == IND else SHOW
        words = list(_WORD.finditer(text, *line.span(2)))
        if keyword == IND and not any(word[0].strip('"') in names for word in words[:1]) and not _has_numbers(words):
            prose.append(start)
            continue
        if not words:
            raise InputError("the projection is cut short", Place.at(name, text, start), "a lone 0 is the empty set")
        keywords[keyword] = None
        for word in words[: -1 if words[-1][0] == "0" else None]:
            number = names.get(word[0].strip('"')) if names else _numbered(word[0], count)
            if number is None:
                raise _no_variable(word[0], Place.at(name, text, word.start()), count, names)
            variables.add(number)
    warnings = [f"{Place.at(name, text, start)}: this is read as a remark, not as a projection" for start in prose[:1]]
    return Projection(frozenset(variables) if keywords else None, tuple(keywords), warnings)


def _has_numbers(words: list[re.Match[str]]) -> bool:
    return bool(words) and (words[-1][0] == "0" or bool(_LIKE_A_NUMBER.match(words[0][0])))


def _numbered(word: str, count: int) -> int | None:
    number = _NUMBER.fullmatch(word.strip('"'))
    return int(number[1]) - 1 if number and 1 <= int(number[1]) <= count else None


def _no_variable(word: str, place: Place, count: int, names: Mapping[str, int]) -> InputError:
    if word == "0":
        return InputError("the projection goes on after its 0", place, "a 0 comes last on the line")
    hint = suggest(word, names, "list the variables by name") if names else f"the variables are 1 to {count}"
    return InputError(f"the projection lists '{word[:40]}', which is no variable", place, hint)


def projection_lines(written: Written, to: str) -> Iterator[str]:
    """Without the comment mark. A file of the input's format spells them as the input did, for the same counter."""
    if written.projection is None or not written.is_cnf_or_opb:
        return
    usual = SHOW if to == "cnf" else IND
    for keyword in (written.dialect.projection_keywords if to == written.format else ()) or (usual,):
        if keyword == SHOW and to == "cnf":
            yield "t pmc"
        yield " ".join([keyword, *(str(index + 1) for index in sorted(written.projection)), "0"])
