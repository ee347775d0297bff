"""Completes a set of interchangeable items that a stabiliser shows only in part.

The stabiliser of a matrix's corner permutes all rows but the first. A generator that moves the corner carries one of
those swaps to a swap with the first row. The same finds the last vertices of a graph whose edges are the points.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice, product, repeat, starmap

from gsymex.caching import cached_property
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.partition import Partition
from gsymex.permgroups.permutation import Permutation, compose, conjugate, inverse

_TRIES_FOR_A_LINK = 2
_MOST_LINKS_TO_MULTIPLY = 6


class Run:
    """Swap k is an involution that trades members k and k + 1, and keeps the other members."""

    def __init__(self, swaps: list[Permutation], members: list[int]) -> None:
        self.swaps = swaps
        self.members = members

    @cached_property
    def as_set(self) -> Interchangeable:
        return Interchangeable(self.swaps)

    def is_symmetric(self) -> bool:
        """Whether the swaps move rows or a graph's vertices, given that a rotation takes each to the next."""
        swaps = self.swaps
        return len(swaps) == 1 or _precedes(swaps[0], swaps[1:])

    def has_plain_items(self) -> bool:
        """Whether each point lies in one item, or in two as an edge does. An item is in up to two swaps."""
        return self.as_set.is_disjoint or max(Counter(chain.from_iterable(self.swaps)).values()) <= 4

    def extended(self, link: Permutation, as_star: bool) -> Run | None:
        """With one more item in front. `as_star` looks for the vertex that all members share, which comes last."""
        for position, swap in islice(self._leaving_swaps(link, as_star), _TRIES_FOR_A_LINK):
            new = conjugate(swap, inverse(link))
            for step in reversed(self.swaps[:position]):
                new = conjugate(new, step)
            if (as_star or self.members[0] in new) and _precedes(new, self.swaps):
                return Run([new, *self.swaps], [] if as_star else [new[self.members[0]], *self.members])
        return None

    def _leaving_swaps(self, link: Permutation, as_star: bool) -> Iterator[tuple[int, Permutation]]:
        """The swaps that trade the image of one item for something that is no image, each with that item."""
        images = {link.get(member, member): position for position, member in enumerate(self.members)}
        for swap in self.swaps:
            moved = swap.keys() & images.keys()
            if len(moved) == (len(images) - 1 if as_star else 1) and not any(swap[point] in images for point in moved):
                (point,) = images.keys() - moved if as_star else moved
                yield images[point], swap


def _precedes(new: Permutation, swaps: Sequence[Permutation]) -> bool:
    """Coxeter's relations: whether an involution stands to these swaps as (0 1) does to (1 2), (2 3) and so on."""
    first = swaps[0]
    if new == first or conjugate(new, first) != conjugate(first, new):
        return False
    return all(new.keys().isdisjoint(swap.keys()) or conjugate(new, swap) == new for swap in swaps[1:])


def completed(runs: Sequence[Run], links: Sequence[Permutation]) -> list[Run]:
    """Each run with the items that the other generators show."""
    movers: dict[int, list[int]] = {}
    for number, link in enumerate(links if runs else ()):
        for point in link:
            movers.setdefault(point, []).append(number)

    def candidates(run: Run) -> Iterator[Permutation]:
        near = [links[k] for k in sorted({number for member in run.members for number in movers.get(member, ())})]
        yield from near
        # A graph's last vertices may reach the others only by way of the one that all members share.
        if near and len(run.swaps) > 1 and not run.as_set.is_disjoint:
            yield from starmap(compose, product(near[-_MOST_LINKS_TO_MULTIPLY:], repeat=2))

    result = []
    for run in runs:
        for as_star in (False, True):
            while longer := next(filter(None, map(run.extended, candidates(run), repeat(as_star))), None):
                run = longer
        result.append(run)
    return result


def needed_links(base: Sequence[int], runs: Sequence[Run], links: Sequence[Permutation]) -> list[Permutation]:
    """Those that enlarge the orbit of the first base point that they move. All together are strong generators."""
    if not links or not runs:
        return list(links)
    swaps = [swap for run in runs for swap in run.swaps]
    # The items in front were added in no special order, so their neighbours' swaps may not be strong generators.
    swaps += [run.as_set.swap(*pair) for run in runs for pair in ((0, 2), (0, 3), (1, 3)) if pair[1] <= len(run.swaps)]
    depth_of = {point: depth for depth, point in enumerate(base)}
    generators = [*swaps, *links]
    depths = [min(map(depth_of.__getitem__, generator.keys() & depth_of.keys())) for generator in generators]
    orbits = Partition()
    needed = []
    for number in sorted(range(len(generators)), key=lambda number: -depths[number]):
        generator, point = generators[number], base[depths[number]]
        before = orbits.size(point)
        orbits.follow(generator)
        if number >= len(swaps) and orbits.size(point) > before:
            needed.append(generator)
    return needed
