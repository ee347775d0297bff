"""Permutations, and what a list of generators tells without a stabiliser chain.

A permutation is the dictionary of the points that it moves. Nothing changes one once it is made.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, count, islice
from random import Random
from typing import TypeAlias

from gsymex.permgroups.partition import Partition

Permutation: TypeAlias = dict[int, int]
# For product replacement.
_SLOTS = 10
_WARM_UP = 40


def sparse(images: Iterable[int]) -> Permutation:
    """From the list of the images of 0, 1, 2 and so on."""
    return {point: image for point, image in enumerate(images) if point != image}


def exchange(one: Sequence[int], other: Sequence[int]) -> Permutation:
    """Two disjoint lists of points trade places."""
    return dict(zip([*one, *other], [*other, *one]))


def compose(first: Permutation, second: Permutation) -> Permutation:
    """`first`, and then `second`."""
    images = {**second, **{point: second.get(image, image) for point, image in first.items()}}
    return {point: image for point, image in images.items() if point != image}


def inverse(permutation: Permutation) -> Permutation:
    return dict(zip(permutation.values(), permutation))


def conjugate(permutation: Permutation, by: Permutation) -> Permutation:
    """The permutation with its points renamed."""
    renamed = map(by.get, permutation, permutation)
    return dict(zip(renamed, map(by.get, permutation.values(), permutation.values())))


def is_involution(permutation: Permutation) -> bool:
    return inverse(permutation) == permutation


def element_order(permutation: Permutation) -> int:
    """The least power that is the identity."""
    return math.lcm(*map(len, cycles(permutation)))


def power(permutation: Permutation, exponent: int) -> Permutation:
    steps = ((cycle, exponent % len(cycle)) for cycle in cycles(permutation))
    return {point: image for cycle, step in steps if step for point, image in zip(cycle, cycle[step:] + cycle[:step])}


def commute(ones: Sequence[Permutation], others: Sequence[Permutation]) -> bool:
    """Whether each of `ones` commutes with each of `others`."""
    return all(one.keys().isdisjoint(other) or conjugate(one, other) == one for one in ones for other in others)


def all_commute(groups: Sequence[Sequence[Permutation]]) -> bool:
    """Whether any two of these groups commute."""
    return all(commute(one, other) for one, other in combinations(groups, 2))


def key(permutation: Permutation) -> frozenset[tuple[int, int]]:
    """A hashable form."""
    return frozenset(permutation.items())


def distinct(permutations: Iterable[Permutation]) -> list[Permutation]:
    """Without repeats and the identity."""
    return list({key(permutation): permutation for permutation in permutations if permutation}.values())


def cycles(permutation: Permutation) -> Iterator[list[int]]:
    """Each starts at its least point, and they come in the order of those."""
    seen: set[int] = set()
    for start in sorted(permutation):
        if start not in seen:
            cycle = [start]
            while (point := permutation[cycle[-1]]) != start:
                cycle.append(point)
            seen.update(cycle)
            yield cycle


def closure(points: Iterable[int], generators: Sequence[Permutation]) -> set[int]:
    """The union of the points' orbits."""
    found = list(points)
    seen = set(found)
    for point in found:
        for generator in generators:
            if (image := generator.get(point, point)) not in seen:
                seen.add(image)
                found.append(image)
    return seen


def elements(generators: Sequence[Permutation]) -> Iterator[Permutation]:
    """Every element of the group once: the identity, the generators, and then ever longer products."""
    found: list[Permutation] = [{}]
    yield found[0]
    for _, earlier, generator in islice(tables(generators, sorted(set().union(*generators))), 1, None):
        found.append(compose(found[earlier], generator))
        yield found[-1]


def tables(
    generators: Sequence[Permutation], moved: Sequence[int]
) -> Iterator[tuple[tuple[int, ...], int, Permutation]]:
    """For each of `elements`: the images of these points, and which earlier one times which generator it is."""
    found = [tuple(moved)]
    seen = set(found)
    yield found[0], 0, {}
    for number, images in enumerate(found):
        for generator in generators:
            if (product := tuple(map(generator.get, images, images))) not in seen:
                seen.add(product)
                found.append(product)
                yield product, number, generator


def local(generators: Sequence[Permutation]) -> tuple[list[int], list[Permutation]]:
    """The moved points, and the generators on their positions, so that the work does not grow with the model."""
    moved = sorted({point for generator in generators for point in generator})
    place = {point: position for position, point in enumerate(moved)}
    return moved, [{place[point]: place[image] for point, image in generator.items()} for generator in generators]


def order_bound(generators: Sequence[Permutation]) -> tuple[int, list[int]]:
    """A lower bound on the group's order, and the base that shows it, in time linear in the generators' size.

    If the first i generators fix a point, then the first j > i generate at least that point's orbit times as many
    elements as the first i do. This finds the best such chain. It is exact for a strong generating set listed from
    the deepest stabiliser up, which is the order in which nauty and bliss report theirs.
    """
    # A chain is the logarithm of its number of elements, its first base point and orbit, and the chain below that.
    best: _Bound = (0.0, -1, 1, None)
    orbits = Partition()
    # For each orbit, its point with the best chain below it.
    anchor: dict[int, tuple[_Bound, int]] = {}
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


_Bound = tuple[float, int, int, "_Bound | None"]


def multiply_in_place(images: list[int], first: Permutation) -> None:
    """Make `images` the permutation that applies `first`, and then what `images` was."""
    for point, image in zip(first, [images[image] for image in first.values()]):
        images[point] = image


def random_elements(generators: Sequence[Permutation], degree: int, rng: Random) -> Iterator[list[int]]:
    """An endless stream of elements by product replacement, each as the list of the images of 0..degree-1.

    They tend to be nearly uniform, but that is not proved, so they serve only for guesses.
    """

    def times_subproduct(images: list[int]) -> list[int]:
        for generator in rng.sample(generators, len(generators)):
            if rng.getrandbits(1):
                multiply_in_place(images, generator)
        return images

    slots = [times_subproduct(list(range(degree))) for _ in range(_SLOTS)]
    total = list(range(degree))
    for step in count():
        one, other = rng.sample(range(_SLOTS), 2)
        slots[one] = list(map(slots[one].__getitem__, slots[other]))
        if step >= _WARM_UP:
            # A few slots may generate only a subgroup, so fresh subproducts keep coming in.
            times_subproduct(slots[one])
        total = list(map(total.__getitem__, slots[one]))
        if step >= _WARM_UP:
            yield total.copy()
