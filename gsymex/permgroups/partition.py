"""Union-find, and the orbits of a group."""

from __future__ import annotations

from collections.abc import Iterable

from gsymex.permgroups.permutation import Permutation


class Partition:
    """Disjoint classes of integers. Each is alone until it is joined to another."""

    def __init__(self, pairs: Iterable[tuple[int, int]] = ()) -> None:
        self._parent: dict[int, int] = {}
        self._size: dict[int, int] = {}
        for first, second in pairs:
            self.join(first, second)

    def find(self, point: int) -> int:
        parent = self._parent
        while point in parent:
            point = parent[point]
        return point

    def size(self, point: int) -> int:
        return self._size.get(self.find(point), 1)

    def join(self, first: int, second: int) -> bool:
        """Whether the two were apart."""
        first, second = self.find(first), self.find(second)
        if first == second:
            return False
        sizes = self._size.pop(first, 1), self._size.pop(second, 1)
        if sizes[0] < sizes[1]:
            first, second = second, first
        self._parent[second] = first
        self._size[first] = sizes[0] + sizes[1]
        return True

    def classes(self, points: Iterable[int]) -> list[list[int]]:
        """The points by class, both in the order given."""
        members: dict[int, list[int]] = {}
        for point in points:
            members.setdefault(self.find(point), []).append(point)
        return list(members.values())


def orbits(generators: Iterable[Permutation]) -> Partition:
    return Partition(pair for generator in generators for pair in generator.items())
