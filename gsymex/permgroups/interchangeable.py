"""Sets of things that a group permutes in every way: variables, values, rows, or the vertices of a graph."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, pairwise

from gsymex.caching import cached_property
from gsymex.permgroups.permutation import Permutation, closure, conjugate, exchange


class Interchangeable:
    """Given by the swaps of neighbouring items."""

    def __init__(self, swaps: Sequence[Permutation]) -> None:
        self.swaps = swaps
        self.size = len(swaps) + 1

    @cached_property
    def items(self) -> list[list[int]]:
        """The points of each item, aligned: a swap of rows trades them place by place. Edges lie in two items."""
        first, *others = self.swaps
        if others:
            item = sorted(first.keys() - others[0].keys()) or sorted(first)
            if 2 * len(item) != len(first):
                # The other edges at a vertex are the images of these under the swaps that leave it alone.
                item = sorted(closure(item, others))
        else:
            item = sorted(point for point, image in first.items() if point < image)
        items = [item]
        for swap in self.swaps:
            items.append(list(map(swap.get, items[-1], items[-1])))
        return items

    @cached_property
    def points(self) -> frozenset[int]:
        return frozenset().union(*self.swaps)

    @cached_property
    def is_disjoint(self) -> bool:
        """Whether each moved point lies in just one item."""
        members = list(chain.from_iterable(self.items))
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
        return Interchangeable([self.swap(first, second) for first, second in pairwise(order)])
