"""Names for sets of variables and points, from the model's arrays where they fit."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from gsymex.caching import cached_property
from gsymex.model.domain import Domain
from gsymex.model.expr import Var
from gsymex.model.written import Declaration, Written
from gsymex.symmetry.points import Points

_MOST_NAMES = 5


def shortened(names: Sequence[str]) -> str:
    """Such as "a, b, c, d and 7 more"."""
    if len(names) <= _MOST_NAMES:
        return ", ".join(names)
    return f"{', '.join(names[: _MOST_NAMES - 1])} and {len(names) - _MOST_NAMES + 1} more"


def _set_widths(written: Written) -> dict[str, int]:
    """For each set variable, how many possible members it has."""
    return Counter(name.rpartition("{")[0] for d in written.declarations if d.is_set for name in d.names())


def with_members(written: Written, moves: Mapping[str, str]) -> Mapping[str, str]:
    """Spells out a map between set variables as one between their possible members."""
    members = [name.rpartition("{") for d in written.declarations if d.is_set for name in d.names()]
    images = {f"{name}{{{rest}": f"{moves[name]}{{{rest}" for name, _, rest in members if name in moves}
    sets = {name for name, _, _ in members}
    return {name: image for name, image in moves.items() if name not in sets} | images


def _index_columns(array: Declaration, variables: Sequence[Var]) -> Iterator[Iterable[int]]:
    """For each index that names a cell of the array, the values that it has at these variables."""
    for number, axis in enumerate(array.axes):
        first, stride, size = array.first, array.stride(number), axis.size
        places = {(var.index - first) // stride % size for var in variables}
        if axis.subset_size:
            yield from zip(*map(axis.members.__getitem__, places))
        else:
            yield map(axis.indices.value_at, places)


def _part_name(array: Declaration, ranges: Sequence[Domain]) -> str:
    parts = [str(indices.lo if indices.size == 1 else indices) for indices in ranges]
    members = ""
    if array.is_set:
        members = "{" + parts.pop().strip("{}") + "}"
    is_whole_set = array.is_set and ranges[-1] == array.axes[-1].indices
    return array.name + (f"[{', '.join(parts)}]" if parts else "") + ("" if is_whole_set else members)


class Names:
    """Names the points and the variables of one model, as briefly as its arrays and set variables allow."""

    def __init__(self, points: Points) -> None:
        self.points = points
        self._written = points.model.written.described

    def of_points(self, members: Iterable[int], whole: bool) -> tuple[str, ...]:
        """The assignments' names; with `whole`, those of their variables if they have all of their values."""
        points, members = self.points, list(members)
        variables = dict.fromkeys(map(points.owner.__getitem__, members))
        if whole and len(members) == sum(map(len, map(points.of.__getitem__, variables))):
            if not self._widths:
                return tuple(map(points.name, variables))
            return tuple(name for (name,) in self.with_whole_sets([[points.name(var)] for var in variables]))
        return tuple(map(points.label, members))

    @cached_property
    def _widths(self) -> dict[str, int]:
        return _set_widths(self._written)

    def with_whole_sets(self, rows: list[list[str]]) -> list[list[str]]:
        """The rows s{v} t{v} ... for every possible member v become one row s t ..."""
        if not self._widths:
            return rows

        def sets_of(row: list[str]) -> tuple[str, ...]:
            sets, _, members = zip(*(name.rpartition("{") for name in row))
            return sets if len(set(members)) == 1 and members[0].endswith("}") else ()

        keys = list(map(sets_of, rows))
        whole = {sets for sets, n in Counter(keys).items() if sets and all(self._widths[name] == n for name in sets)}
        found = {sets if sets in whole else k: list(sets) if sets in whole else rows[k] for k, sets in enumerate(keys)}
        return list(found.values())

    def are_sets(self, variables: Sequence[Var]) -> bool:
        return all(array.is_set for array, _ in self.by_array(variables))

    def by_array(self, variables: Sequence[Var]) -> list[tuple[Declaration, list[Var]]]:
        """Ascending variables, split by their declarations."""
        runs: list[tuple[Declaration, list[Var]]] = []
        span = range(0)
        for var in variables:
            if var.index not in span:
                array = self._written.declaration_of(var.index)
                span = array.variables
                runs.append((array, []))
            runs[-1][1].append(var)
        return runs

    def scope(self, variables: Sequence[Var]) -> str:
        """Ascending variables as briefly as may be: "x", "x[1..4, 2]", or a list."""
        names = []
        for array, members in self.by_array(variables):
            if array.is_helper:
                continue
            if len(members) == len(array.variables):
                names.append(array.name)
                continue
            ranges = list(map(Domain.of, _index_columns(array, members)))
            is_brief = all(len(indices.intervals) <= _MOST_NAMES for indices in ranges)
            if is_brief and math.prod(indices.size for indices in ranges) == len(members):
                names.append(_part_name(array, ranges))
            elif len(members) == self.free_count(array):
                names.append(array.name)
            elif is_brief:
                names += map(self.points.name, members)
            else:
                names.append(f"{len(members)} variables of {array.name}")
        return shortened(names) or "helper variables"

    def free_count(self, array: Declaration) -> int:
        """How many of the array's variables are neither fixed nor aliases."""
        ends = (array.first, array.variables.stop)
        first, end = (bisect_left(self.points.model.variables, index, key=lambda var: var.index) for index in ends)
        return end - first
