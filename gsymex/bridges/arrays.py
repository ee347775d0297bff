"""Finds the arrays in a flat list of variables, from their names."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from gsymex.model.domain import Domain
from gsymex.model.written import Axis

UNNAMED = "unnamed"

_NUMBER = re.compile(r"((?<![^\W_])-[0-9]{1,18}|[0-9]{1,18})")
# The array's name, the digits in it included, and the rest from the mark before the first index.
_INDEXED = re.compile(r"([^\W\d]\w*?)((?:[\[(]|[_ ][^\W\d_]*[0-9]).*)")


class VariableArray(NamedTuple):
    """The variables that one declaration will hold. A scalar has no axes."""

    name: str
    axes: tuple[Axis, ...]
    # Positions in the list of names, row by row.
    members: list[int]


def name_pattern(name: str) -> str:
    """The name with # for each number, which the variables of one loop have in common."""
    return _NUMBER.sub("#", name)


def group_into_arrays(names: Sequence[str], labels: Sequence[int]) -> list[VariableArray]:
    """Puts each variable into one array or scalar, and gives those names that differ.

    The nameless variables form one array. Their indices in it are their `labels`, which ascend.
    """
    alike: dict[str, list[int]] = {}
    for position, name in enumerate(names):
        alike.setdefault(name, []).append(position)
    unnamed = alike.pop("", [])
    grids = list(_grids((name, members[0]) for name, members in alike.items() if len(members) == 1))
    bases = Counter(grid.name for grid in grids)
    in_grids = {member for grid in grids for member in grid.members}
    bases.update({name.partition("[")[0] for name, members in alike.items() if members[0] not in in_grids})
    # A grid that is given up may have names such as x[1], so all that share its name go with it.
    found = [grid for grid in grids if bases[grid.name] == 1]
    in_grids = {member for grid in found for member in grid.members}
    found += [VariableArray(name, (), m) for name, m in alike.items() if len(m) == 1 and m[0] not in in_grids]
    taken = {array.name.partition("[")[0] for array in found} | {array.name for array in found}
    repeated = [(name, range(len(members)), members) for name, members in alike.items() if len(members) > 1]
    for name, indices, members in [*repeated, (UNNAMED, [labels[member] for member in unnamed], unnamed)]:
        if members:
            found.append(VariableArray(fresh_name(name, taken), (Axis(Domain.of(indices)),), members))
    return sorted(found, key=lambda array: min(array.members))


def fresh_name(name: str, taken: set[str]) -> str:
    """Lengthens the name until it is new, and adds it to `taken`."""
    while name in taken:
        name += "_"
    taken.add(name)
    return name


def _grids(named: Iterable[tuple[str, int]]) -> Iterator[VariableArray]:
    """The arrays of names that differ only in their numbers, and have every combination of those."""
    families: dict[tuple[str, ...], list[tuple[tuple[int, ...], int]]] = {}
    for name, position in named:
        if match := _INDEXED.fullmatch(name):
            parts = _NUMBER.split(match[2])
            families.setdefault((match[1], *parts[::2]), []).append((tuple(map(int, parts[1::2])), position))
    for (base, *words), cells in families.items():
        indices = {cell for cell, _ in cells}
        ranges = [Domain.of(set(column)) for column in zip(*indices)]
        is_plain = not re.search(r"\w", words[-1])
        if ranges and is_plain and 1 < len(cells) == len(indices) == math.prod(values.size for values in ranges):
            axes = (Axis(values, re.sub(r"[\W_]+", " ", word).strip()) for values, word in zip(ranges, words))
            yield VariableArray(base, tuple(axes), [position for _, position in sorted(cells)])
