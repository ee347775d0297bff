"""Splits a group into the parts that the search for smaller images treats in different ways.

The parts are symmetric groups on axes; a group that commutes with those, and so only permutes their offsets; perhaps a
sign for each item of a lone axis; and a few cosets of the product of all these. Any group can be split, at worst with
no axis, and then each point is an offset.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeAlias

from gsymex.caching import cached_property
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.partition import orbits
from gsymex.permgroups.permutation import Permutation, compose, conjugate, distinct, inverse, is_involution, key

Swaps: TypeAlias = Sequence[Permutation]
Items: TypeAlias = tuple[int, ...]
# An element: the number of its coset, the item that comes to each place, and the image of each offset.
Parts: TypeAlias = tuple[int, list[int], list[int]]

_LEAST_ROOM, _ROOM_PER_POINT = 100_000, 32
_MOST_COSETS = 24
_MOST_TRIES = 6

# For each axis, the points of each of its items.
_Frame: TypeAlias = tuple[frozenset[frozenset[int]], ...]


class UnfitAxis(Exception):
    """The group has to be described without this axis."""

    def __init__(self, axis: int) -> None:
        self.axis = axis


class Tuples:
    """Coordinates for the points on which a product of symmetric groups acts.

    Each symmetric group permutes the items of an axis, and is given by its swaps of neighbours. A point is an offset
    with a tuple of distinct items: an edge has two items of one axis, an entry of a matrix one of each of two, and the
    fact a * b = c up to three of one. The offsets are the points whose tuples are the first items in order. The items
    of all axes are numbered in one series.
    """

    def __init__(self, axes: Sequence[Swaps], degree: int) -> None:
        self.axes = axes
        self.sizes = [len(swaps) + 1 for swaps in axes]
        self.starts = list(accumulate(self.sizes, initial=0))
        self.axis_of = [axis for axis, size in enumerate(self.sizes) for _ in range(size)]
        # The swap of each item with the next; nothing for the last of an axis.
        self.swaps = [swap for swaps in axes for swap in (*swaps, {})]
        # For each point, the swaps that move it.
        self.movers: list[list[int]] = [[] for _ in range(degree)]
        for item, swap in enumerate(self.swaps):
            if not is_involution(swap):
                raise UnfitAxis(self.axis_of[item])
            for point in swap:
                self.movers[point].append(item)
        # For each offset, in the order of the points: the axis of each coordinate, and the point at each tuple.
        self.shapes = dict(sorted(self._shapes(degree).items()))
        room = max(_LEAST_ROOM, _ROOM_PER_POINT * degree)
        self.tables: dict[int, dict[Items, int]] = {}
        for offset, shape in self.shapes.items():
            room -= math.prod(self.sizes[axis] for axis in shape)
            if room < 0:
                raise UnfitAxis(max(shape, key=shape.count))
            self.tables[offset] = self._table(offset, shape)

    def _shapes(self, degree: int) -> dict[int, Items]:
        shapes: dict[int, Items] = {}
        for members in orbits(self.swaps).classes(range(degree)):
            # For each axis, how many first items it takes for the swaps of the rest to fix the point.
            reaches = [
                {self.axis_of[item]: item + 1 - self.starts[self.axis_of[item]] for item in self.movers[point]}
                for point in members
            ]
            least = min(reaches, key=lambda reach: sum(reach.values()))
            shape = tuple(axis for axis, count in least.items() for _ in range(count))
            shapes.update((point, shape) for point, reach in zip(members, reaches) if reach == least)
        return shapes

    def _table(self, offset: int, shape: Items) -> dict[Items, int]:
        """Every swap is checked on every entry, so the swaps are known to act as they claim."""
        first = tuple(self.starts[axis] + shape[:place].count(axis) for place, axis in enumerate(shape))
        table, reached = {first: offset}, [first]
        for items in reached:
            point = table[items]
            for item in self.movers[point]:
                if item not in items and item + 1 not in items:
                    raise UnfitAxis(self.axis_of[item])
            for item in items:
                if item + 1 in self.starts:
                    continue
                moved = tuple([item + 1 if k == item else item if k == item + 1 else k for k in items])
                image = self.swaps[item].get(point, point)
                if moved not in table:
                    table[moved] = image
                    reached.append(moved)
                elif table[moved] != image:
                    raise UnfitAxis(self.axis_of[item])
        return table

    @cached_property
    def addresses(self) -> dict[int, tuple[int, Items]]:
        """For each point, one offset and tuple that give it."""
        return {point: (offset, items) for offset, table in self.tables.items() for items, point in table.items()}

    @cached_property
    def holdings(self) -> list[frozenset[int]]:
        """For each item the points that have it. Long tuples are left out, as their complements could stand in."""
        held: list[list[int]] = [[] for _ in self.axis_of]
        for point, (offset, items) in self.addresses.items():
            for item, axis in zip(items, self.shapes[offset]):
                if 2 * self.shapes[offset].count(axis) < self.sizes[axis]:
                    held[item].append(point)
        return list(map(frozenset, held))

    def moving(self, items: Sequence[int], offsets: Mapping[int, int] | None = None) -> Permutation:
        """What a permutation of the items within their axes does to the points, with one of the offsets."""
        images = (
            (point, self.tables[offsets[offset] if offsets else offset][tuple([items[item] for item in address])])
            for point, (offset, address) in self.addresses.items()
        )
        return {point: image for point, image in images if point != image}


class Coset(NamedTuple):
    """A representative of a coset of the parts' product."""

    element: Permutation
    # If it takes the swaps of each axis to those of an axis: what it does to the items.
    on_items: list[int] | None


class Splitting(NamedTuple):
    """A group as its axes, its action on their offsets, its signs and its cosets."""

    tuples: Tuples
    on_offsets: list[Permutation]
    # If the axis has signs, each offset's opposite.
    signs: Permutation
    # All but the product itself.
    cosets: list[Coset]


def split(
    generators: Sequence[Permutation], axes: Sequence[Swaps], degree: int, opposites: Mapping[int, int]
) -> Splitting:
    """Splits the group along as many of the axes as fit.

    The axes' swaps must lie in the group. Opposite points never have the same key.
    """
    axes = sorted(axes, key=len, reverse=True)
    for _ in range(_MOST_TRIES):
        try:
            return _Splitter(Tuples(axes, degree), opposites).split(generators)
        except UnfitAxis as unfit:
            del axes[unfit.axis]
    return Splitting(Tuples([], degree), list(generators), {}, [])


class _Splitter:
    def __init__(self, tuples: Tuples, opposites: Mapping[int, int]) -> None:
        self._tuples = tuples
        self._opposites = opposites

    def split(self, generators: Sequence[Permutation]) -> Splitting:
        tuples = self._tuples
        swaps = set(map(key, tuples.swaps))
        others = [generator for generator in generators if key(generator) not in swaps]
        cosets: list[Coset] = []
        if any(self._clash(other) is not None for other in others):
            others = distinct(self._remainders(others, cosets))
        clashes = [axis for other in others if (axis := self._clash(other)) is not None]
        if clashes:
            return self._with_signs(others, cosets, max(clashes))
        return Splitting(tuples, distinct(map(self._on_offsets, others)), {}, cosets)

    def _clash(self, element: Permutation) -> int | None:
        """The last axis that it does not commute with."""
        tuples = self._tuples
        for item in sorted({item for point in element for item in tuples.movers[point]}, reverse=True):
            if conjugate(tuples.swaps[item], element) != tuples.swaps[item]:
                return tuples.axis_of[item]
        return None

    def _on_offsets(self, element: Permutation) -> Permutation:
        return {point: image for point, image in element.items() if point in self._tuples.shapes}

    def _remainders(self, others: Sequence[Permutation], cosets: list[Coset]) -> Iterator[Permutation]:
        """Finds the cosets. Gives Schreier's generators for the subgroup that keeps each axis, with items put back."""
        tuples = self._tuples
        for axis, (start, end) in enumerate(pairwise(tuples.starts)):
            if len(set(tuples.holdings[start:end])) < end - start:
                raise UnfitAxis(axis)
        home = self._frame(tuples.holdings)
        known: dict[_Frame, Permutation] = {home: {}}
        reached = [Coset({}, [])]
        for coset in reached:
            for generator in others if coset.on_items is not None else [*others, *filter(None, tuples.swaps)]:
                element = compose(coset.element, generator)
                frame = self._frame(self._carried(element))
                if frame in known:
                    yield self._straightened(compose(element, inverse(known[frame])))[0]
                    continue
                if len(known) == _MOST_COSETS:
                    raise UnfitAxis(max(axis for axis, items in enumerate(frame) if items != home[axis]))
                new = self._straightened(element) if set(frame) == set(home) else Coset(element, None)
                known[frame] = new.element
                reached.append(new if self._is_normalising(new) else Coset(new.element, None))
                cosets.append(reached[-1])

    def _carried(self, element: Permutation) -> list[frozenset[int]]:
        return [frozenset(map(element.get, points, points)) for points in self._tuples.holdings]

    def _frame(self, holdings: Sequence[frozenset[int]]) -> _Frame:
        return tuple(frozenset(holdings[start:end]) for start, end in pairwise(self._tuples.starts))

    def _straightened(self, element: Permutation) -> Coset:
        """For one that takes axes to axes: the element of its coset that keeps the items in their order."""
        tuples, carried = self._tuples, self._carried(element)
        spans = list(pairwise(tuples.starts))
        span_with = dict(zip(self._frame(tuples.holdings), spans))
        first: list[int] = []
        on_items: list[int] = []
        for start, end in spans:
            there = range(*span_with[frozenset(carried[start:end])])
            source = dict(zip(carried[start:end], range(start, end)))
            first += [source[tuples.holdings[item]] for item in there]
            on_items += there
        return Coset(element if first == sorted(first) else compose(tuples.moving(first), element), on_items)

    def _is_normalising(self, coset: Coset) -> bool:
        swaps = self._tuples.swaps
        return coset.on_items is not None and all(
            conjugate(swap, coset.element) == swaps[image] for swap, image in zip(swaps, coset.on_items)
        )

    def _with_signs(self, others: Sequence[Permutation], cosets: list[Coset], clash: int) -> Splitting:
        """For elements that fix each item, and treat all items alike but for a change to the opposite points."""
        tuples = self._tuples
        if len(tuples.axes) > 1 or any(shape != (0,) for shape in tuples.shapes.values()):
            raise UnfitAxis(clash)
        signs = {offset: self._opposites.get(offset, -1) for offset in tuples.shapes}
        for point, (offset, items) in tuples.addresses.items():
            if signs[offset] not in signs or tuples.tables[signs[offset]][items] != self._opposites.get(point):
                raise UnfitAxis(0)
        size, degree = tuples.sizes[0], len(tuples.movers)
        # Two more points show whether an odd number of items change sign.
        odd = {degree: degree + 1, degree + 1: degree}
        with_parity = []
        for other in others:
            plain = self._at_item(other, 0)
            changed = [action for item in range(size) if (action := self._at_item(other, item)) != plain]
            if conjugate(signs, plain) != signs or any(action != compose(plain, signs) for action in changed):
                raise UnfitAxis(0)
            with_parity.append(plain | odd if len(changed) % 2 else plain)
        # A clash gives every change of two signs. That of one sign gives the rest.
        chain = StabiliserChain(distinct(with_parity))
        if odd not in chain and (signs if size % 2 else signs | odd) not in chain:
            raise UnfitAxis(0)
        on_offsets = distinct(map(self._on_offsets, with_parity))
        return Splitting(tuples, on_offsets, signs, [Coset(coset.element, None) for coset in cosets])

    def _at_item(self, element: Permutation, item: int) -> Permutation:
        tuples = self._tuples
        points = ((offset, table[item,]) for offset, table in tuples.tables.items())
        return {offset: tuples.addresses[element[point]][0] for offset, point in points if point in element}
