"""Recognises cyclic, dihedral and symmetric groups, and their direct products, from any generators.

Random elements suggest standard generators. A name is given only if those satisfy the group's relations, and every
generator is a product of them.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, islice, pairwise
from random import Random
from typing import Literal

from gsymex.permgroups.permutation import (
    Permutation,
    compose,
    conjugate,
    cycles,
    distinct,
    inverse,
    is_involution,
    key,
    local,
    sparse,
)
from gsymex.permgroups.sampling import random_elements
from gsymex.permgroups.small_groups import direct_splits
from gsymex.permgroups.span import Span
from gsymex.records import NamedTuple

_SAMPLES = 48
_INVOLUTIONS_TRIED = 4
# In points moved by all the conjugates of one involution, times generators.
_LARGEST_CLASS = 1_000_000


class Named(NamedTuple):
    """The cyclic or dihedral group of a ring of `degree` things, or the symmetric group on so many."""

    family: Literal["cyclic", "dihedral", "symmetric"]
    degree: int
    # A turn; a turn and a reflection; or the swaps of neighbours.
    generators: Sequence[Permutation]

    @property
    def order(self) -> int:
        if self.family == "symmetric":
            return math.factorial(self.degree)
        return self.degree * (2 if self.family == "dihedral" else 1)

    def __str__(self) -> str:
        return "C2" if self.order == 2 else f"{self.family[0].upper()}{self.degree}"


def element_order(permutation: Permutation) -> int:
    return math.lcm(*map(len, cycles(permutation)))


def power(permutation: Permutation, exponent: int) -> Permutation:
    steps = ((cycle, exponent % len(cycle)) for cycle in cycles(permutation))
    return {point: image for cycle, step in steps if step for point, image in zip(cycle, cycle[step:] + cycle[:step])}


def commute(ones: Sequence[Permutation], others: Sequence[Permutation]) -> bool:
    return all(one.keys().isdisjoint(other) or conjugate(one, other) == one for one in ones for other in others)


def recognised(generators: Sequence[Permutation]) -> list[Named] | None:
    """The direct factors of the group, if all have names."""
    if single := _ring(generators) or _whole_symmetric(generators):
        return [single]
    for one, other in direct_splits(generators):
        if (first := _ring(one) or _whole_symmetric(one)) and (rest := recognised(other)):
            return [first, *rest]
    return None


def _samples(generators: Sequence[Permutation]) -> list[Permutation]:
    moved, renumbered = local(generators)
    drawn = islice(random_elements(renumbered, len(moved), Random(0)), _SAMPLES)
    return distinct([*generators, *({moved[p]: moved[q] for p, q in sparse(images).items()} for images in drawn)])


def _ring(generators: Sequence[Permutation]) -> Named | None:
    # In both kinds of group, the generators that are not involutions commute.
    turns = [generator for generator in generators if not is_involution(generator)]
    if not commute(turns, turns):
        return None
    turn = generators[0] if len(generators) == 1 else max(_samples(generators), key=element_order)
    size, cyclic = element_order(turn), Span([turn])
    outside = [generator for generator in generators if generator not in cyclic]
    if not outside:
        return Named("cyclic", size, [turn])
    mirror = outside[0]
    if size < 3 or not is_involution(mirror) or conjugate(turn, mirror) != inverse(turn):
        return None
    if not cyclic.holds([compose(generator, mirror) for generator in outside]):
        return None
    if size == 3:
        return Named("symmetric", 3, [mirror, compose(mirror, turn)])
    return Named("dihedral", size, [turn, mirror])


def _whole_symmetric(generators: Sequence[Permutation]) -> Named | None:
    return next((found for found in symmetric_subgroups(generators) if Span(found.generators).holds(generators)), None)


def symmetric_subgroups(generators: Sequence[Permutation]) -> Iterator[Named]:
    """Normal subgroups that are symmetric groups on four things or more, whatever they act on."""
    orders = ((sample, element_order(sample)) for sample in _samples(generators))
    involutions = [power(sample, order // 2) for sample, order in orders if order % 2 == 0]
    # A swap of two things tends to move the fewest points.
    by_size = {len(involution): involution for involution in involutions}
    order, things = Span(generators).least_order, 1
    while order % math.factorial(things + 1) == 0:
        things += 1
    for size in sorted(by_size)[:_INVOLUTIONS_TRIED] if things > 3 else ():
        most = min(math.comb(things, 2), _LARGEST_CLASS // size // len(generators))
        swaps = _neighbour_swaps(alike := _conjugates(by_size[size], generators, most))
        if len(swaps) >= 3 and math.comb(len(swaps) + 1, 2) == len(alike):
            yield Named("symmetric", len(swaps) + 1, swaps)


def _conjugates(element: Permutation, generators: Sequence[Permutation], most: int) -> list[Permutation]:
    """None of them if they are too many."""
    found, seen = [element], {key(element)}
    for member in found:
        for image in (conjugate(member, generator) for generator in generators):
            if (name := key(image)) not in seen:
                seen.add(name)
                found.append(image)
        if len(found) > most:
            return []
    return found


def _neighbour_swaps(involutions: Sequence[Permutation]) -> list[Permutation]:
    """Different involutions with Coxeter's relations: neighbours' products have order 3, and the others commute."""
    swaps, left = list(involutions[:1]), list(involutions[1:])
    while following := next((swap for swap in left if element_order(compose(swaps[-1], swap)) == 3), None):
        left = [swap for swap in left if commute([swap], swaps[-1:])]
        swaps.append(following)
    return swaps if len(distinct(swaps)) == len(swaps) else []


def chosen_sizes(swaps: Sequence[Permutation], orbit: Sequence[int]) -> tuple[int, ...] | None:
    """What an orbit of a symmetric group consists of: (2,) for pairs of its things, (1, 1) for ordered pairs.

    A point that all swaps but a few fix is fixed by a product of smaller symmetric groups. If the orbit is as long as
    that product's index, nothing else fixes the point.
    """
    things = len(swaps) + 1
    cuts: dict[int, list[int]] = {point: [] for point in orbit}
    for number, swap in enumerate(swaps, 1):
        for point in swap.keys() & cuts.keys():
            cuts[point].append(number)
    for at in sorted({tuple(at) for at in cuts.values() if len(at) <= 3}):
        sizes = sorted(end - start for start, end in pairwise([0, *at, things]))[:-1]
        if len(orbit) * math.prod(map(math.factorial, sizes)) == math.perm(things, sum(sizes)):
            return tuple(sizes)
    return None


def all_commute(groups: Sequence[Sequence[Permutation]]) -> bool:
    return all(commute(one, other) for one, other in combinations(groups, 2))
