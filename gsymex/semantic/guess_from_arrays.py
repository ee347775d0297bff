"""Guesses symmetries from a model's arrays: renaming a set in their axes and domains, transposing and inverting.

Most guesses are false.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import combinations, pairwise, product
from typing import NamedTuple, TypeAlias, TypeVar

from gsymex.budgets import WorkBudget
from gsymex.detection import tuning
from gsymex.model.domain import Domain
from gsymex.model.written import Axis, Written
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import Permutation, compose, distinct
from gsymex.symmetry.points import Points
from gsymex.symmetry.renaming import Move, NoPermutation, on_points, renamed_places

T = TypeVar("T")
_WORK_PER_VARIABLE, _WORK_PER_MOVE = 0.4, 4

_Test = Callable[[Permutation], bool]


@dataclass(frozen=True, eq=False, repr=False)
class ModelArray:
    """Variables of one domain, laid out along axes."""

    # The numbers of its variables, row by row.
    variables: Sequence[int]
    axes: tuple[Axis, ...]
    domain: Domain
    domain_name: str = ""

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(axis.size for axis in self.axes)

    def stride(self, axis: int) -> int:
        return math.prod(self.shape[axis + 1 :])


class SetUse(NamedTuple):
    """One place where a set occurs: as an array's axis, by its number, or as its domain."""

    array: ModelArray
    axis: int | None

    @property
    def members(self) -> Domain:
        return self.array.domain if self.axis is None else self.array.axes[self.axis].indices

    @property
    def name(self) -> str:
        return self.array.domain_name if self.axis is None else self.array.axes[self.axis].set_name


# Uses of one size, whose members are renamed together, place by place.
Bundle: TypeAlias = tuple[SetUse, ...]


def arrays_of(written: Written) -> list[ModelArray]:
    """The model's arrays. Single variables of one domain count as one."""
    named = [d for d in written.declarations if d.variables and (d.label or not d.is_helper)]
    arrays = [ModelArray(d.variables, d.axes, d.domain, d.domain_name) for d in named if d.axes]
    singles = [ModelArray(d.variables, (), d.domain, d.domain_name) for d in named if not d.axes]
    return arrays + [_stacked(alike) if len(alike) > 1 else alike[0] for alike in classes(singles, _likeness)]


def stacks_of(arrays: Iterable[ModelArray]) -> list[Bundle]:
    """Arrays that are alike, as the rows of a larger one; alone, and beside as many of another kind."""
    uses = [SetUse(_stacked(alike), 0) for alike in classes(arrays, _likeness) if len(alike) > 1]
    return [(use,) for use in uses] + [tuple(alike) for alike in classes(uses, lambda u: u.members) if len(alike) > 1]


def _likeness(array: ModelArray) -> object:
    return array.shape, array.domain


def _stacked(arrays: Sequence[ModelArray]) -> ModelArray:
    first = arrays[0]
    variables = [index for array in arrays for index in array.variables]
    return ModelArray(variables, (Axis(Domain.range(1, len(arrays))), *first.axes), first.domain, first.domain_name)


def uses_in(arrays: Iterable[ModelArray]) -> list[SetUse]:
    uses = [SetUse(array, axis) for array in arrays for axis in (*range(len(array.axes)), None)]
    return [use for use in uses if use.members.size > 1]


def bundles_of(arrays: Sequence[ModelArray]) -> list[Bundle]:
    """The choices of axes and domains that may stand for one set, the likeliest first."""
    return list(dict.fromkeys(map(tuple, _bundles(uses_in(arrays)))))


def _bundles(uses: Sequence[SetUse]) -> Iterator[Sequence[SetUse]]:
    yield from classes([use for use in uses if use.name], lambda use: use.name)
    yield from classes(uses, lambda use: (use.members, use.axis is None))
    yield from classes(uses, lambda use: use.members)
    yield from classes(uses, lambda use: (use.members, use.axis))
    yield from classes(uses, lambda use: use.members.size)
    yield from classes([use for use in uses if use.axis is not None], lambda use: (use.members, use.array))
    yield from ([use] for use in uses)
    for alike in classes(uses, lambda use: use.members.size):
        if len(alike) <= tuning.FEW_USES_OF_SET:
            yield from combinations(alike, 2)


def classes(items: Iterable[T], key: Callable[[T], object]) -> list[list[T]]:
    """The items grouped by their keys, in the order of first occurrence."""
    found: dict[object, list[T]] = {}
    for item in items:
        found.setdefault(key(item), []).append(item)
    return list(found.values())


class ArrayGuesser:
    """Makes guesses from the arrays, and has each tested.

    `holds` says whether a permutation is a symmetry, and takes note of one that is. `shows` does so without search.
    """

    def __init__(self, points: Points, budget: WorkBudget, holds: _Test, shows: _Test) -> None:
        self._points = points
        self._budget = budget
        self._holds = holds
        self._shows = shows
        budget.spend(20 * len(points.model.written.declarations))
        self._arrays = arrays_of(points.model.written)
        self._stacks = stacks_of(self._arrays)
        self._bundles = [*self._stacks, *bundles_of(self._arrays)]

    def interchangeable_sets(self) -> Iterator[Interchangeable]:
        """Tries all its guesses, the likeliest first. Of those that hold, it gives the ones that make up sets."""
        unfinished = []
        for bundle in self._bundles:
            size = bundle[0].members.size
            if all(use.axis is not None or size <= tuning.MOST_GUESSED_VALUES for use in bundle):
                swap = cache(partial(self._swap, bundle))
                runs = _runs_of_neighbours(size, swap)
                yield from _as_sets(runs, swap)
                if len(runs) > 1 and 2 < size <= tuning.MOST_MEMBERS_FOR_ALL_PAIRS:
                    unfinished.append((runs, swap))
        failed = [guess for guess in self._of_whole_arrays() if guess and not self._holds(guess)]
        # A rotation that only a search can prove is an accident of a few solutions, as for five queens.
        rotations = [guess for guess in self._rotations() if guess and not self._shows(guess)]
        for first, second in combinations(distinct(failed + rotations)[: tuning.MOST_FACTORS_OF_PRODUCTS], 2):
            self._budget.spend((len(first) + len(second)) / 3)
            if both := compose(first, second):
                (self._holds if second in failed else self._shows)(both)
        for runs, swap in sorted(unfinished, key=lambda pair: len(pair[0])):
            yield from _as_sets([members for members in _merged(runs, swap) if members not in runs], swap)

    def _swap(self, bundle: Bundle, first: int, second: int) -> Permutation | None:
        """The swap of two members of the set, if it is a symmetry."""
        guess = self._renaming(bundle, {first: second, second: first})
        return guess if guess and self._holds(guess) else None

    def _of_whole_arrays(self) -> Iterator[Permutation | None]:
        uses = uses_in(self._arrays)
        yield self._reversal([use for use in uses if use.axis is None])
        yield from self._transpositions()
        yield from map(self._reversal, self._bundles)
        yield self._reversal([use for use in uses if use.axis is not None])
        yield from self._inversions()

    def _rotations(self) -> Iterator[Permutation | None]:
        for bundle in self._bundles:
            if 2 < (size := bundle[0].members.size) <= tuning.MOST_GUESSED_VALUES:
                yield self._renaming(bundle, {place: (place + 1) % size for place in range(size)})

    def _renaming(self, bundle: Bundle, images: Mapping[int, int]) -> Permutation | None:
        """Renames the set wherever the bundle uses it. `images` are of places in the set."""
        return self._changing({use: _on_members(use.members, images) for use in bundle})

    def _reversal(self, uses: Iterable[SetUse]) -> Permutation | None:
        """Reverses each use by itself. For a domain of 0 and 1 it is the complement."""
        return self._changing({use: _reversed(use) for use in uses})

    def _changing(self, changes: Mapping[SetUse, Mapping[int, int]]) -> Permutation | None:
        """The permutation that renames the members of these uses. No images for a domain mean its reflection."""
        moves: dict[int, Move] = {}
        for array in dict.fromkeys(use.array for use in changes):
            self._budget.spend(_WORK_PER_VARIABLE * len(array.variables))
            offsets = []
            for number, axis in enumerate(array.axes):
                stride = array.stride(number)
                offsets.append(
                    [at * stride for at in renamed_places(axis, changes.get(SetUse(array, number), {})) or ()]
                )
            values = changes.get(SetUse(array, None))
            line = (-1, array.domain.lo + array.domain.hi) if values == {} else (1, 0)
            for index, offset in zip(array.variables, map(sum, product(*offsets))):
                if values is not None or index != array.variables[offset]:
                    moves[index] = Move(array.variables[offset], values or {}, *line)
        return self._on_points(moves)

    def _transpositions(self) -> Iterator[Permutation | None]:
        """Exchanges two axes, in all arrays that have them at the same places, and then in each."""
        pairs = [
            (array, first, second)
            for array in self._arrays
            for first, second in combinations(range(len(array.axes)), 2)
            if array.shape[first] == array.shape[second] > 1
        ]
        together = classes(pairs, lambda pair: (pair[0].shape[pair[1]], *pair[1:]))
        for chosen in [*together, *([pair] for alike in together if len(alike) > 1 for pair in alike)]:
            yield self._on_points({index: move for pair in chosen for index, move in self._transposed(*pair)})

    def _transposed(self, array: ModelArray, first: int, second: int) -> Iterator[tuple[int, Move]]:
        self._budget.spend(_WORK_PER_VARIABLE * len(array.variables))
        strides = list(map(array.stride, range(len(array.axes))))
        strides[first], strides[second] = strides[second], strides[first]
        offsets = [range(0, size * stride, stride) for size, stride in zip(array.shape, strides)]
        return zip(array.variables, (Move(array.variables[sum(cell)]) for cell in product(*offsets)))

    def _inversions(self) -> Iterator[Permutation | None]:
        """An axis trades places with the values: a permutation with its inverse, or a Latin square with a conjugate."""
        uses = [
            use
            for use in uses_in(self._arrays)
            if use.axis is not None
            and 2 < use.array.shape[use.axis] == use.array.domain.size <= tuning.MOST_GUESSED_VALUES
        ]
        together = [alike for alike in classes(uses, lambda use: (use.members.size, use.axis)) if len(alike) > 1]
        for chosen in [*([use] for use in uses), *together]:
            self._budget.spend(_WORK_PER_MOVE * sum(len(use.array.variables) * use.array.domain.size for use in chosen))
            assignments = {source: target for use in chosen for source, target in _inverted(use)}
            found = on_points(self._points, {}, assignments, aliases_follow=True)
            yield None if isinstance(found, NoPermutation) else found

    def _on_points(self, moves: Mapping[int, Move]) -> Permutation | None:
        self._budget.spend(10 + _WORK_PER_MOVE * len(moves))
        found = on_points(self._points, moves, aliases_follow=True)
        return None if isinstance(found, NoPermutation) else found


def _on_members(members: Domain, images: Mapping[int, int]) -> dict[int, int]:
    return {members.value_at(place): members.value_at(image) for place, image in images.items()}


def _reversed(use: SetUse) -> dict[int, int]:
    if use.axis is None and use.members.size > tuning.MOST_GUESSED_VALUES:
        return {}
    members = list(use.members)
    return dict(zip(members, members[::-1]))


def _inverted(use: SetUse) -> Iterator[tuple[tuple[int, int], tuple[int, int]]]:
    assert use.axis is not None
    variables, values, stride = use.array.variables, list(use.array.domain), use.array.stride(use.axis)
    for offset, index in enumerate(variables):
        place = offset // stride % len(values)
        for position, value in enumerate(values):
            yield (index, value), (variables[offset + (position - place) * stride], values[place])


_Swap = Callable[[int, int], Permutation | None]


def _runs_of_neighbours(size: int, swap: _Swap) -> list[list[int]]:
    runs, failures = [[0]], 0
    for place in range(1, size):
        if failures < tuning.MOST_FAILED_SWAPS and swap(place - 1, place):
            runs[-1].append(place)
            failures = 0
        else:
            runs.append([place])
            failures += 1
    return runs


def _merged(runs: Sequence[list[int]], swap: _Swap) -> list[list[int]]:
    merged: list[list[int]] = []
    for run in runs:
        if members := next((members for members in reversed(merged) if swap(members[-1], run[0])), None):
            members += run
        else:
            merged.append(run.copy())
    return merged


def _as_sets(runs: Iterable[Sequence[int]], swap: _Swap) -> Iterator[Interchangeable]:
    for run in runs:
        swaps = [swap(first, second) or {} for first, second in pairwise(run)]
        # Where the model ties variables together, two swaps may be one.
        if swaps and len(distinct(swaps)) == len(swaps):
            yield Interchangeable(swaps)
