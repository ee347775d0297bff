"""Names for sets of variables and points, from the model's arrays where they fit."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise, product
from typing import NamedTuple

from gsymex.model.domain import Domain
from gsymex.model.expr import Var
from gsymex.model.written import Declaration
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import Permutation, exchange
from gsymex.symmetry.points import Points

_MOST_NAMES = 5


def shortened(names: Sequence[str]) -> str:
    if len(names) <= _MOST_NAMES:
        return ", ".join(names)
    return f"{', '.join(names[: _MOST_NAMES - 1])} and {len(names) - _MOST_NAMES + 1} more"


class Slices(NamedTuple):
    """Items that are some indices of one axis of an array."""

    array: Declaration
    axis: int
    indices: Domain
    # Whether each item is all that the array has at its index, and every array that moves along.
    is_whole: bool
    array_names: list[str]

    def axis_name(self) -> str:
        set_name = self.array.axes[self.axis].set_name
        of_array = f" of {self.array.name}" if len(self.array_names) > 1 else ""
        return f"axis {self.axis + 1}{of_array}" + (set_name and f" ({set_name})")

    def subject(self) -> str:
        is_all = self.indices == self.array.axes[self.axis].indices
        return f"the {f'{self.indices.size} indices' if is_all else f'indices {self.indices}'} of {self.axis_name()}"


def _indices(array: Declaration, variable: int) -> list[int]:
    offset, indices = variable - array.first, []
    for axis in reversed(array.axes):
        offset, position = divmod(offset, axis.indices.size)
        indices.append(axis.indices.value_at(position))
    return indices[::-1]


class Names:
    def __init__(self, points: Points) -> None:
        self._points = points
        self._written = points.model.written

    def of_points(self, members: Iterable[int], whole: bool) -> tuple[str, ...]:
        """The assignments' names; with `whole`, those of their variables if they have all of their values."""
        points, members = self._points, list(members)
        variables = dict.fromkeys(points.owner[point] for point in members)
        if whole and len(members) == sum(len(points.of[var]) for var in variables):
            return tuple(map(points.name, variables))
        return tuple(map(points.label, members))

    def _by_array(self, variables: Sequence[Var]) -> list[tuple[Declaration, list[Var]]]:
        return [(d, list(own)) for d, own in groupby(variables, lambda var: self._written.declaration_of(var.index))]

    def scope(self, variables: Sequence[Var]) -> str:
        """Ascending variables as briefly as may be: "x", "x[1..4, 2]", or a list."""
        names = []
        for array, own in self._by_array(variables):
            if len(own) == len(array.variables):
                names.append(array.name)
                continue
            ranges = [Domain.of(column) for column in zip(*(_indices(array, var.index) for var in own))]
            is_brief = all(len(indices.intervals) <= _MOST_NAMES for indices in ranges)
            if is_brief and math.prod(indices.size for indices in ranges) == len(own):
                names.append(f"{array.name}[{', '.join(str(r.lo if r.size == 1 else r) for r in ranges)}]")
            elif len(own) == self._remaining(array):
                names.append(array.name)
            elif is_brief:
                names += map(self._points.name, own)
            else:
                names.append(f"{len(own)} variables of {array.name}")
        return shortened(names)

    def _remaining(self, array: Declaration) -> int:
        """How many of its variables are neither fixed nor aliases."""
        ends = (array.first, array.variables.stop)
        first, end = (bisect_left(self._points.model.variables, index, key=lambda var: var.index) for index in ends)
        return end - first

    def is_reflection(self, permutation: Permutation) -> bool:
        points = self._points
        return all(points.rigid_image(permutation, var) == (var, True) for var in points.variables_of(permutation))

    def rearrangement(self, permutation: Permutation) -> str | None:
        """Words for a permutation that reverses one axis of an array, or transposes a matrix."""
        points = self._points
        variables = points.variables_of(permutation)
        array = self._written.declaration_of(variables[0].index)
        moves = {}
        for var in variables:
            image, reflected = points.rigid_image(permutation, var) or (var, True)
            if reflected or var.index not in array.variables or image.index not in array.variables:
                return None
            moves[tuple(_indices(array, var.index))] = tuple(_indices(array, image.index))
        cells = list(product(*(axis.indices for axis in array.axes)))
        if len(array.axes) == 2 and all(moves.get(cell, cell) == cell[::-1] for cell in cells):
            return f"{array.name}: the matrix can be transposed"
        for number, axis in enumerate(array.axes):
            mirror = dict(zip(axis.indices, list(axis.indices)[::-1]))
            if axis.indices.size > 2 and all(
                moves.get(cell, cell) == (*cell[:number], mirror[cell[number]], *cell[number + 1 :]) for cell in cells
            ):
                return f"{array.name}: the indices of axis {number + 1} can be reversed"
        return None

    def slices(self, own: Interchangeable) -> Slices | None:
        arrays = self._by_array(self._points.variables_of(own.points))
        items = [self._points.variables_of(item) for item in own.items]
        for array, moved in arrays:
            rows = [[_indices(array, var.index) for var in item if var.index in array.variables] for item in items]
            for axis in range(len(array.axes)) if all(rows) else ():
                # An edge lies in the items of both its ends, and may be stored under either.
                shared = [
                    set.intersection(*({row[axis]} if own.is_disjoint else set(row) for row in item)) for item in rows
                ]
                indices = Domain.of(index for common in shared for index in common)
                if any(len(common) != 1 for common in shared) or indices.size != own.size:
                    continue
                places = [array.axes[axis].indices.position(min(common)) or 0 for common in shared]
                if own.is_disjoint and not self._keeps_other_indices(own, array, axis, places):
                    continue
                is_whole = not own.is_disjoint or self._swaps_whole_slices(own, array, axis, places, len(moved))
                # Where the part that moves has no name of its own, the array's would claim too much.
                if is_whole or self.scope(moved) != array.name:
                    return Slices(array, axis, indices, is_whole, [d.name for d, _ in arrays])
        return None

    def _keeps_other_indices(self, own: Interchangeable, array: Declaration, axis: int, places: list[int]) -> bool:
        owner, stride = self._points.owner, array.stride(axis)
        return all(
            owner[image].index - owner[point].index == (second - first) * stride
            for (one, other), (first, second) in zip(pairwise(own.items), pairwise(places))
            for point, image in zip(one, other)
            if owner[point].index in array.variables
        )

    def _swaps_whole_slices(
        self, own: Interchangeable, array: Declaration, axis: int, places: list[int], moved: int
    ) -> bool:
        """Whether the cells that stay are fixed alike, or are aliases that follow."""
        if moved * array.shape[axis] == own.size * len(array.variables):
            return True
        if moved != self._remaining(array):
            return False
        owner, unmoved = self._points.owner, {index: index for index in array.variables}
        for swap, (first, second) in zip(own.swaps, pairwise(places)):
            targets = unmoved | exchange(array.slice(axis, first), array.slice(axis, second))
            if self._points.moving(targets) != {p: q for p, q in swap.items() if owner[p].index in array.variables}:
                return False
        return True
