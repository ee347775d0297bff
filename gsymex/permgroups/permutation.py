"""Permutations as dictionaries of the points that they move. Nothing changes one once it is made."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import TypeAlias

Permutation: TypeAlias = dict[int, int]


def sparse(images: Iterable[int]) -> Permutation:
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


def key(permutation: Permutation) -> frozenset[tuple[int, int]]:
    return frozenset(permutation.items())


def distinct(permutations: Iterable[Permutation]) -> list[Permutation]:
    """Without repeats and the identity."""
    return list({key(permutation): permutation for permutation in permutations if permutation}.values())


def cycles(permutation: Permutation) -> Iterator[list[int]]:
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
