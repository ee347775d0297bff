"""Names for sets of variables and points, from the model's arrays where they fit."""

from __future__ import annotations

import math
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise, product

from gsymex.caching import cached_property
from gsymex.model.domain import Domain
from gsymex.model.expr import Var
from gsymex.model.written import Axis, Declaration, Written
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import Permutation, exchange
from gsymex.records import NamedTuple
from gsymex.symmetry.points import Points

_MOST_NAMES = 5


def shortened(names: Sequence[str]) -> str:
    if len(names) <= _MOST_NAMES:
        return ", ".join(names)
    return f"{', '.join(names[: _MOST_NAMES - 1])} and {len(names) - _MOST_NAMES + 1} more"


def joined(words: Sequence[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]


def plural_of(set_name: str) -> str:
    """ "points" for a set called Points. Empty if the name does not read as a plural noun."""
    return set_name.lower() if re.fullmatch(r"([A-Z]?[a-z]+[a-hj-rtv-z]s|[A-Z]{2,}[A-HJ-RTV-Z]S)", set_name) else ""


def axis_noun(array: Declaration, number: int, by_set: bool = True) -> tuple[str, str]:
    """What a person calls one index of the axis, and several."""
    names = [*(axis.set_name for axis in array.axes), array.domain_name]
    if by_set and names.count(names[number]) == 1 and (plural := plural_of(names[number])):
        return f"of the {plural}", plural
    if array.is_set and number == len(array.axes) - 1:
        return "member", "members"
    if len(array.axes) - array.is_set == 1:
        return ("set", "sets") if array.is_set else ("index", "indices")
    if len(array.axes) - array.is_set == 2 and all(axis.width == 1 for axis in array.axes):
        return ("column", "columns") if number else ("row", "rows")
    return f"index of axis {number + 1}", f"indices of axis {number + 1}"


def _set_widths(written: Written) -> dict[str, int]:
    """For each set variable, how many possible members it has."""
    return Counter(name.rpartition("{")[0] for d in written.declarations if d.is_set for name in d.names())


def with_members(written: Written, moves: Mapping[str, str]) -> Mapping[str, str]:
    """A set that goes to another takes each of its possible members along."""
    members = [name.rpartition("{") for d in written.declarations if d.is_set for name in d.names()]
    images = {f"{name}{{{rest}": f"{moves[name]}{{{rest}" for name, _, rest in members if name in moves}
    sets = {name for name, _, _ in members}
    return {name: image for name, image in moves.items() if name not in sets} | images


class Slices(NamedTuple):
    """Items that are some indices of one axis of an array."""

    array: Declaration
    axis: int
    indices: Domain
    # Whether each item is all that the array has at its index, and every array that moves along.
    is_whole: bool
    array_names: list[str]
    # Whether to say "rows" or "weeks", and not the axis's number.
    is_familiar: bool = False

    @property
    def are_members(self) -> bool:
        return self.array.is_set and self.axis == len(self.array.axes) - 1

    def item_noun(self) -> str:
        if not self.is_all and not self.are_members:
            return f"of those {self._nouns[1].partition(' of ')[0] if self.is_familiar else 'indices'}"
        if self.is_familiar:
            return self._nouns[0]
        return "member" if self.are_members else f"index of {self.axis_name()}"

    @property
    def _nouns(self) -> tuple[str, str]:
        one, several = axis_noun(self.array, self.axis)
        is_clear = len(self.array_names) == 1 or plural_of(self.array.axes[self.axis].set_name) == several
        return (one, several) if is_clear else (f"{one} of {self.array.name}", f"{several} of {self.array.name}")

    @property
    def is_all(self) -> bool:
        return self.indices == self.array.axes[self.axis].indices

    def axis_name(self) -> str:
        set_name = self.array.axes[self.axis].set_name
        of_array = f" of {self.array.name}" if len(self.array_names) > 1 else ""
        return f"axis {self.axis + 1}{of_array}" + (set_name and f" ({set_name})")

    def subject(self) -> str:
        if self.are_members:
            return f"the members {self.indices}"
        if self.is_familiar:
            noun, of, array = self._nouns[1].partition(" of ")
            return f"the {f'{self.indices.size} {noun}' if self.is_all else f'{noun} {self.indices}'}{of}{array}"
        return (
            f"the {f'{self.indices.size} indices' if self.is_all else f'indices {self.indices}'} of {self.axis_name()}"
        )


def _index_columns(array: Declaration, variables: Sequence[Var]) -> Iterator[Iterable[int]]:
    """For each index that names a cell of the array, the values that it has at these variables."""
    for number, axis in enumerate(array.axes):
        first, stride, size = array.first, array.stride(number), axis.size
        places = {(var.index - first) // stride % size for var in variables}
        if axis.subset_size:
            yield from zip(*map(axis.members.__getitem__, places))
        else:
            yield map(axis.indices.value_at, places)


def _indices_at(array: Declaration, axis: int, rows: Sequence[set[int]]) -> list[set[int]]:
    """For each set of variables, their indices on a plain axis."""
    first, stride, size, index_at = (
        array.first,
        array.stride(axis),
        array.shape[axis],
        array.axes[axis].indices.value_at,
    )
    return [{index_at((variable - first) // stride % size) for variable in row} for row in rows]


def _ends_shared(array: Declaration, rows: Sequence[set[int]]) -> list[set[int]]:
    """An edge lies in the items of both its ends, and may be stored under either."""
    return [set.intersection(*(set().union(*array.members_of(variable)) for variable in row)) for row in rows]


def _part_name(array: Declaration, ranges: Sequence[Domain]) -> str:
    parts = [str(indices.lo if indices.size == 1 else indices) for indices in ranges]
    members = ""
    if array.is_set:
        members = "{" + parts.pop().strip("{}") + "}"
    is_whole_set = array.is_set and ranges[-1] == array.axes[-1].indices
    return array.name + (f"[{', '.join(parts)}]" if parts else "") + ("" if is_whole_set else members)


def _are_opposite(axis: Axis, members: tuple[int, ...], others: tuple[int, ...]) -> bool:
    places = [axis.indices.position(member) or 0 for member in (members[0], others[-1])]
    return members != others and sum(places) == axis.indices.size - 1


class Names:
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
        return all(array.is_set for array, _ in self._by_array(variables))

    def _by_array(self, variables: Sequence[Var]) -> list[tuple[Declaration, list[Var]]]:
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
        for array, members in self._by_array(variables):
            if array.is_helper:
                continue
            if len(members) == len(array.variables):
                names.append(array.name)
                continue
            ranges = list(map(Domain.of, _index_columns(array, members)))
            is_brief = all(len(indices.intervals) <= _MOST_NAMES for indices in ranges)
            if is_brief and math.prod(indices.size for indices in ranges) == len(members):
                names.append(_part_name(array, ranges))
            elif len(members) == self._remaining(array):
                names.append(array.name)
            elif is_brief:
                names += map(self.points.name, members)
            else:
                names.append(f"{len(members)} variables of {array.name}")
        return shortened(names) or "helper variables"

    def _remaining(self, array: Declaration) -> int:
        """How many of its variables are neither fixed nor aliases."""
        ends = (array.first, array.variables.stop)
        first, end = (bisect_left(self.points.model.variables, index, key=lambda var: var.index) for index in ends)
        return end - first

    def is_reflection(self, permutation: Permutation) -> bool:
        points = self.points
        return all(points.rigid_image(permutation, var) == (var, True) for var in points.variables_of(permutation))

    def rearrangement(self, permutation: Permutation) -> str | None:
        """Words for a permutation that reverses one axis of an array, or transposes a matrix."""
        points = self.points
        variables = points.variables_of(permutation)
        array = self._written.declaration_of(variables[0].index)
        moves = {}
        for var in variables:
            image, reflected = points.rigid_image(permutation, var) or (var, True)
            if reflected or var.index not in array.variables or image.index not in array.variables:
                return None
            moves[tuple(array.members_of(var.index))] = tuple(array.members_of(image.index))
        cell, moved_to = next(iter(moves.items()))
        if array.is_helper or not (moved_to == cell[::-1] or any(map(_are_opposite, array.axes, cell, moved_to))):
            return None
        cells = list(product(*(axis.members for axis in array.axes)))
        if len(array.axes) == 2 and all(moves.get(cell, cell) == cell[::-1] for cell in cells):
            change = "indices and members can be exchanged" if array.is_set else "the matrix can be transposed"
            return f"{array.name}: {change}"
        for number, axis in enumerate(array.axes):
            opposite = dict(zip(axis.indices, list(axis.indices)[::-1]))
            mirror = {members: tuple(opposite[index] for index in members[::-1]) for members in axis.members}
            if axis.indices.size > 2 and all(
                moves.get(cell, cell) == (*cell[:number], mirror[cell[number]], *cell[number + 1 :]) for cell in cells
            ):
                are_members = array.is_set and number == len(array.axes) - 1
                subject = "the members" if are_members else f"the indices of axis {number + 1}"
                return f"{array.name}: {subject} can be reversed"
        return None

    def slices(self, things: Interchangeable) -> Slices | None:
        arrays = [pair for pair in self._by_array(self.points.variables_of(things.points)) if not pair[0].is_helper]
        owner = self.points.owner
        for array, moved in arrays:
            span = array.variables
            rows = [{index for point in item if (index := owner[point].index) in span} for item in things.items]
            for axis in range(len(array.axes)) if all(rows) else ():
                if things.is_disjoint and array.axes[axis].width > 1:
                    continue
                shared = _indices_at(array, axis, rows) if things.is_disjoint else _ends_shared(array, rows)
                indices = Domain.of(index for common in shared for index in common)
                if any(len(common) != 1 for common in shared) or indices.size != things.size:
                    continue
                places = [array.axes[axis].indices.position(min(common)) or 0 for common in shared]
                if things.is_disjoint and not self._keeps_other_indices(things, array, axis, places):
                    continue
                is_whole = not things.is_disjoint or self._swaps_whole_slices(things, array, axis, places, len(moved))
                # Where the part that moves has no name of its things, the array's would claim too much.
                if is_whole or self.scope(moved) != array.name:
                    return Slices(array, axis, indices, is_whole, [d.name for d, _ in arrays])
        return None

    def _keeps_other_indices(self, things: Interchangeable, array: Declaration, axis: int, places: list[int]) -> bool:
        owner, stride, span = self.points.owner, array.stride(axis), array.variables
        return all(
            owner[image].index - owner[point].index == (second - first) * stride
            for (one, other), (first, second) in zip(pairwise(things.items), pairwise(places))
            for point, image in zip(one, other)
            if owner[point].index in span
        )

    def _swaps_whole_slices(
        self, things: Interchangeable, array: Declaration, axis: int, places: list[int], moved: int
    ) -> bool:
        """Whether the cells that stay are fixed alike, or are aliases that follow."""
        if moved * array.shape[axis] == things.size * len(array.variables):
            return True
        if moved != self._remaining(array):
            return False
        owner, unmoved = self.points.owner, {index: index for index in array.variables}
        for swap, (first, second) in zip(things.swaps, pairwise(places)):
            targets = unmoved | exchange(array.slice(axis, first), array.slice(axis, second))
            if self.points.moving(targets) != {p: q for p, q in swap.items() if owner[p].index in array.variables}:
                return False
        return True
