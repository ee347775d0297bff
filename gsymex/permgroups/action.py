"""A transitive action of a group on 0..degree-1, with its suborbits and blocks."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, islice
from random import Random

from gsymex.caching import cached_property
from gsymex.permgroups.partition import Partition
from gsymex.permgroups.permutation import Permutation
from gsymex.permgroups.sampling import multiply_in_place, random_elements

_STABILISER_SAMPLES = 6
_MOST_BLOCK_SYSTEMS = 48


class Action:
    """`generators` are keyed by their number in the group, so that two actions of one group can be compared."""

    def __init__(self, degree: int, generators: Mapping[int, Permutation]) -> None:
        self.degree = degree
        self.generators = {number: generator for number, generator in generators.items() if generator}
        self._movers: list[list[int]] = [[] for _ in range(degree)]
        for number, generator in self.generators.items():
            for point in generator:
                self._movers[point].append(number)

    @cached_property
    def tree(self) -> dict[int, tuple[int, Permutation]]:
        """Each point, in the order reached from 0, with its parent and the generator that leads from there."""
        tree: dict[int, tuple[int, Permutation]] = {0: (0, {})}
        frontier = [0]
        for point in frontier:
            for generator in map(self.generators.__getitem__, self._movers[point]):
                if generator[point] not in tree:
                    tree[generator[point]] = point, generator
                    frontier.append(generator[point])
        return tree

    def after_path_to(self, point: int, images: list[int]) -> list[int]:
        """An element that takes 0 to the point, and then `images`, which this overwrites."""
        while point:
            point, generator = self.tree[point]
            multiply_in_place(images, generator)
        return images

    @cached_property
    def suborbits(self) -> list[list[int]]:
        """The orbits of the stabiliser of 0, but for 0 itself. They come from samples, so one may be split."""
        if self.degree <= 2:
            return [[1]] * (self.degree - 1)
        samples = random_elements(list(self.generators.values()), self.degree, Random(0))
        together = Partition()
        for images in islice(samples, _STABILISER_SAMPLES):
            for point, image in enumerate(self.after_path_to(images.index(0), images)):
                if point != image:
                    together.join(point, image)
        return together.classes(range(1, self.degree))

    def blocks_joining(self, others: Iterable[int]) -> list[list[int]]:
        """The finest partition that the group keeps, and in which these points lie with 0."""
        blocks = Partition()
        joined = [(0, other) for other in others if blocks.join(0, other)]
        for first, second in joined:
            for number in {*self._movers[first], *self._movers[second]}:
                generator = self.generators[number]
                images = generator.get(first, first), generator.get(second, second)
                if blocks.join(*images):
                    joined.append(images)
        return blocks.classes(range(self.degree))

    @property
    def block_search_rounds(self) -> int:
        """About how often `block_systems` reads the generators."""
        return min(len(self.suborbits), _MOST_BLOCK_SYSTEMS)

    def block_systems(self) -> dict[frozenset[int], list[list[int]]]:
        """The partitions that the group keeps, each under its block of 0. If they are many, only some."""
        systems = {frozenset([0]): [[point] for point in range(self.degree)]}
        systems[frozenset(range(self.degree))] = [list(range(self.degree))]
        seeds = {}
        for suborbit in self.suborbits[:_MOST_BLOCK_SYSTEMS] if self.degree > 3 else ():
            blocks = self.blocks_joining(suborbit[:1])
            systems[frozenset(blocks[0])], seeds[frozenset(blocks[0])] = blocks, suborbit[0]
        for (one, first), (other, second) in islice(combinations(seeds.items(), 2), _MOST_BLOCK_SYSTEMS):
            # Two blocks that cross make one of at least this size. If it is known, it is their join.
            size = len(one) * len(other) // len(one & other)
            if not any(len(block) == size and one | other <= block for block in systems):
                blocks = self.blocks_joining([first, second])
                systems[frozenset(blocks[0])] = blocks
        return systems

    def on_blocks(self, blocks: Sequence[Sequence[int]]) -> Action:
        block_of = {point: number for number, block in enumerate(blocks) for point in block}
        return Action(
            len(blocks),
            {
                number: {block_of[p]: block_of[q] for p, q in generator.items() if block_of[p] != block_of[q]}
                for number, generator in self.generators.items()
            },
        )

    def match(self, other: Action) -> dict[int, int] | None:
        """A bijection to the other's points under which the two are one action."""
        if self.degree != other.degree or self.generators.keys() != other.generators.keys():
            return None
        for start in range(self.degree):
            if self._movers[0] == other._movers[start] and (images := self._match_from(other, start)):
                return images
        return None

    def _match_from(self, other: Action, start: int) -> dict[int, int] | None:
        images, frontier = {0: start}, [0]
        for point in frontier:
            if self._movers[point] != other._movers[images[point]]:
                return None
            for number in self._movers[point]:
                ours, theirs = self.generators[number][point], other.generators[number][images[point]]
                if ours not in images:
                    frontier.append(ours)
                if images.setdefault(ours, theirs) != theirs:
                    return None
        return images
