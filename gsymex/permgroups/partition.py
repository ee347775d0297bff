# cython: language_level=3, wraparound=False, auto_pickle=False, binding=False
# distutils: language = c++
"""Union-find, and the orbits of a group."""

import cython
from cython.cimports.libcpp.vector import vector

_MULTIPLIER = cython.declare(cython.ulonglong, 0x1E3779B97F4A7C15)


@cython.final
@cython.cclass
class Partition:
    """Disjoint classes of integers. Each is alone until it is joined to another."""

    # A node for each integer that was ever joined: the integer, and its parent or else minus its class's size.
    _points: vector[cython.longlong]
    _parents: vector[cython.int]
    # An open hash table of the nodes, each plus one.
    _slots: vector[cython.int]

    def __init__(self, pairs=()):
        self._slots.resize(16)
        for first, second in pairs:
            self.join(first, second)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _slot(self, point: cython.longlong) -> cython.size_t:
        """Neighbours mostly come together, so they share a line of the cache."""
        mask: cython.size_t = self._slots.size() - 1
        slot: cython.size_t = (((point >> 2) * _MULTIPLIER >> 30) + (point & 3)) & mask
        while self._slots[slot] and self._points[self._slots[slot] - 1] != point:
            slot = (slot + 1) & mask
        return slot

    @cython.cfunc
    @cython.exceptval(check=False)
    def _root(self, point: cython.longlong) -> cython.int:
        """-1 if it has no node."""
        node: cython.int = self._slots[self._slot(point)] - 1
        while node >= 0 and self._parents[node] >= 0:
            node = self._parents[node]
        return node

    @cython.cfunc
    def _made_root(self, point: cython.longlong) -> cython.int:
        node: cython.int = self._root(point)
        if node >= 0:
            return node
        if 2 * self._points.size() > self._slots.size():
            self._slots.assign(4 * self._slots.size(), 0)
            for node in range(self._points.size()):
                self._slots[self._slot(self._points[node])] = node + 1
        self._points.push_back(point)
        self._parents.push_back(-1)
        self._slots[self._slot(point)] = self._points.size()
        return self._points.size() - 1

    @cython.ccall
    def find(self, point: cython.longlong) -> cython.longlong:
        root: cython.int = self._root(point)
        return point if root < 0 else self._points[root]

    def roots(self, points) -> list:
        return [self.find(point) for point in points]

    def size(self, point: cython.longlong) -> int:
        root: cython.int = self._root(point)
        return 1 if root < 0 else -self._parents[root]

    @cython.ccall
    def join(self, first: cython.longlong, second: cython.longlong) -> cython.bint:
        """Whether the two were apart."""
        one: cython.int = self._made_root(first)
        other: cython.int = self._made_root(second)
        if one == other:
            return False
        if self._parents[one] > self._parents[other]:
            one, other = other, one
        self._parents[one] += self._parents[other]
        self._parents[other] = one
        return True

    @cython.ccall
    def follow(self, permutation: dict) -> object:
        """Join each point to its image."""
        for point, image in permutation.items():
            self.join(point, image)

    def unite(self, places, names: list) -> int:
        """Join the `names` at these places. Gives the one at the first place."""
        first: cython.longlong = names[min(places)]
        for place in places:
            self.join(first, names[place])
        return first

    def classes(self, points) -> list:
        """The points by class, both in the order given."""
        members: dict = {}
        for point in points:
            members.setdefault(self.find(point), []).append(point)
        return list(members.values())


def orbits(generators) -> Partition:
    partition: Partition = Partition()
    for generator in generators:
        partition.follow(generator)
    return partition
