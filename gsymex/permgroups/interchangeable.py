"""Sets of things that a group permutes in every way: variables, values, rows, or the vertices of a graph."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, compress, islice, pairwise, product, repeat, starmap
from operator import lt

from gsymex.caching import cached_property
from gsymex.permgroups.partition import Partition, orbits
from gsymex.permgroups.permutation import Permutation, compose, conjugate, deepest_first, exchange, inverse

_TRIES_FOR_A_LINK = 2
_MOST_LINKS_TO_MULTIPLY = 6


class Interchangeable:
    """Items on which a symmetric group acts, given by the swaps of neighbours: its Coxeter generators."""

    def __init__(self, swaps: Sequence[Permutation]) -> None:
        self.swaps = swaps
        self.size = len(swaps) + 1

    @cached_property
    def items(self) -> list[list[int]]:
        """The points of each item, aligned: a swap of rows trades them place by place. Edges lie in two items."""
        return self._rows if self.is_disjoint else self._carried(self._star())

    @cached_property
    def _rows(self) -> list[list[int]]:
        """The items, if they are disjoint."""
        first, *others = self.swaps
        item = first.keys() - others[0].keys() if others else compress(first, map(lt, first, first.values()))
        return self._carried(sorted(item))

    def _star(self) -> list[int]:
        """The points that involve the first item: the edges at a vertex, or the triples that hold a point.

        Of each orbit, the swaps that leave that item alone keep apart the points that involve it and the rest.
        """
        whole, without_first = orbits(self.swaps), orbits(self.swaps[1:])
        near = set().union(*self.swaps[: max(1, self.size // 2)])
        star = []
        for orbit in whole.classes(sorted(self.points)):
            parts = without_first.classes(orbit)
            # A point on the last few items alone does not involve the first.
            far = next((point for point in orbit if point not in near), None)
            rest = max(reversed(parts), key=lambda part: (len(part), far in part))
            star += [point for part in parts if part is not rest for point in part]
        return sorted(star)

    def _carried(self, first_item: list[int]) -> list[list[int]]:
        items = [first_item]
        for swap in self.swaps:
            items.append(list(map(swap.get, items[-1], items[-1])))
        return items

    @cached_property
    def points(self) -> frozenset[int]:
        return frozenset().union(*self.swaps)

    @cached_property
    def is_disjoint(self) -> bool:
        """Whether each moved point lies in just one item."""
        if self.size == 2:
            return True
        members = list(chain.from_iterable(self._rows))
        return len(members) == len(self.points) and self.points == set(members)

    def few_generators(self) -> Sequence[Permutation]:
        """The first swap and a rotation of all items, if that is seen to take each swap to the next; else the swaps."""
        if self.size <= 3:
            return self.swaps
        images: Permutation = {}
        for swap in self.swaps:
            images.update(zip(swap, list(map(images.get, swap.values(), swap.values()))))
        rotation = {point: image for point, image in images.items() if point != image}
        is_enough = all(conjugate(swap, rotation) == following for swap, following in pairwise(self.swaps))
        return [self.swaps[0], rotation] if is_enough else self.swaps

    def swap(self, first: int, second: int) -> Permutation:
        """The element that trades these two items, and keeps the others."""
        first, second = sorted((first, second))
        if second == first + 1:
            return self.swaps[first]
        if self.is_disjoint:
            return {} if first == second else exchange(self.items[first], self.items[second])
        result = {} if first == second else self.swaps[first]
        for step in self.swaps[first + 1 : second]:
            result = {step.get(point, point): step.get(image, image) for point, image in result.items()}
        return result

    def reordered(self, order: Sequence[int]) -> Interchangeable:
        """The same set, with its items in this order."""
        if list(order) == list(range(self.size)):
            return self
        return Interchangeable([self.swap(first, second) for first, second in pairwise(order)])


class Rows(Interchangeable):
    """Three or more interchangeable rows, given as aligned lists, so that nothing need be recovered from swaps."""

    def __init__(self, items: list[list[int]]) -> None:
        if items[0] != sorted(items[0]):
            order = sorted(range(len(items[0])), key=items[0].__getitem__)
            items = [[item[place] for place in order] for item in items]
        if len(items[0]) == 2:
            super().__init__([{a: c, b: d, c: a, d: b} for (a, b), (c, d) in pairwise(items)])
        else:
            super().__init__(list(starmap(exchange, pairwise(items))))
        self.items = items
        self.points = frozenset(chain.from_iterable(items))
        self.is_disjoint = True

    def few_generators(self) -> Sequence[Permutation]:
        members, width = list(chain.from_iterable(self.items)), len(self.items[0])
        return [self.swaps[0], dict(zip(members, members[width:] + members[:width]))]


def swaps_of(sets: Sequence[Interchangeable]) -> list[Permutation]:
    """The sets' generators, deepest first."""
    return deepest_first([swap for found in sets for swap in found.swaps])


class Run:
    """Base points in a row that a stabiliser permutes in every way, and so the start of an interchangeable set.

    Swap k is an involution that trades members k and k + 1, and keeps the other members.
    """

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
    """Each run with the items that the other generators, the `links`, show.

    The stabiliser of a matrix's corner permutes all rows but the first. A generator that moves the corner carries one
    of those swaps to a swap with the first row. The same finds the last vertices of a graph whose edges are the points.
    """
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
