# cython: language_level=3, wraparound=False
"""Union-find, and the orbits of a group."""

from collections.abc import Iterable

import cython


@cython.final
@cython.cclass
class Partition:
    """Disjoint classes of integers. Each is alone until it is joined to another."""

    _parent: dict
    _size: dict

    def __init__(self, pairs: Iterable = ()) -> None:
        self._parent, self._size = {}, {}
        for first, second in pairs:
            self.join(first, second)

    @cython.ccall
    def find(self, point: object) -> object:
        while (parent := self._parent.get(point)) is not None:
            point = parent
        return point

    def roots(self, points: Iterable) -> list:
        found = []
        for point in points:
            found.append(self.find(point))
        return found

    def size(self, point: object) -> int:
        return self._size.get(self.find(point), 1)

    @cython.ccall
    def join(self, first: object, second: object) -> cython.bint:
        """Whether the two were apart."""
        first, second = self.find(first), self.find(second)
        if first == second:
            return False
        one: cython.Py_ssize_t = self._size.pop(first, 1)
        other: cython.Py_ssize_t = self._size.pop(second, 1)
        if one < other:
            first, second = second, first
        self._parent[second] = first
        self._size[first] = one + other
        return True

    @cython.ccall
    def follow(self, permutation: dict) -> object:
        """Join each point to its image."""
        for point, image in permutation.items():
            self.join(point, image)

    def classes(self, points: Iterable) -> list:
        """The points by class, both in the order given."""
        members: dict = {}
        for point in points:
            members.setdefault(self.find(point), []).append(point)
        return list(members.values())


def orbits(generators: Iterable) -> Partition:
    partition: Partition = Partition()
    for generator in generators:
        partition.follow(generator)
    return partition
