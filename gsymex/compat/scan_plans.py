"""Finds the plans of the scans for a checkpoint of format 2, which holds only the order of points that they gave.

That order may rest on axes that were guessed from random elements. The guess is kept here as it was, draw for draw, and
must not be improved or shared with `permgroups`.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from random import Random
from typing import Any

from gsymex.counting.checkpoints import Checkpoint, stored_plan
from gsymex.permgroups.comparison_order import TooLarge
from gsymex.permgroups.permutation import Permutation, conjugate, cycles, distinct, key, multiply_in_place, sparse
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.minimal_images import FactorScan, ScanPlan
from gsymex.symmetry.structure import Factor

_SLOTS, _WARM_UP = 10, 40
_SAMPLES, _CONJUGATORS = 40, 3
_MOST_MOVES, _POINTS_TO_TRY = 500_000, 200


def upgraded_state(stored: Checkpoint, group: Detected) -> dict[str, Any]:
    """The checkpoint's state in the present format."""
    state = stored.state
    if stored.version != 2 or stored.method != "tree":
        return state
    shown = [(factor, points) for factor, points in zip(group.structure, state["preferred"]) if points]
    plans = []
    for (factor, points), positions in zip(shown, state["positions"]):
        fitting = next((scanned for scanned in _candidates(factor, points) if scanned.positions == positions), None)
        if fitting is None:
            raise stored.refusal("the checkpoint is from a release that ordered the solutions otherwise")
        plans.append(stored_plan(fitting.plan))
    return {**state, "plans": plans}


def _candidates(factor: Factor, points: Sequence[int]) -> Iterator[FactorScan]:
    """Any scan with the stored order counts the same solutions, whatever its axes."""
    for plan in _plans(factor, points):
        with suppress(TooLarge):
            yield FactorScan(factor, points, is_terse=True, plan=plan)


def _plans(factor: Factor, points: Sequence[int]) -> Iterator[ScanPlan | None]:
    """Today's, which has the factor's own sets if they fit; the guess of that time; and no axes at all."""
    yield None
    place = {point: position for position, point in enumerate(points)}
    generators = distinct({place[p]: place[q] for p, q in g.items() if p in place} for g in factor.generators)
    yield ScanPlan(_guessed_axes(generators, len(points)))
    yield ScanPlan([])


def _guessed_axes(generators: Sequence[Permutation], degree: int) -> list[list[Permutation]]:
    samples = list(islice(_random_elements(generators, degree), _SAMPLES))
    swap = min(_involutions([*generators, *samples]), key=len, default=None)
    left = _conjugates(swap, samples[-_CONJUGATORS:]) if swap else []
    axes = []
    while left:
        path = [left.pop(0)]
        while following := next((other for other in left if not _seem_to_commute(path[-1], other)), None):
            left = [other for other in left if _seem_to_commute(path[-1], other)]
            path.append(following)
        axes.append(path)
    return [path for path in axes if len(path) > 1]


def _random_elements(generators: Sequence[Permutation], degree: int) -> Iterator[Permutation]:
    rng = Random(0)

    def subproduct() -> list[int]:
        images = list(range(degree))
        for generator in rng.sample(generators, len(generators)):
            if rng.getrandbits(1):
                multiply_in_place(images, generator)
        return images

    slots = [subproduct() for _ in range(_SLOTS)]
    total, step = list(range(degree)), 0
    while True:
        step += 1
        one, other = rng.sample(range(_SLOTS), 2)
        factor = slots[other] if step <= _WARM_UP else subproduct()
        slots[one] = list(map(slots[one].__getitem__, factor))
        total = list(map(total.__getitem__, slots[one]))
        if step > _WARM_UP:
            yield sparse(total)


def _involutions(elements: Sequence[Permutation]) -> Iterator[Permutation]:
    for element in elements:
        rings = list(cycles(element))
        twos = math.lcm(*(len(ring) & -len(ring) for ring in rings))
        if twos > 1:
            longest = (ring for ring in rings if len(ring) % twos == 0)
            yield {point: ring[place - len(ring) // 2] for ring in longest for place, point in enumerate(ring)}


def _conjugates(element: Permutation, conjugators: Sequence[Permutation]) -> list[Permutation]:
    found, seen = [element], {key(element)}
    for known in found:
        for conjugator in conjugators:
            if (name := key(image := conjugate(known, conjugator))) not in seen:
                seen.add(name)
                found.append(image)
        if len(found) * len(element) > _MOST_MOVES:
            return []
    return found


def _seem_to_commute(first: Permutation, second: Permutation) -> bool:
    shared = islice(first.keys() & second.keys(), _POINTS_TO_TRY)
    return all(second.get(first[p], first[p]) == first.get(second[p], second[p]) for p in shared)
