"""The maps of arrays that a person has words for, such as exchanging two rows, as permutations of the points."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from itertools import pairwise, product
from typing import NamedTuple

from gsymex.budgets import WorkBudget
from gsymex.caching import cached_property
from gsymex.model.domain import Domain
from gsymex.model.expr import Const
from gsymex.model.written import Axis, Declaration
from gsymex.permgroups.partition import Partition
from gsymex.permgroups.permutation import Permutation, compose
from gsymex.symmetry.renaming import Assignment, Move, NoPermutation, on_points, renamed_places
from gsymex.symmetry.structure import Factor

_PROBES = 16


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


class Slices(NamedTuple):
    """Some indices of one axis of an array, as the items of an interchangeable set."""

    axis: Dimension
    indices: Domain
    # Whether each item is all that the array has at its index.
    is_whole: bool
    # Every array that moves.
    array_names: list[str]

    @property
    def are_members(self) -> bool:
        """Whether the indices are the possible members of set variables."""
        return self.axis.array.is_set and self.axis.number == len(self.axis.array.axes) - 1

    @property
    def is_all(self) -> bool:
        return self.indices == self.axis.members


class Isometry(NamedTuple):
    """A rotation or reflection of an array, with its values as one more dimension.

    Some dimensions are reversed, and then each new dimension is the old one that `order` gives at its place.
    """

    order: tuple[int, ...]
    reversed: frozenset[int] = frozenset()

    @staticmethod
    def of(array: Declaration, cycle: Sequence[int] = (), *reversed_dimensions: int) -> Isometry:
        following = dict(zip(cycle, [*cycle[1:], *cycle[:1]]))
        return Isometry(tuple(following.get(k, k) for k in range(len(array.axes) + 1)), frozenset(reversed_dimensions))


class ArrayMaps:
    """Builds the permutation of the points that renames the members of dimensions, or that is an isometry.

    Each method gives None if the map does not fit the normal form or the factor, or if the work is spent.
    """

    def __init__(self, factor: Factor, work: WorkBudget) -> None:
        self.points = factor.points
        self._definitions = factor.points.model.definitions
        self._factor = factor
        self._variables = set(factor.variables)
        self._work = work
        self._triangles: dict[int, dict[tuple[int, ...], int]] = {}
        self._is_tied: dict[int, bool] = {}
        self._isometries: dict[object, Permutation | None] = {}

    def renaming(self, renamed: Sequence[Dimension], images: Mapping[int, int]) -> Permutation | None:
        """The same new names for the members of all these dimensions."""
        return self.reordering(dict.fromkeys(renamed, images))

    def reordering(self, images: Mapping[Dimension, Mapping[int, int]]) -> Permutation | None:
        """New names for the members of each dimension."""
        moves: dict[int, Move] = {}
        for array in dict.fromkeys(dimension.array for dimension in images):
            *by_axis, values = (images.get(Dimension(array, number), {}) for number in range(len(array.axes) + 1))
            pairs = self._renamed_cells(array, by_axis) if self._work.try_spend(len(array.variables) // 16) else None
            if pairs is None:
                return None
            if not values and not self._has_ties(array):
                pairs = [pair for pair in pairs if pair[0] != pair[1]]
            if not self._is_worth_building(pairs):
                return None
            moves.update((index, Move(target, values)) for index, target in pairs)
        return self.permutation(moves)

    def _renamed_cells(self, array: Declaration, by_axis: Sequence[Mapping[int, int]]) -> list[tuple[int, int]] | None:
        if any(by_axis) and all(images == by_axis[0] for images in by_axis) and (cells := self.triangle(array)):
            targets = [cells.get(tuple(sorted(map(by_axis[0].get, cell, cell))), -1) for cell in cells]
            return None if -1 in targets else list(zip(cells.values(), targets))
        offsets = []
        for number, axis in enumerate(array.axes):
            places, stride = _renamed_places(axis, by_axis[number]), array.stride(number)
            if places is None:
                return None
            offsets.append([place * stride for place in places])
        return list(zip(array.variables, map(sum, product([array.first], *offsets))))

    def _has_ties(self, array: Declaration) -> bool:
        """Whether two of its cells are one variable, so that one cannot move while the other stays."""
        if array.first not in self._is_tied:
            held = [var for index in array.variables for var in self._definitions[index].support]
            self._is_tied[array.first] = len(set(held)) < len(held)
        return self._is_tied[array.first]

    @cached_property
    def _orbits(self) -> Partition:
        owner = self.points.owner
        return Partition({(owner[p].index, owner[q].index) for g in self._factor.generators for p, q in g.items()})

    def _is_worth_building(self, pairs: Sequence[tuple[int, int]]) -> bool:
        """Whether a sample of the pairs keeps within orbits, and the budget allows for all of them."""
        size = 0
        for pair in pairs[:: len(pairs) // _PROBES + 1]:
            held = [var for index in pair for var in self._definitions[index].support]
            if len(held) == 2 and self._orbits.find(held[0].index) != self._orbits.find(held[1].index):
                return False
            size = max([size, *(len(self.points.of[var]) for var in held)])
        return self._work.try_spend(len(pairs) * (size + 2))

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

    def isometry(
        self, arrays: Sequence[Declaration], turn: Isometry, targets: Sequence[Declaration] = ()
    ) -> Permutation | None:
        """The same isometry of arrays of one shape. With `targets`, each also goes to its target."""
        name = tuple(arrays), turn, tuple(targets)
        if name not in self._isometries:
            stay, found = Isometry.of(arrays[0]), None
            steps = [Isometry(stay.order, frozenset({number})) for number in turn.reversed]
            if turn.order != stay.order:
                steps.append(Isometry(turn.order))
            # Composing is far cheaper than building, and few steps make all isometries.
            if len(steps) > 1 and not targets and None not in (parts := [self.isometry(arrays, s) for s in steps]):
                found = reduce(compose, [part or {} for part in parts])
            self._isometries[name] = self._built(arrays, turn, targets or arrays) if found is None else found
        return self._isometries[name]

    def _built(
        self, arrays: Sequence[Declaration], turn: Isometry, targets: Sequence[Declaration]
    ) -> Permutation | None:
        moves: dict[int, Move] = {}
        assignments: dict[Assignment, Assignment] = {}
        for array, target in zip(arrays, targets):
            last = len(array.axes)
            places = [range(size) for size in (*array.shape, array.domain.size if turn.order[last] != last else 1)]
            places = [run[::-1] if number in turn.reversed else run for number, run in enumerate(places)]
            cost = len(array.variables) * len(places[last]) if len(places[last]) > 1 else len(array.variables) // 16
            if not self._work.try_spend(cost):
                return None
            strides = [*map(target.stride, range(last)), 0]
            steps = [strides[turn.order.index(number)] for number in range(last + 1)]
            offsets = [[place * step for place in run] for step, run in zip(steps, places)]
            cells = map(sum, product([target.first], *offsets))
            if turn.order[last] == last:
                if not self._is_worth_building(pairs := list(zip(array.variables, cells))):
                    return None
                sign, shift = (-1, self.mirror_sum(array)) if last in turn.reversed else (1, 0)
                moves.update((index, Move(cell, sign=sign, shift=shift)) for index, cell in pairs)
            else:
                values = (target.domain.value_at(at[turn.order[last]]) for at in product(*places))
                assignments.update(zip(product(array.variables, array.domain), zip(cells, values)))
        return self.permutation(moves, assignments)

    def reflecting_slices(self, axis: Dimension) -> Iterator[Permutation | None]:
        """For each place along the axis, the reflection of the values there."""
        array, total = axis.array, self.mirror_sum(axis.array)
        for place in range(array.shape[axis.number]):
            moves = {index: Move(index) for index in (array.variables if self._has_ties(array) else ())}
            moves.update((index, Move(index, sign=-1, shift=total)) for index in array.slice(axis.number, place))
            yield self.permutation(moves) if self._is_worth_building(list(zip(moves, moves))) else None

    def mirror_sum(self, array: Declaration) -> int:
        """The least and the greatest value that the array can hold, added."""
        cells = self.points.model.definitions[array.first : array.variables.stop]
        free = [cell for cell in cells if not isinstance(cell, Const)] or cells
        return int(min(cell.lo for cell in free) + max(cell.hi for cell in free))

    def permutation(
        self, moves: Mapping[int, Move], assignments: Mapping[Assignment, Assignment] | None = None
    ) -> Permutation | None:
        found = on_points(self.points, moves, assignments or {}, aliases_follow=True)
        return None if isinstance(found, NoPermutation) else found


def _renamed_places(axis: Axis, images: Mapping[int, int]) -> list[int] | None:
    if axis.subset_size:
        return renamed_places(axis, images)
    places = list(range(axis.size))
    for member, image in images.items():
        source, target = axis.indices.position(member), axis.indices.position(image)
        if source is None or target is None:
            return None
        places[source] = target
    return places
