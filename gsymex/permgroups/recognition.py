"""Recognises cyclic, dihedral and symmetric groups, and their direct products, from any generators.

Random elements suggest standard generators. A name is given only if those satisfy the group's relations, and every
generator is a product of them. A direct product is split by the conjugacy classes, so only if it is small.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, islice, pairwise
from random import Random
from typing import Literal, NamedTuple

from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.partition import Partition
from gsymex.permgroups.permutation import (
    Permutation,
    commute,
    compose,
    conjugate,
    cycles,
    distinct,
    element_order,
    elements,
    inverse,
    is_involution,
    key,
    local,
    power,
    random_elements,
    sparse,
)

# For finding standard generators.
_SAMPLES = 48
_INVOLUTIONS_TRIED = 4
# In points moved by all the conjugates of one involution, times generators.
_LARGEST_CLASS = 1_000_000

# For listing a small group, and splitting it into direct factors.
_MOST_ELEMENTS = 1500
# In elements times points times generators.
_MOST_WORK = 600_000
_MOST_CLASSES = 80
_MOST_SPLITS = 12

# For guessing axes.
_AXIS_SAMPLES = 40
_CONJUGATORS = 3
# The conjugates may move this many points in all.
_MOST_MOVES = 500_000
_POINTS_TO_TRY = 200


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


def recognised(generators: Sequence[Permutation]) -> list[Named] | None:
    """The direct factors of the group, if all have names."""
    if single := _cyclic_or_dihedral(generators) or _whole_symmetric(generators):
        return [single]
    for one, other in direct_splits(generators):
        if (first := _cyclic_or_dihedral(one) or _whole_symmetric(one)) and (rest := recognised(other)):
            return [first, *rest]
    return None


def _samples(generators: Sequence[Permutation]) -> list[Permutation]:
    moved, renumbered = local(generators)
    drawn = islice(random_elements(renumbered, len(moved), Random(0)), _SAMPLES)
    return distinct([*generators, *({moved[p]: moved[q] for p, q in sparse(images).items()} for images in drawn)])


def _cyclic_or_dihedral(generators: Sequence[Permutation]) -> Named | None:
    # In both kinds of group, the generators that are not involutions commute.
    turns = [generator for generator in generators if not is_involution(generator)]
    if not commute(turns, turns):
        return None
    turn = generators[0] if len(generators) == 1 else max(_samples(generators), key=element_order)
    size = element_order(turn)
    cyclic = StabiliserChain([turn], order=size)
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
    for found in symmetric_subgroups(generators):
        if StabiliserChain(found.generators, order=found.order).holds(generators):
            return found
    return None


def symmetric_subgroups(generators: Sequence[Permutation]) -> Iterator[Named]:
    """Normal subgroups that are symmetric groups on four things or more, whatever they act on."""
    orders = ((sample, element_order(sample)) for sample in _samples(generators))
    involutions = [power(sample, order // 2) for sample, order in orders if order % 2 == 0]
    # A swap of two things tends to move the fewest points.
    by_size = {len(involution): involution for involution in involutions}
    order, things = StabiliserChain(generators).order, 1
    while order % math.factorial(things + 1) == 0:
        things += 1
    for size in sorted(by_size)[:_INVOLUTIONS_TRIED] if things > 3 else ():
        most = min(math.comb(things, 2), _LARGEST_CLASS // size // len(generators))
        swaps = _neighbour_swaps(alike := _conjugates(by_size[size], generators, most))
        if len(swaps) >= 3 and math.comb(len(swaps) + 1, 2) == len(alike):
            yield Named("symmetric", len(swaps) + 1, swaps)


def _conjugates(element: Permutation, generators: Sequence[Permutation], most: int) -> list[Permutation]:
    """The element's conjugacy class; nothing if it has more than `most` members."""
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


def listed(generators: Sequence[Permutation]) -> list[Permutation]:
    """All elements, the identity first; none if that would take long."""
    most = min(_MOST_ELEMENTS, _MOST_WORK // max(1, len(set().union(*generators)) * len(generators)))
    return list(elements(generators)) if most > 1 and StabiliserChain(generators).is_smaller_than(most + 1) else []


def direct_splits(generators: Sequence[Permutation]) -> Iterator[tuple[list[Permutation], list[Permutation]]]:
    """Generators of two normal subgroups whose direct product the group is, with the largest first factors first."""
    group = listed(generators)
    number = {key(element): place for place, element in enumerate(group)}
    joined = Partition((k, number[key(conjugate(g, by))]) for k, g in enumerate(group) for by in generators)
    classes = [[group[k] for k in members] for members in joined.classes(range(len(group)))]
    if not 1 < len(classes) <= _MOST_CLASSES:
        return
    products = _class_products(classes)

    def closure(start: frozenset[int]) -> frozenset[int]:
        found = start
        while (wider := found.union(*(products[one][other] for one in found for other in start))) != found:
            found = wider
        return found

    def size(subgroup: frozenset[int]) -> int:
        return sum(len(classes[k]) for k in subgroup)

    def generators_of(subgroup: frozenset[int]) -> list[Permutation]:
        chosen = StabiliserChain([])
        for element in sorted((element for k in subgroup for element in classes[k]), key=len):
            if element not in chosen:
                chosen = StabiliserChain([*chosen.generators, element])
        return chosen.generators

    def splits() -> Iterator[tuple[frozenset[int], frozenset[int]]]:
        single = {closure(frozenset({0, k})): k for k in range(1, len(classes))}
        normal = {closure(frozenset({0, *pair})) for pair in combinations_with_replacement(single.values(), 2)}
        for first in sorted(normal, key=lambda subgroup: (-size(subgroup), sorted(subgroup))):
            rest = frozenset({0})
            for other in sorted(single, key=size, reverse=True) if len(group) > size(first) else ():
                if first & other == {0} and first & (wider := closure(rest | other)) == {0}:
                    rest = wider
            if len(rest) > 1 and size(first) * size(rest) == len(group):
                yield first, rest

    for first, rest in islice(splits(), _MOST_SPLITS):
        yield generators_of(first), generators_of(rest)


def _class_products(classes: Sequence[Sequence[Permutation]]) -> list[list[set[int]]]:
    """For two conjugacy classes, those that their products fall in. The images of a base tell elements apart."""
    base: list[int] = []
    unmoved = [element for members in classes for element in members if element]
    while unmoved:
        base.append(min(unmoved[0]))
        unmoved = [element for element in unmoved if base[-1] not in element]
    class_of = {tuple(map(g.get, base, base)): k for k, members in enumerate(classes) for g in members}
    firsts = [list(map(members[0].get, base, base)) for members in classes]
    return [[{class_of[tuple(map(g.get, at, at))] for g in members} for members in classes] for at in firsts]


def guessed_axes(generators: Sequence[Permutation], degree: int) -> list[list[Permutation]]:
    """Guesses the swaps of symmetric groups that act on something like subsets of their items.

    An involution that moves fewest points is likely to swap two items. Its conjugates are then all such swaps, and two
    of them commute unless they share just one item.
    """
    samples = list(map(sparse, islice(random_elements(generators, degree, Random(0)), _AXIS_SAMPLES)))
    swap = min(_involutions([*generators, *samples]), key=len, default=None)
    left = _conjugates(swap, samples[-_CONJUGATORS:], _MOST_MOVES // len(swap)) if swap else []
    axes = []
    while left:
        path = [left.pop(0)]
        while following := next((other for other in left if not _seem_to_commute(path[-1], other)), None):
            left = [other for other in left if _seem_to_commute(path[-1], other)]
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


def _seem_to_commute(first: Permutation, second: Permutation) -> bool:
    """As far as some of the points that both move can show."""
    shared = islice(first.keys() & second.keys(), _POINTS_TO_TRY)
    return all(second.get(first[p], first[p]) == first.get(second[p], second[p]) for p in shared)
