"""Changes to arrays that a person has words for, as permutations of the points."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from gsymex.model.domain import Domain
from gsymex.model.expr import Const, Var
from gsymex.model.written import Declaration
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.points import Points
from gsymex.symmetry.renaming import Assignment, Mismatch, Move, on_points, renamed_places


class Dimension(NamedTuple):
    """An axis of an array or, one past the last, its values."""

    array: Declaration
    number: int

    @property
    def is_values(self) -> bool:
        return self.number == len(self.array.axes)

    @property
    def members(self) -> Domain:
        return self.array.domain if self.is_values else self.array.axes[self.number].indices

    @property
    def set_name(self) -> str:
        return self.array.domain_name if self.is_values else self.array.axes[self.number].set_name

    @property
    def width(self) -> int:
        return 1 if self.is_values else self.array.axes[self.number].width


def dimensions(array: Declaration) -> list[Dimension]:
    return [Dimension(array, number) for number in range(len(array.axes) + (not array.is_set))]


class Turn(NamedTuple):
    """Some dimensions are reversed, and then each new dimension is the old one that `order` gives at its place."""

    order: tuple[int, ...]
    reversed: frozenset[int] = frozenset()

    @staticmethod
    def of(array: Declaration, cycle: Sequence[int] = (), *reversed_dimensions: int) -> Turn:
        following = dict(zip(cycle, [*cycle[1:], *cycle[:1]]))
        return Turn(tuple(following.get(k, k) for k in range(len(array.axes) + 1)), frozenset(reversed_dimensions))


class Work:
    """What is left of a budget, in points visited. It makes a description the same on every machine."""

    def __init__(self, amount: int) -> None:
        self._left = amount

    def allows(self, amount: int) -> bool:
        if amount > self._left:
            return False
        self._left -= amount
        return True


class Changes:
    """Each method gives None if the change does not fit the normal form, or if the work is spent."""

    def __init__(self, points: Points, variables: set[Var], work: Work) -> None:
        self.points = points
        self._variables = variables
        self._work = work
        self._triangles: dict[int, dict[tuple[int, ...], int]] = {}

    def renaming(self, renamed: Sequence[Dimension], images: Mapping[int, int]) -> Permutation | None:
        """The same new names for the members of all these dimensions."""
        return self.reordering(dict.fromkeys(renamed, images))

    def reordering(self, images: Mapping[Dimension, Mapping[int, int]]) -> Permutation | None:
        """New names for the members of each dimension."""
        moves: dict[int, Move] = {}
        for array in dict.fromkeys(dimension.array for dimension in images):
            *by_axis, values = (images.get(Dimension(array, number), {}) for number in range(len(array.axes) + 1))
            targets = self._renamed_cells(array, by_axis) if self._affords(array) else None
            if targets is None:
                return None
            moves.update((index, Move(target, values)) for index, target in targets)
        return self.permutation(moves)

    def _renamed_cells(
        self, array: Declaration, by_axis: Sequence[Mapping[int, int]]
    ) -> Iterator[tuple[int, int]] | None:
        if any(by_axis) and all(images == by_axis[0] for images in by_axis) and (cells := self.triangle(array)):
            targets = [cells.get(tuple(sorted(map(by_axis[0].get, cell, cell))), -1) for cell in cells]
            return None if -1 in targets else zip(cells.values(), targets)
        offsets = []
        for number, axis in enumerate(array.axes):
            places = renamed_places(axis, by_axis[number])
            if places is None:
                return None
            offsets.append([place * array.stride(number) for place in places])
        return zip(array.variables, map(sum, product([array.first], *offsets)))

    def triangle(self, array: Declaration) -> dict[tuple[int, ...], int]:
        """If the array is used only where the indices ascend, or only where they descend: those cells by index."""
        if array.first not in self._triangles:
            cells = []
            if len(array.axes) > 1 and {(a.indices, a.width) for a in array.axes} == {(array.axes[0].indices, 1)}:
                definitions = self.points.model.definitions
                every = zip(product(*(axis.indices for axis in array.axes)), array.variables)
                cells = [(cell, k) for cell, k in every if not self._variables.isdisjoint(definitions[k].support)]
            ascends = all(a <= b for cell, _ in cells for a, b in pairwise(cell))
            descends = all(a >= b for cell, _ in cells for a, b in pairwise(cell))
            self._triangles[array.first] = {tuple(sorted(cell)): k for cell, k in cells} if ascends != descends else {}
        return self._triangles[array.first]

    def is_graph(self, array: Declaration) -> bool:
        """Whether it has one variable for each pair of different indices, in whichever order."""
        if len(array.axes) != 2:
            return [axis.width for axis in array.axes] == [2]
        if self.triangle(array):
            return True
        size, definitions = array.shape[0], self.points.model.definitions
        return array.axes[0].indices == array.axes[1].indices and all(
            definitions[array.first + i * size + j] is definitions[array.first + j * size + i]
            for i in range(size)
            for j in range(i)
        )

    def turning(
        self, arrays: Sequence[Declaration], turn: Turn, targets: Sequence[Declaration] = ()
    ) -> Permutation | None:
        """For arrays of one shape, each of which goes to its target if there are any."""
        moves: dict[int, Move] = {}
        assignments: dict[Assignment, Assignment] = {}
        for array, target in zip(arrays, targets or arrays):
            last = len(array.axes)
            if not self._affords(array):
                return None
            places = [range(size) for size in (*array.shape, array.domain.size if turn.order[last] != last else 1)]
            places = [run[::-1] if number in turn.reversed else run for number, run in enumerate(places)]
            strides = [*map(target.stride, range(last)), 0]
            offsets = [[place * strides[turn.order.index(k)] for place in run] for k, run in enumerate(places)]
            cells = map(sum, product([target.first], *offsets))
            if turn.order[last] == last:
                sign, shift = (-1, self.mirror_sum(array)) if last in turn.reversed else (1, 0)
                moves.update((k, Move(cell, sign=sign, shift=shift)) for k, cell in zip(array.variables, cells))
            else:
                values = (target.domain.value_at(at[turn.order[last]]) for at in product(*places))
                assignments.update(zip(product(array.variables, array.domain), zip(cells, values)))
        return self.permutation(moves, assignments)

    def reflecting_slice(self, axis: Dimension, place: int) -> Permutation | None:
        array = axis.array
        if not self._affords(array):
            return None
        total = self.mirror_sum(array)
        reflected = {index: Move(index, sign=-1, shift=total) for index in array.slice(axis.number, place)}
        return self.permutation({index: reflected.get(index) or Move(index) for index in array.variables})

    def mirror_sum(self, array: Declaration) -> int:
        """The least and the greatest value that the array can hold, added."""
        cells = self.points.model.definitions[array.first : array.variables.stop]
        free = [cell for cell in cells if not isinstance(cell, Const)] or cells
        return int(min(cell.lo for cell in free) + max(cell.hi for cell in free))

    def _affords(self, array: Declaration) -> bool:
        cells = self.points.model.definitions[array.first : array.variables.stop]
        listed = next((len(self.points.of[var]) for cell in cells for var in cell.support), 0)
        return self._work.allows(len(cells) * (listed + 2))

    def permutation(
        self, moves: Mapping[int, Move], assignments: Mapping[Assignment, Assignment] | None = None
    ) -> Permutation | None:
        found = on_points(self.points, moves, assignments or {}, aliases_follow=True)
        return None if isinstance(found, Mismatch) else found
