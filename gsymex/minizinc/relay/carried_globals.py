"""Carries the globals that another solver has, and our library lacks, whole through the first flattening.

FlatZinc has only lists that count from 1, so a carried call has each array's index sets as further arguments.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator

from gsymex.formats.files import read_text
from gsymex.minizinc.configuration import LIBRARY
from gsymex.minizinc.reading.items import items

PREFIX = "gsymex_carried_"

_PARAMETER = re.compile(r"(?:array ?\[([int, ]+)\] ?of )?((?:var |par )?(?:bool|int|float|set of int)) ?: ?\w+")
_DECLARATION = re.compile(rf"predicate {PREFIX}(\w+)\((.*)\);")


def carrying_files(theirs: str, standard: str) -> Iterator[tuple[str, str]]:
    """The name and the text of each file that takes the place of one in the standard library."""
    names = set(os.listdir(theirs)).intersection(os.listdir(standard)).difference(os.listdir(LIBRARY))
    for name in sorted(names):
        stem = name.removesuffix(".mzn")
        # Where the global is reified, MiniZinc must find that form, and not look into ours.
        is_reifiable = stem.endswith("_reif") or os.path.isfile(os.path.join(standard, f"{stem}_reif.mzn"))
        if name.startswith("fzn_") and is_reifiable and (text := _carrying(stem, os.path.join(standard, name))):
            yield name, text


def _carrying(stem: str, path: str) -> str:
    """Nothing, unless the file has just one predicate, and FlatZinc can hold its arguments."""
    text = read_text(path)
    found = list(items(text))
    defined = [item for item in found if item.kind != "include"]
    if len(defined) != 1 or defined[0].kind != "predicate":
        return ""
    name = defined[0].name
    signature = " ".join(token.text for token in defined[0].annotations if token.depth)
    signature = re.sub(r"\$ \$ \w+", "int", signature).strip(" ,")
    parameters = [_PARAMETER.fullmatch(part.strip()) for part in re.split(r",(?![^\[]*\])", signature)]
    given, flat, passed = [], [], []
    for number, parameter in enumerate(parameters):
        if not parameter:
            return ""
        axes, entry = parameter.groups()
        count = axes.count("int") if axes else 0
        given.append(f"array [{axes}] of {entry}: a{number}" if count else f"{entry}: a{number}")
        flat.append(f"array [int] of {entry}: a{number}" if count else f"{entry}: a{number}")
        passed.append(f"array1d(a{number})" if count else f"a{number}")
        for axis in range(1, count + 1):
            flat.append(f"set of int: a{number}_{axis}")
            passed.append(f"index_set_{axis}of{count}(a{number})" if count > 1 else f"index_set(a{number})")
    # A few files are named unlike their predicates, so the carried name has both.
    carried = f"{PREFIX}{stem}__{name}"
    return (
        "".join(f'include "{item.name}";\n' for item in found if item.kind == "include")
        + f"predicate {carried}({', '.join(flat)});\n"
        + f"predicate {name}({', '.join(given)}) = {carried}({', '.join(passed)});\n"
    )


def restored(declaration: str) -> tuple[str, str] | None:
    """For the line of FlatZinc that declares a carried global: the file to include, and the line with a body."""
    if not (match := _DECLARATION.fullmatch(declaration)):
        return None
    stem, name = match[1].split("__")
    parameters = re.findall(r": *(a[0-9_]+)", match[2])
    arguments = []
    for parameter in (parameter for parameter in parameters if "_" not in parameter):
        axes = [other for other in parameters if other.startswith(f"{parameter}_")]
        arguments.append(f"array{len(axes)}d({', '.join(axes)}, {parameter})" if axes else parameter)
    return stem, f"{declaration[:-1]} = {name}({', '.join(arguments)});"
