"""Guesses at symmetries from the shape of a model's arrays. Most are false."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import combinations, pairwise, product

from gsymex.budgets import WorkBudget
from gsymex.model.domain import Domain
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import Permutation, compose, distinct
from gsymex.semantic.arrays import Array, Bundle, Use, arrays_of, bundles_of, classes, stacks_of, uses_in
from gsymex.symmetry.points import Points
from gsymex.symmetry.renaming import Move, NoPermutation, on_points, renamed_places

# Values beyond this many are only reflected.
_MOST_VALUES = 256
# A set is given up when so many swaps of neighbours fail in a row, unless it is small enough to try every pair.
_MOST_FAILURES = 3
_MOST_MEMBERS_FOR_ALL_PAIRS = 24
_MOST_FACTORS_OF_PRODUCTS = 16
_WORK_PER_VARIABLE, _WORK_PER_MOVE = 0.4, 4

_Test = Callable[[Permutation], bool]


class ShapeGuesser:
    """`holds` says whether a permutation is a symmetry, and takes note of one that is. `shows` may not search."""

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
            if all(use.axis is not None or size <= _MOST_VALUES for use in bundle):
                swap = cache(partial(self._swap, bundle))
                runs = _runs_of_neighbours(size, swap)
                yield from _as_sets(runs, swap)
                if len(runs) > 1 and 2 < size <= _MOST_MEMBERS_FOR_ALL_PAIRS:
                    unfinished.append((runs, swap))
        failed = [guess for guess in self._of_whole_arrays() if guess and not self._holds(guess)]
        # A rotation that only a search can prove is an accident of a few solutions, as for five queens.
        rotations = [guess for guess in self._rotations() if guess and not self._shows(guess)]
        for first, second in combinations(distinct(failed + rotations)[:_MOST_FACTORS_OF_PRODUCTS], 2):
            self._budget.spend((len(first) + len(second)) / 3)
            if both := compose(first, second):
                (self._holds if second in failed else self._shows)(both)
        for runs, swap in sorted(unfinished, key=lambda pair: len(pair[0])):
            yield from _as_sets([members for members in _merged(runs, swap) if members not in runs], swap)

    def _swap(self, bundle: Bundle, first: int, second: int) -> Permutation | None:
        """If it is a symmetry."""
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
            if 2 < (size := bundle[0].members.size) <= _MOST_VALUES:
                yield self._renaming(bundle, {place: (place + 1) % size for place in range(size)})

    def _renaming(self, bundle: Bundle, images: Mapping[int, int]) -> Permutation | None:
        """`images` are of places in the set."""
        return self._changing({use: _on_members(use.members, images) for use in bundle})

    def _reversal(self, uses: Iterable[Use]) -> Permutation | None:
        """Of each use by itself. For a domain of 0 and 1 it is the complement."""
        return self._changing({use: _reversed(use) for use in uses})

    def _changing(self, changes: Mapping[Use, Mapping[int, int]]) -> Permutation | None:
        """No images for a domain stand for its reflection."""
        moves: dict[int, Move] = {}
        for array in dict.fromkeys(use.array for use in changes):
            self._budget.spend(_WORK_PER_VARIABLE * len(array.variables))
            offsets = []
            for number, axis in enumerate(array.axes):
                stride = array.stride(number)
                offsets.append([at * stride for at in renamed_places(axis, changes.get(Use(array, number), {})) or ()])
            values = changes.get(Use(array, None))
            line = (-1, array.domain.lo + array.domain.hi) if values == {} else (1, 0)
            for index, offset in zip(array.variables, map(sum, product(*offsets))):
                if values is not None or index != array.variables[offset]:
                    moves[index] = Move(array.variables[offset], values or {}, *line)
        return self._on_points(moves)

    def _transpositions(self) -> Iterator[Permutation | None]:
        """In all arrays that have the same two axes at the same places, and then in each."""
        pairs = [
            (array, first, second)
            for array in self._arrays
            for first, second in combinations(range(len(array.axes)), 2)
            if array.shape[first] == array.shape[second] > 1
        ]
        together = classes(pairs, lambda pair: (pair[0].shape[pair[1]], *pair[1:]))
        for chosen in [*together, *([pair] for alike in together if len(alike) > 1 for pair in alike)]:
            yield self._on_points({index: move for pair in chosen for index, move in self._transposed(*pair)})

    def _transposed(self, array: Array, first: int, second: int) -> Iterator[tuple[int, Move]]:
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
            if use.axis is not None and 2 < use.array.shape[use.axis] == use.array.domain.size <= _MOST_VALUES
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


def _reversed(use: Use) -> dict[int, int]:
    if use.axis is None and use.members.size > _MOST_VALUES:
        return {}
    members = list(use.members)
    return dict(zip(members, members[::-1]))


def _inverted(use: Use) -> Iterator[tuple[tuple[int, int], tuple[int, int]]]:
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
        if failures < _MOST_FAILURES and swap(place - 1, place):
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
