"""Coordinates for the points on which a product of symmetric groups acts.

Each symmetric group permutes the items of an axis, and is given by its swaps of neighbours. A point is an offset with a
tuple of distinct items: an edge has two items of one axis, an entry of a matrix one of each of two, and the fact
a * b = c up to three of one. The offsets are the points whose tuples are the first items in order. The items of all
axes are numbered in one series.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import TypeAlias

from gsymex.caching import cached_property
from gsymex.permgroups.partition import orbits
from gsymex.permgroups.permutation import Permutation, is_involution

Swaps: TypeAlias = Sequence[Permutation]
Items: TypeAlias = tuple[int, ...]
# An element: the number of its coset, the item that comes to each place, and the image of each offset.
Parts: TypeAlias = tuple[int, list[int], list[int]]

_LEAST_ROOM, _ROOM_PER_POINT = 100_000, 32


class UnfitAxis(Exception):
    """The group has to be described without this axis."""

    def __init__(self, axis: int) -> None:
        self.axis = axis


class Tuples:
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
