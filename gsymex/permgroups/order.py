"""A lower bound on a group's order, in time linear in the size of its generators."""

from __future__ import annotations

import math
from collections.abc import Sequence

from gsymex.permgroups.partition import Partition
from gsymex.permgroups.permutation import Permutation


def order_bound(generators: Sequence[Permutation]) -> tuple[int, list[int]]:
    """The bound, and the base that shows it.

    If the first i generators fix a point, then the first j > i generate at least that point's orbit times as many
    elements as the first i do. This finds the best such chain. It is exact for a strong generating set listed from
    the deepest stabiliser up, which is the order in which nauty and bliss report theirs.
    """
    # A chain is the logarithm of its number of elements, its first base point and orbit, and the chain below that.
    best: _Chain = (0.0, -1, 1, None)
    orbits = Partition()
    # For each orbit, its point with the best chain below it.
    anchor: dict[int, tuple[_Chain, int]] = {}
    for generator in generators:
        below = best
        for point, image in generator.items():
            first, second = orbits.find(point), orbits.find(image)
            if first != second:
                one, other = anchor.pop(first, (below, point)), anchor.pop(second, (below, image))
                orbits.join(first, second)
                anchor[orbits.find(first)] = one if (one[0][0], -one[1]) >= (other[0][0], -other[1]) else other
        for root in {orbits.find(point) for point in generator}:
            chain, point = anchor[root]
            if (size := math.log(orbits.size(root)) + chain[0]) > best[0]:
                best = (size, point, orbits.size(root), chain)
    base, sizes, link = [], [], best
    while link[3] is not None:
        base.append(link[1])
        sizes.append(link[2])
        link = link[3]
    return product_of(sizes), base


def product_of(factors: Sequence[int]) -> int:
    """Halving keeps the work on the digits of 100,000! from growing with their square."""
    if len(factors) <= 64:
        return math.prod(factors)
    half = len(factors) // 2
    return product_of(factors[:half]) * product_of(factors[half:])


def deepest_first(generators: Sequence[Permutation]) -> list[Permutation]:
    """The order in which `order_bound` is exact for swaps of neighbours, with the points as the base."""
    return sorted(generators, key=min, reverse=True)


_Chain = tuple[float, int, int, "_Chain | None"]
