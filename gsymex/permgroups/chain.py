"""Stabiliser chains, by the randomised Schreier-Sims method."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import islice
from random import Random

from gsymex.deadline import Deadline
from gsymex.permgroups.order import order_bound, product_of
from gsymex.permgroups.permutation import Permutation, sparse
from gsymex.permgroups.sampling import multiply_in_place, random_elements

# Where the order is unknown, a chain counts as whole after this many random elements in a row are found in it.
_CONVINCING_RUN = 40
# In multiplications by a permutation of all points.
_LONGEST_PATH = 64


class StabiliserChain:
    """With `order` given the chain is certain to be whole. A deadline leaves it with a part of the group."""

    def __init__(
        self,
        generators: Sequence[Permutation],
        degree: int,
        order: int | None = None,
        deadline: Deadline | None = None,
        base: Iterable[int] | None = None,
    ) -> None:
        self._degree = degree
        self.base = order_bound(generators)[1] if base is None else list(base)
        self._depth_of = {point: depth for depth, point in enumerate(self.base)}
        # For each point, the strong generators that move it, each with the depth of the first base point it moves.
        self._movers: dict[int, list[tuple[int, Permutation]]] = defaultdict(list)
        # For each depth, each point of the orbit with its parent and the generator that leads from the parent to it.
        self._trees: dict[int, dict[int, tuple[int, Permutation]]] = {}
        for generator in generators:
            self._add(generator)
        samples = random_elements(generators, degree, Random(0))
        run = 0
        while order != 1 and (self.order < order if order else run < _CONVINCING_RUN):
            if deadline and deadline.passed():
                break
            residue = self._sift(next(samples))
            run = 0 if residue else run + 1
            if residue:
                self._add(residue)

    @property
    def order(self) -> int:
        return product_of([len(self._tree(depth)) for depth in range(len(self.base))])

    def orbit(self, depth: int) -> Collection[int]:
        """Where the stabiliser of the base points before this depth can take the one at it."""
        return (self._trees.get(depth) or self._grown(depth)[0]).keys()

    def __contains__(self, permutation: Permutation) -> bool:
        return not self._sift([permutation.get(point, point) for point in range(self._degree)])

    def absorb(self, permutation: Permutation) -> Permutation:
        """Take in a new generator. Gives what is left of it after dividing out the chain; nothing for a member."""
        residue = self._sift([permutation.get(point, point) for point in range(self._degree)])
        if residue:
            self._add(residue)
        return residue

    def random_element(self, rng: Random) -> Permutation:
        """A uniform choice."""
        images = list(range(self._degree))
        for depth in range(len(self.base)):
            self._apply_transversal(images, depth, rng.choice(list(self._tree(depth))))
        return sparse(images)

    def _add(self, generator: Permutation) -> None:
        depth = min((self._depth_of[point] for point in generator if point in self._depth_of), default=len(self.base))
        if depth == len(self.base):
            self.base.append(min(generator))
            self._depth_of[self.base[-1]] = depth
        for point in generator:
            self._movers[point].append((depth, generator))
        for level, tree in list(self._trees.items()):
            if level <= depth and any(generator.get(point, point) not in tree for point in tree):
                del self._trees[level]

    def _tree(self, depth: int) -> dict[int, tuple[int, Permutation]]:
        if depth not in self._trees:
            tree, longest = self._grown(depth)
            if longest > _LONGEST_PATH * self._degree:
                # A long cycle makes a deep tree, and each sift quadratic. Random elements are short cuts.
                steps = list({id(generator): generator for _, generator in tree.values() if generator}.values())
                samples = islice(random_elements(steps, self._degree, Random(0)), len(tree).bit_length())
                for shortcut in filter(None, map(sparse, samples)):
                    self._add(shortcut)
                tree, _ = self._grown(depth)
            self._trees[depth] = tree
        return self._trees[depth]

    def _grown(self, depth: int) -> tuple[dict[int, tuple[int, Permutation]], int]:
        """The tree, and how many points the generators on its last and deepest path move in all."""
        root = self.base[depth]
        tree: dict[int, tuple[int, Permutation]] = {root: (root, {})}
        frontier = [(root, 0)]
        for point, cost in frontier:
            for level, generator in self._movers[point]:
                if level >= depth and generator[point] not in tree:
                    tree[generator[point]] = point, generator
                    frontier.append((generator[point], cost + len(generator)))
        return tree, frontier[-1][1]

    def _apply_transversal(self, images: list[int], depth: int, point: int) -> None:
        """Put before `images` an element that takes the base point at this depth to `point`."""
        tree = self._tree(depth)
        while point != self.base[depth]:
            point, generator = tree[point]
            multiply_in_place(images, generator)

    def _sift(self, images: list[int]) -> Permutation:
        for depth, point in enumerate(self.base):
            if images[point] != point:
                source = images.index(point)
                if source not in self._tree(depth):
                    break
                self._apply_transversal(images, depth, source)
        return sparse(images)
