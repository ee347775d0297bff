"""Recovers the interchangeable sets of a group from any generators.

Each orbit is given coordinates, as if it were an array: an axis is a partition that the group keeps, and that is not
just the meet of coarser ones. Axes on which the group acts alike are one axis. Swapping two labels of an axis is then
a candidate, and the caller says which candidates are symmetries.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import combinations, islice, pairwise
from random import Random
from typing import NamedTuple

from gsymex.budgets import WorkBudget
from gsymex.caching import cached_property
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.partition import Partition, orbits
from gsymex.permgroups.permutation import Permutation, key, multiply_in_place, random_elements

# For estimating the work.
_AXES_OF_A_POINT = 4
_STABILISER_SAMPLES = 6
_MOST_BLOCK_SYSTEMS = 48


class _BlockAxis:
    """A block system's action, shared by all orbits that have it."""

    def __init__(self, action: Action, classes: list[list[int]]) -> None:
        self.action = action
        # The axis's items, in the classes that may be interchangeable: one, or one in each item of a coarser axis.
        self.classes = classes
        # For each item, its points in all orbits.
        self.points: list[list[int]] = [[] for _ in range(action.degree)]

    def labels(self, transported: bool) -> dict[int, int]:
        """Each item's place in its class: by its number, or as the group carries the first class to the others."""
        labels = {item: place for members in self.classes for place, item in enumerate(members)}
        if transported:
            class_of = {item: number for number, members in enumerate(self.classes) for item in members}
            carried = {0: self.classes[0]}
            for item, (parent, generator) in self.action.tree.items():
                if class_of[item] not in carried:
                    carried[class_of[item]] = [generator.get(member, member) for member in carried[class_of[parent]]]
            labels = {item: place for members in carried.values() for place, item in enumerate(members)}
        return labels


class _CandidateAxis(NamedTuple):
    """One possible axis of one orbit: the points of each item, and the action on the items."""

    items: list[list[int]]
    classes: list[list[int]]
    action: Action


# A point's orbit, and for each of the orbit's axes the items that hold it: one, or two for an edge.
_Address = tuple[int, tuple[tuple[_BlockAxis, list[int]], ...]]


def interchangeable_sets(
    generators: Sequence[Permutation], is_symmetry: Callable[[Permutation], bool], budget: WorkBudget
) -> list[Interchangeable]:
    """The sets whose swaps `is_symmetry` accepts. It raises OutOfTime when the budget is spent."""
    readings = []
    # The orbits of an array's rows or columns tend to be copies of one action.
    known: dict[object, list[_CandidateAxis]] = {}
    for members, action in _orbit_actions(generators):
        size = sum(map(len, action.generators.values()))
        budget.spend(size)
        name = tuple((number, key(generator)) for number, generator in action.generators.items())
        if name not in known:
            budget.spend(size * action.block_search_rounds)
            known[name] = list(_readings(action))
        readings.append((members, known[name].copy()))
    popularity = Counter(frozenset(r.action.generators) for _, of_orbit in readings for r in of_orbit)
    axes: dict[tuple[int, frozenset[int]], list[_BlockAxis]] = {}
    addresses: dict[int, _Address] = {}
    for orbit, (members, of_orbit) in enumerate(readings):
        of_orbit.sort(key=lambda r: (-len(r.items[0]), -popularity[frozenset(r.action.generators)]))
        held: list[list[tuple[_BlockAxis, list[int]]]] = [[] for _ in members]
        for reading in _enough_to_tell_apart(of_orbit, len(members)):
            axis, item_of = _shared_axis(axes, reading)
            for address in held:
                address.append((axis, []))
            for number, item in enumerate(reading.items):
                axis.points[item_of[number]] += [members[point] for point in item]
                for point in item:
                    held[point][-1][1].append(item_of[number])
        addresses.update({point: (orbit, tuple(address)) for point, address in zip(members, held)})
    every_axis = [axis for alike in axes.values() for axis in alike]
    grids: dict[bool, _LabelledPoints] = {}
    found = []
    for axis in every_axis:
        for transported in (False, True) if any(len(other.classes) > 1 for other in every_axis) else (False,):
            budget.spend(sum(map(len, axis.points)) * len(every_axis[:_AXES_OF_A_POINT]))
            if transported not in grids:
                grids[transported] = _LabelledPoints(every_axis, addresses, transported)
            if sets := grids[transported].verified_sets(axis, is_symmetry):
                found += sets
                break
    return found


def _orbit_actions(generators: Sequence[Permutation]) -> Iterator[tuple[list[int], Action]]:
    classes = orbits(generators).classes(sorted({point for generator in generators for point in generator}))
    place = {point: (orbit, local) for orbit, members in enumerate(classes) for local, point in enumerate(members)}
    restricted: list[dict[int, Permutation]] = [{} for _ in classes]
    for number, generator in enumerate(generators):
        for point, image in generator.items():
            orbit, local = place[point]
            restricted[orbit].setdefault(number, {})[local] = place[image][1]
    for members, on_orbit in zip(classes, restricted):
        yield members, Action(len(members), on_orbit)


def _readings(action: Action) -> Iterator[_CandidateAxis]:
    systems = action.block_systems()
    for block, blocks in systems.items():
        coarser = sorted((other for other in systems if block < other), key=len)
        if not coarser or not all(coarser[0] <= other for other in coarser):
            continue
        on_blocks = action.on_blocks(blocks) if len(block) > 1 else action
        # The six edges of four vertices fall into three pairs, and so look nested.
        if (len(coarser) == 1 or len(blocks) == 6) and (edges := vertex_action(on_blocks)):
            stars = [[point for edge in star for point in blocks[edge]] for star in edges[1]]
            yield _CandidateAxis(stars, [list(range(len(stars)))], edges[0])
            continue
        block_of = {members[0]: number for number, members in enumerate(blocks)}
        classes = [[block_of[point] for point in outer if point in block_of] for outer in systems[coarser[0]]]
        yield _CandidateAxis(blocks, classes, on_blocks)


def _enough_to_tell_apart(readings: Sequence[_CandidateAxis], degree: int) -> Iterator[_CandidateAxis]:
    seen_as: list[tuple[int, ...]] = [()] * degree
    for reading in readings:
        refined = seen_as.copy()
        for number, item in enumerate(reading.items):
            for point in item:
                refined[point] += (number,)
        if len(set(refined)) > len(set(seen_as)):
            seen_as = refined
            yield reading


def _shared_axis(
    axes: dict[tuple[int, frozenset[int]], list[_BlockAxis]], reading: _CandidateAxis
) -> tuple[_BlockAxis, dict[int, int]]:
    alike = axes.setdefault((reading.action.degree, frozenset(reading.action.generators)), [])
    for axis in alike:
        if item_of := reading.action.match(axis.action):
            return axis, item_of
    alike.append(_BlockAxis(reading.action, reading.classes))
    return alike[-1], {item: item for item in range(reading.action.degree)}


class _LabelledPoints:
    """The points by their labels."""

    def __init__(self, axes: Sequence[_BlockAxis], addresses: dict[int, _Address], transported: bool) -> None:
        self._addresses = addresses
        self._labels = {axis: axis.labels(transported) for axis in axes}
        self._point_at = {self._key(point): point for point in addresses}

    def _key(
        self, point: int, swapped: _BlockAxis | None = None, trade: Permutation | None = None
    ) -> tuple[object, ...]:
        orbit, held = self._addresses[point]
        labelled: list[object] = [orbit]
        for axis, items in held:
            labels = self._labels[axis]
            moved = [trade.get(item, item) for item in items] if trade and axis is swapped else items
            labelled.append(labels[moved[0]] if len(moved) == 1 else frozenset(map(labels.__getitem__, moved)))
        return tuple(labelled)

    def verified_sets(self, axis: _BlockAxis, is_symmetry: Callable[[Permutation], bool]) -> list[Interchangeable]:
        """The axis's classes, if all are interchangeable."""
        sets = []
        for members in axis.classes:
            swaps = []
            for first, second in pairwise(sorted(members, key=self._labels[axis].__getitem__)):
                trade = {first: second, second: first}
                moved = [*axis.points[first], *axis.points[second]]
                images = {point: self._point_at.get(self._key(point, axis, trade), -1) for point in moved}
                swaps.append({point: image for point, image in images.items() if point != image})
                if not swaps[-1] or not is_symmetry(swaps[-1]):
                    return []
            sets.append(Interchangeable(swaps))
        return sets


class Action:
    """A transitive action of a group on 0..degree-1, with its suborbits and blocks.

    `generators` are keyed by their number in the group, so that two actions of one group can be compared.
    """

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


def vertex_action(action: Action) -> tuple[Action, list[frozenset[int]]] | None:
    """If the points are a complete graph's edges: the action on its vertices, and the edges at each."""
    vertices = (1 + math.isqrt(1 + 8 * action.degree)) // 2
    if vertices < 4 or math.comb(vertices, 2) != action.degree:
        return None
    adjacent = next((suborbit for suborbit in action.suborbits if len(suborbit) == 2 * (vertices - 2)), None)
    if adjacent is None:
        return None
    # Two adjacent edges share these neighbours: the other edges at their vertex, and the third side of their triangle.
    path = action.after_path_to(adjacent[0], list(range(action.degree)))
    shared = set(adjacent) & {path[edge] for edge in adjacent}
    for third_side in sorted(shared, reverse=True) if len(shared) == vertices - 2 else ():
        stars = _orbit_of_set(action, frozenset({0, adjacent[0], *shared} - {third_side}), vertices)
        if len(stars) == vertices:
            number = {star: position for position, star in enumerate(stars)}
            generators = {
                name: {k: image for k, star in enumerate(stars) if (image := number[_image(generator, star)]) != k}
                for name, generator in action.generators.items()
            }
            return Action(vertices, generators), stars
    return None


def _image(generator: dict[int, int], edges: frozenset[int]) -> frozenset[int]:
    return frozenset(generator.get(edge, edge) for edge in edges)


def _orbit_of_set(action: Action, start: frozenset[int], most: int) -> list[frozenset[int]]:
    """The images of a set, in ascending order; none if there are too many."""
    found = [start]
    for edges in found:
        found += {_image(generator, edges) for generator in action.generators.values()}.difference(found)
        if len(found) > most:
            return []
    return sorted(found, key=sorted)
