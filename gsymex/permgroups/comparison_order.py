"""The order in which an assignment is compared with its images under a group, and the search that follows it.

An assignment gives each point a key. The order is chosen so that few images tie for long. It takes one item or offset
after another, and after each come the runs that this opens: an offset's points whose coordinates are all taken, but
for the last on one axis. So a graph or a matrix is read row by row, and a multiplication table from one corner outward.
The search branches on what is taken, and sorts along a run.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations, product

from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.image_search import ImageSearch, Transversals
from gsymex.permgroups.permutation import Permutation, compose, conjugate, inverse, product_of, sparse
from gsymex.permgroups.splitting import Items, Parts, Splitting

# In numbers of four bytes.
_ROOM_FOR_A_CHAIN = 1 << 25
# A part with no more elements is taken whole before the larger ones.
_SMALL_PART = 24
_OFFSETS = -1


class TooLarge(Exception):
    """The stabiliser chain would take too much memory."""


def _transversals(generators: Sequence[Permutation], degree: int, room: float) -> Transversals:
    """Those of a stabiliser chain whose base is all points in their order. It may raise TooLarge."""
    group = StabiliserChain(generators, base=range(degree))

    def is_too_large() -> bool:
        return degree * (len(generators) + sum(group.orbit_sizes()) - degree) > room

    if degree * len(generators) > room or not group.complete(is_too_large):
        raise TooLarge
    return Transversals(degree, group.strong_generators())


class Scan:
    """Plans the comparison of an assignment with its images, and finds least images and stabilisers.

    Earlier points tend to come first. Of several points with one owner, the keys of all but one tell the last's.
    """

    def __init__(
        self, splitting: Splitting, owners: Sequence[int] | None = None, turns: Sequence[int] | None = None
    ) -> None:
        """With the `turns` of an earlier scan of this splitting, it has that one's order, and is never too large."""
        self.splitting = splitting
        self._tuples = tuples = splitting.tuples
        self._degree = len(tuples.movers)
        self._offsets = list(tuples.shapes)
        self._number = number = {offset: place for place, offset in enumerate(self._offsets)}
        on_numbers = [conjugate(generator, number) for generator in splitting.on_offsets]
        offset_chain = _transversals(on_numbers, len(number), _ROOM_FOR_A_CHAIN if turns is None else math.inf)
        cosets = [[c.element.get(point, point) for point in range(self._degree)] for c in splitting.cosets]
        conjugations = [self._on_members(*coset) for coset in splitting.cosets]
        tables = list(map(self._flat_table, self._offsets))
        self.search = ImageSearch(
            self._degree, tuples.sizes, bool(splitting.signs), tables, offset_chain, cosets, conjugations
        )
        self.positions: list[int] = []
        self._owners = owners or range(self._degree)
        self._unread = Counter({owner: max(2, count) for owner, count in Counter(self._owners).items()})
        self._read: set[int] = set()
        self._taken = [0] * len(tuples.sizes)
        self._ready: list[int] = []
        # The choices since the last run. They are passed on only if another run comes.
        self._choices: list[tuple[int, int]] = []
        self._orbit_sizes = offset_chain.orbit_sizes()
        self._order_factors = [
            1 + len(cosets),
            *map(math.factorial, tuples.sizes),
            2 ** tuples.sizes[0] if splitting.signs else 1,
        ]
        # A multiple of the group's order, if the splitting and the chain have missed nothing.
        self.whole_order = product_of([*self._order_factors, *self._orbit_sizes.values()])
        # For each choice of the search, the axis that it takes an item of, or -1 for an offset.
        self.turns = list(self._turns() if turns is None else turns)
        self._plan(offset_chain.last_movers())
        # Of the group that the search walks. It may act unfaithfully; the stabilisers' orders are then larger in step.
        self.order = product_of(self._order_factors)

    def _on_members(self, element: Permutation, on_items: list[int] | None) -> list[int]:
        if on_items is None:
            return []
        return [*on_items, *(len(on_items) + self._number[element.get(offset, offset)] for offset in self._offsets)]

    def _strides(self, shape: Items) -> list[int]:
        return [math.prod(self._tuples.sizes[axis] for axis in shape[place + 1 :]) for place in range(len(shape))]

    def _flat_table(self, offset: int) -> list[int]:
        tuples = self._tuples
        ranges = [range(tuples.starts[axis], tuples.starts[axis + 1]) for axis in tuples.shapes[offset]]
        sides = [offset, self.splitting.signs[offset]] if self.splitting.signs else [offset]
        return [tuples.tables[side].get(items, -1) for side in sides for items in product(*ranges)]

    def _plan(self, last_movers: Sequence[int]) -> None:
        fixed_by: dict[int, list[int]] = {}
        for number, level in enumerate(last_movers):
            fixed_by.setdefault(level, []).append(number)
        levels = iter(self._orbit_sizes)
        self._take_offsets(fixed_by.get(-1, []))
        for axis in self.turns:
            if axis == _OFFSETS:
                self._choices.append((axis, level := next(levels)))
                self._take_offsets(fixed_by.get(level, []))
            else:
                self._choices.append((axis, self._tuples.starts[axis] + self._taken[axis]))
                self._taken[axis] += 1
                self._add_runs(chain.from_iterable(self._runs(number, axis) for number in self._ready))

    def _turns(self) -> Iterator[int]:
        """The axes in turn, without those that only runs need to go along: the long side of a matrix."""
        sizes, shapes = self._tuples.sizes, set(self._tuples.shapes.values())
        small = [axis for axis, size in enumerate(sizes) if size < 5 and size < max(sizes)]
        shapes = {tuple(axis for axis in shape if axis not in small) for shape in shapes}
        along: set[int] = set()
        for axis in sorted(set(range(len(sizes))).difference(small), key=lambda axis: (sizes[axis], axis))[::-1]:
            if all(len(s) <= 2 and s.count(axis) == 1 and along.isdisjoint(s) for s in shapes if axis in s):
                along.add(axis)
        counts = {axis: size for axis, size in enumerate(sizes) if axis not in along}
        counts = {_OFFSETS: len(self._orbit_sizes), **counts}
        has_few_offsets = product_of(list(self._orbit_sizes.values())) <= _SMALL_PART
        for axis in [_OFFSETS, *small] if has_few_offsets else small:
            yield from [axis] * counts.pop(axis)
        for turn in range(max(counts.values(), default=0)):
            yield from (axis for axis, count in counts.items() if turn < count)

    def _take_offsets(self, numbers: list[int]) -> None:
        self._ready += numbers
        self._add_runs(chain.from_iterable(self._runs(number, None) for number in numbers))

    def _runs(self, number: int, grown: int | None) -> Iterator[tuple[Items, int, int]]:
        """Each as its fixed items, its offset and the place of its free coordinate. They hold the axis's new item."""
        tuples = self._tuples
        shape = tuples.shapes[self._offsets[number]]
        if not shape and grown is None:
            yield (), number, -1
        for free in dict.fromkeys(shape):
            counts = Counter(shape)
            counts[free] -= 1
            if grown is not None and not counts[grown]:
                continue
            parts: list[Iterable[Items]] = []
            for axis, count in counts.items():
                taken = range(tuples.starts[axis], tuples.starts[axis] + self._taken[axis])
                if axis == grown:
                    parts.append([(*items, taken[-1]) for items in combinations(taken[:-1], count - 1)])
                else:
                    parts.append(combinations(taken, count))
            for items in product(*parts):
                yield sum(items, ()), number, shape.index(free) + counts[free]

    def _add_runs(self, runs: Iterable[tuple[Items, int, int]]) -> None:
        for fixed, number, free in sorted(runs, key=lambda run: (len(run[0]), run)):
            self._add_run(fixed, number, free)

    def _add_run(self, fixed: Items, number: int, free: int) -> None:
        tuples, offset = self._tuples, self._offsets[number]
        shape, table = tuples.shapes[offset], tuples.tables[offset]
        first, points, strides = -1, [offset], self._strides(shape)
        if shape:
            axis = shape[free]
            first = fixed[free - 1] + 1 if shape.count(axis) > 1 else tuples.starts[axis]
            points = [table[(*fixed[:free], item, *fixed[free:])] for item in range(first, tuples.starts[axis + 1])]
        needed = [point not in self._read and self._unread[self._owners[point]] > 1 for point in points]
        if not any(needed):
            return
        if shape:
            skipped = min(needed.index(True), tuples.starts[shape[free]] + self._taken[shape[free]] - first)
            first, points = first + skipped, points[skipped:]
        self._pass_on_choices()
        shift = -sum(tuples.starts[axis] * stride for axis, stride in zip(shape, strides))
        stride = strides.pop(free) if shape else 0
        self.search.add_run(number, zip(fixed, strides), first, stride, shift, points)
        self.positions += points
        self._unread.subtract(self._owners[point] for point in set(points) - self._read)
        self._read.update(points)

    def _pass_on_choices(self) -> None:
        for axis, chosen in self._choices:
            if axis == _OFFSETS:
                self.search.choose_offset(chosen)
                self._order_factors.append(self._orbit_sizes[chosen])
            else:
                self.search.choose_item(chosen)
        self._choices.clear()

    def element(self, parts: Parts) -> Permutation:
        """For each point, the point whose key the image has there."""
        coset, labels, numbers = parts
        tuples, signs, size = self._tuples, self.splitting.signs, len(labels)
        on_offsets = dict(zip(self._offsets, map(self._offsets.__getitem__, numbers)))
        element = tuples.moving([label % size for label in labels], on_offsets)
        if signs:
            negated = [(label - size,) for label in labels if label >= size]
            pairs = ((tuples.tables[offset], tuples.tables[other]) for offset, other in signs.items())
            element = compose(element, {one[item]: other[item] for one, other in pairs for item in negated})
        return compose(element, self.splitting.cosets[coset - 1].element) if coset else element

    def to_least(self, keys: Sequence[int]) -> Permutation:
        """An element that takes the assignment to its least image. The scan must have no owners."""
        return inverse(sparse(self.search.to_least(keys)))

    def stabiliser(self, keys: Sequence[int]) -> tuple[list[Permutation], int]:
        """Its generators, and the size of the assignment's orbit. The scan must have no owners."""
        sources = self.search.to_least(keys)
        found, twins, factors = self.search.stabiliser_of_least([keys[source] for source in sources])
        generators = [*map(self.element, found), *(self._tuples.swaps[item] for item in twins)]
        back = sparse(sources)
        return [conjugate(generator, back) for generator in generators if generator], self.order // product_of(factors)
