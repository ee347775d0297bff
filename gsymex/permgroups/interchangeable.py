"""Sets of things that a group permutes in every way: variables, values, rows, or the vertices of a graph."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, compress, pairwise, starmap
from operator import lt

from gsymex.caching import cached_property
from gsymex.permgroups.order import deepest_first
from gsymex.permgroups.partition import orbits
from gsymex.permgroups.permutation import Permutation, conjugate, exchange


class Interchangeable:
    """Given by the swaps of neighbouring items."""

    def __init__(self, swaps: Sequence[Permutation]) -> None:
        self.swaps = swaps
        self.size = len(swaps) + 1

    @cached_property
    def items(self) -> list[list[int]]:
        """The points of each item, aligned: a swap of rows trades them place by place. Edges lie in two items."""
        return self._rows if self.is_disjoint else self._carried(self._star())

    @cached_property
    def _rows(self) -> list[list[int]]:
        """The items, if they are disjoint."""
        first, *others = self.swaps
        item = first.keys() - others[0].keys() if others else compress(first, map(lt, first, first.values()))
        return self._carried(sorted(item))

    def _star(self) -> list[int]:
        """The points that involve the first item: the edges at a vertex, or the triples that hold a point.

        Of each orbit, the swaps that leave that item alone keep apart the points that involve it and the rest.
        """
        whole, without_first = orbits(self.swaps), orbits(self.swaps[1:])
        near = set().union(*self.swaps[: max(1, self.size // 2)])
        star = []
        for orbit in whole.classes(sorted(self.points)):
            parts = without_first.classes(orbit)
            # A point on the last few items alone does not involve the first.
            far = next((point for point in orbit if point not in near), None)
            rest = max(reversed(parts), key=lambda part: (len(part), far in part))
            star += [point for part in parts if part is not rest for point in part]
        return sorted(star)

    def _carried(self, first_item: list[int]) -> list[list[int]]:
        items = [first_item]
        for swap in self.swaps:
            items.append(list(map(swap.get, items[-1], items[-1])))
        return items

    @cached_property
    def points(self) -> frozenset[int]:
        return frozenset().union(*self.swaps)

    @cached_property
    def is_disjoint(self) -> bool:
        """Whether each moved point lies in just one item."""
        if self.size == 2:
            return True
        members = list(chain.from_iterable(self._rows))
        return len(members) == len(self.points) and self.points == set(members)

    def few_generators(self) -> Sequence[Permutation]:
        """The first swap and a rotation of all items, if that is seen to take each swap to the next; else the swaps."""
        if self.size <= 3:
            return self.swaps
        images: Permutation = {}
        for swap in self.swaps:
            images.update(zip(swap, list(map(images.get, swap.values(), swap.values()))))
        rotation = {point: image for point, image in images.items() if point != image}
        is_enough = all(conjugate(swap, rotation) == following for swap, following in pairwise(self.swaps))
        return [self.swaps[0], rotation] if is_enough else self.swaps

    def swap(self, first: int, second: int) -> Permutation:
        first, second = sorted((first, second))
        if second == first + 1:
            return self.swaps[first]
        if self.is_disjoint:
            return {} if first == second else exchange(self.items[first], self.items[second])
        result = {} if first == second else self.swaps[first]
        for step in self.swaps[first + 1 : second]:
            result = {step.get(point, point): step.get(image, image) for point, image in result.items()}
        return result

    def reordered(self, order: Sequence[int]) -> Interchangeable:
        if list(order) == list(range(self.size)):
            return self
        return Interchangeable([self.swap(first, second) for first, second in pairwise(order)])


class Rows(Interchangeable):
    """Given by three or more disjoint, aligned items, so that nothing need be recovered from the swaps."""

    def __init__(self, items: list[list[int]]) -> None:
        if items[0] != sorted(items[0]):
            order = sorted(range(len(items[0])), key=items[0].__getitem__)
            items = [[item[place] for place in order] for item in items]
        if len(items[0]) == 2:
            super().__init__([{a: c, b: d, c: a, d: b} for (a, b), (c, d) in pairwise(items)])
        else:
            super().__init__(list(starmap(exchange, pairwise(items))))
        self.items = items
        self.points = frozenset(chain.from_iterable(items))
        self.is_disjoint = True

    def few_generators(self) -> Sequence[Permutation]:
        members, width = list(chain.from_iterable(self.items)), len(self.items[0])
        return [self.swaps[0], dict(zip(members, members[width:] + members[:width]))]


def swaps_of(sets: Sequence[Interchangeable]) -> list[Permutation]:
    return deepest_first([swap for found in sets for swap in found.swaps])
