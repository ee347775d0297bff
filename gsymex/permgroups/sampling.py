"""Nearly uniform random elements of a group, by product replacement."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

from gsymex.permgroups.permutation import Permutation

_SLOTS = 10
_WARM_UP = 40


def multiply_in_place(images: list[int], first: Permutation) -> None:
    """Make `images` the permutation that applies `first`, and then what `images` was."""
    for point, image in zip(first, [images[image] for image in first.values()]):
        images[point] = image


def random_elements(generators: Sequence[Permutation], degree: int, rng: Random) -> Iterator[list[int]]:
    """An endless stream of elements, each as the list of the images of 0..degree-1."""

    def subproduct() -> list[int]:
        images = list(range(degree))
        for generator in rng.sample(generators, len(generators)):
            if rng.getrandbits(1):
                multiply_in_place(images, generator)
        return images

    slots = [subproduct() for _ in range(_SLOTS)]
    total = list(range(degree))
    step = 0
    while True:
        step += 1
        one, other = rng.sample(range(_SLOTS), 2)
        # A few slots may generate only a subgroup, so fresh subproducts keep coming in.
        factor = slots[other] if step <= _WARM_UP else subproduct()
        slots[one] = list(map(slots[one].__getitem__, factor))
        total = list(map(total.__getitem__, slots[one]))
        if step > _WARM_UP:
            yield total.copy()
