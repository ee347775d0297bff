"""Guesses the swaps of a symmetric group from any generators, where it acts on something like subsets of its items.

An involution that moves fewest points is likely to swap two items. Its conjugates are then all such swaps, and two of
them commute unless they share just one item.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random

from gsymex.permgroups.permutation import Permutation, conjugate, cycles, key, sparse
from gsymex.permgroups.sampling import random_elements

_SAMPLES = 40
_CONJUGATORS = 3
# The conjugates may move this many points in all.
_MOST_MOVES = 500_000
_POINTS_TO_TRY = 200


def guessed_axes(generators: Sequence[Permutation], degree: int) -> list[list[Permutation]]:
    samples = list(map(sparse, islice(random_elements(generators, degree, Random(0)), _SAMPLES)))
    swap = min(_involutions([*generators, *samples]), key=len, default=None)
    left = _conjugates(swap, samples[-_CONJUGATORS:]) if swap else []
    axes = []
    while left:
        path = [left.pop(0)]
        while following := next((other for other in left if not _commute(path[-1], other)), None):
            left = [other for other in left if _commute(path[-1], other)]
            path.append(following)
        axes.append(path)
    return [path for path in axes if len(path) > 1]


def _involutions(elements: Sequence[Permutation]) -> Iterator[Permutation]:
    """A power of each that has an even order."""
    for element in elements:
        rings = list(cycles(element))
        twos = math.lcm(*(len(ring) & -len(ring) for ring in rings))
        if twos > 1:
            longest = (ring for ring in rings if len(ring) % twos == 0)
            yield {point: ring[place - len(ring) // 2] for ring in longest for place, point in enumerate(ring)}


def _conjugates(element: Permutation, conjugators: Sequence[Permutation]) -> list[Permutation]:
    """None if they are too many."""
    found, seen = [element], {key(element)}
    for known in found:
        for conjugator in conjugators:
            if (name := key(image := conjugate(known, conjugator))) not in seen:
                seen.add(name)
                found.append(image)
        if len(found) * len(element) > _MOST_MOVES:
            return []
    return found


def _commute(first: Permutation, second: Permutation) -> bool:
    """As far as some of the points that both move can show."""
    shared = islice(first.keys() & second.keys(), _POINTS_TO_TRY)
    return all(second.get(first[p], first[p]) == first.get(second[p], second[p]) for p in shared)
