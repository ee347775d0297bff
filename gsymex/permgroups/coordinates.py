"""Recovers the interchangeable sets of a group from any generators.

Each orbit is given coordinates, as if it were an array: an axis is a partition that the group keeps, and that is not
just the meet of coarser ones. Axes on which the group acts alike are one axis. Swapping two labels of an axis is then
a candidate, and the caller says which candidates are symmetries.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from gsymex.deadline import WorkBudget
from gsymex.permgroups.action import Action
from gsymex.permgroups.edges import vertex_action
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.partition import orbits
from gsymex.permgroups.permutation import Permutation, key
from gsymex.records import NamedTuple

# For estimating the work.
_AXES_OF_A_POINT = 4


class _Axis:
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


class _Reading(NamedTuple):
    """One possible axis of one orbit: the points of each item, and the action on the items."""

    items: list[list[int]]
    classes: list[list[int]]
    action: Action


# A point's orbit, and for each of the orbit's axes the items that hold it: one, or two for an edge.
_Address = tuple[int, tuple[tuple[_Axis, list[int]], ...]]


def interchangeable_sets(
    generators: Sequence[Permutation], is_symmetry: Callable[[Permutation], bool], budget: WorkBudget
) -> list[Interchangeable]:
    readings = []
    # The orbits of an array's rows or columns tend to be copies of one action.
    known: dict[object, list[_Reading]] = {}
    for members, action in _orbit_actions(generators):
        size = sum(map(len, action.generators.values()))
        budget.spend(size)
        name = tuple((number, key(generator)) for number, generator in action.generators.items())
        if name not in known:
            budget.spend(size * action.block_search_rounds)
            known[name] = list(_readings(action))
        readings.append((members, known[name].copy()))
    popularity = Counter(frozenset(r.action.generators) for _, of_orbit in readings for r in of_orbit)
    axes: dict[tuple[int, frozenset[int]], list[_Axis]] = {}
    addresses: dict[int, _Address] = {}
    for orbit, (members, of_orbit) in enumerate(readings):
        of_orbit.sort(key=lambda r: (-len(r.items[0]), -popularity[frozenset(r.action.generators)]))
        held: list[list[tuple[_Axis, list[int]]]] = [[] for _ in members]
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
    grids: dict[bool, _Grid] = {}
    found = []
    for axis in every_axis:
        for transported in (False, True) if any(len(other.classes) > 1 for other in every_axis) else (False,):
            budget.spend(sum(map(len, axis.points)) * len(every_axis[:_AXES_OF_A_POINT]))
            if transported not in grids:
                grids[transported] = _Grid(every_axis, addresses, transported)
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


def _readings(action: Action) -> Iterator[_Reading]:
    systems = action.block_systems()
    for block, blocks in systems.items():
        coarser = sorted((other for other in systems if block < other), key=len)
        if not coarser or not all(coarser[0] <= other for other in coarser):
            continue
        on_blocks = action.on_blocks(blocks) if len(block) > 1 else action
        # The six edges of four vertices fall into three pairs, and so look nested.
        if (len(coarser) == 1 or len(blocks) == 6) and (edges := vertex_action(on_blocks)):
            stars = [[point for edge in star for point in blocks[edge]] for star in edges[1]]
            yield _Reading(stars, [list(range(len(stars)))], edges[0])
            continue
        block_of = {members[0]: number for number, members in enumerate(blocks)}
        classes = [[block_of[point] for point in outer if point in block_of] for outer in systems[coarser[0]]]
        yield _Reading(blocks, classes, on_blocks)


def _enough_to_tell_apart(readings: Sequence[_Reading], degree: int) -> Iterator[_Reading]:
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
    axes: dict[tuple[int, frozenset[int]], list[_Axis]], reading: _Reading
) -> tuple[_Axis, dict[int, int]]:
    alike = axes.setdefault((reading.action.degree, frozenset(reading.action.generators)), [])
    for axis in alike:
        if item_of := reading.action.match(axis.action):
            return axis, item_of
    alike.append(_Axis(reading.action, reading.classes))
    return alike[-1], {item: item for item in range(reading.action.degree)}


class _Grid:
    """The points by their labels."""

    def __init__(self, axes: Sequence[_Axis], addresses: dict[int, _Address], transported: bool) -> None:
        self._addresses = addresses
        self._labels = {axis: axis.labels(transported) for axis in axes}
        self._point_at = {self._key(point): point for point in addresses}

    def _key(self, point: int, swapped: _Axis | None = None, trade: Permutation | None = None) -> tuple[object, ...]:
        orbit, held = self._addresses[point]
        labelled: list[object] = [orbit]
        for axis, items in held:
            labels = self._labels[axis]
            moved = [trade.get(item, item) for item in items] if trade and axis is swapped else items
            labelled.append(labels[moved[0]] if len(moved) == 1 else frozenset(map(labels.__getitem__, moved)))
        return tuple(labelled)

    def verified_sets(self, axis: _Axis, is_symmetry: Callable[[Permutation], bool]) -> list[Interchangeable]:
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
