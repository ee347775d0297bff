"""Splits a group into the parts that the search for smaller images treats in different ways.

The parts are symmetric groups on axes; a group that commutes with those, and so only permutes their offsets; perhaps a
sign for each item of a lone axis; and a few cosets of the product of all these. Any group can be split, at worst with
no axis, and then each point is an offset.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import TypeAlias

from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.permutation import Permutation, compose, conjugate, distinct, inverse, key
from gsymex.permgroups.tuples import Swaps, Tuples, UnfitAxis
from gsymex.records import NamedTuple

_MOST_COSETS = 24
_MOST_TRIES = 6

# For each axis, the points of each of its items.
_Frame: TypeAlias = tuple[frozenset[frozenset[int]], ...]


class Coset(NamedTuple):
    element: Permutation
    # If it takes the swaps of each axis to those of an axis: what it does to the items.
    on_items: list[int] | None


class Splitting(NamedTuple):
    tuples: Tuples
    on_offsets: list[Permutation]
    # If the axis has signs, each offset's opposite.
    signs: Permutation
    # All but the product itself.
    cosets: list[Coset]


def split(
    generators: Sequence[Permutation], axes: Sequence[Swaps], degree: int, opposites: Mapping[int, int]
) -> Splitting:
    """The axes are candidates, and their swaps lie in the group. Opposite points never have the same key."""
    axes = sorted(axes, key=len, reverse=True)
    for _ in range(_MOST_TRIES):
        try:
            return _Splitter(Tuples(axes, degree), opposites).split(generators)
        except UnfitAxis as unfit:
            del axes[unfit.axis]
    return Splitting(Tuples([], degree), list(generators), {}, [])


class _Splitter:
    def __init__(self, tuples: Tuples, opposites: Mapping[int, int]) -> None:
        self._tuples = tuples
        self._opposites = opposites

    def split(self, generators: Sequence[Permutation]) -> Splitting:
        tuples = self._tuples
        swaps = set(map(key, tuples.swaps))
        others = [generator for generator in generators if key(generator) not in swaps]
        cosets: list[Coset] = []
        if any(self._clash(other) is not None for other in others):
            others = distinct(self._remainders(others, cosets))
        clashes = [axis for other in others if (axis := self._clash(other)) is not None]
        if clashes:
            return self._with_signs(others, cosets, max(clashes))
        return Splitting(tuples, distinct(map(self._on_offsets, others)), {}, cosets)

    def _clash(self, element: Permutation) -> int | None:
        """The last axis that it does not commute with."""
        tuples = self._tuples
        for item in sorted({item for point in element for item in tuples.movers[point]}, reverse=True):
            if conjugate(tuples.swaps[item], element) != tuples.swaps[item]:
                return tuples.axis_of[item]
        return None

    def _on_offsets(self, element: Permutation) -> Permutation:
        return {point: image for point, image in element.items() if point in self._tuples.shapes}

    def _remainders(self, others: Sequence[Permutation], cosets: list[Coset]) -> Iterator[Permutation]:
        """Finds the cosets. Gives Schreier's generators for the subgroup that keeps each axis, with items put back."""
        tuples = self._tuples
        for axis, (start, end) in enumerate(pairwise(tuples.starts)):
            if len(set(tuples.holdings[start:end])) < end - start:
                raise UnfitAxis(axis)
        home = self._frame(tuples.holdings)
        known: dict[_Frame, Permutation] = {home: {}}
        reached = [Coset({}, [])]
        for coset in reached:
            for generator in others if coset.on_items is not None else [*others, *filter(None, tuples.swaps)]:
                element = compose(coset.element, generator)
                frame = self._frame(self._carried(element))
                if frame in known:
                    yield self._straightened(compose(element, inverse(known[frame])))[0]
                    continue
                if len(known) == _MOST_COSETS:
                    raise UnfitAxis(max(axis for axis, items in enumerate(frame) if items != home[axis]))
                new = self._straightened(element) if set(frame) == set(home) else Coset(element, None)
                known[frame] = new.element
                reached.append(new if self._is_normalising(new) else Coset(new.element, None))
                cosets.append(reached[-1])

    def _carried(self, element: Permutation) -> list[frozenset[int]]:
        return [frozenset(map(element.get, points, points)) for points in self._tuples.holdings]

    def _frame(self, holdings: Sequence[frozenset[int]]) -> _Frame:
        return tuple(frozenset(holdings[start:end]) for start, end in pairwise(self._tuples.starts))

    def _straightened(self, element: Permutation) -> Coset:
        """For one that takes axes to axes: the element of its coset that keeps the items in their order."""
        tuples, carried = self._tuples, self._carried(element)
        spans = list(pairwise(tuples.starts))
        span_with = dict(zip(self._frame(tuples.holdings), spans))
        first: list[int] = []
        on_items: list[int] = []
        for start, end in spans:
            there = range(*span_with[frozenset(carried[start:end])])
            source = dict(zip(carried[start:end], range(start, end)))
            first += [source[tuples.holdings[item]] for item in there]
            on_items += there
        return Coset(element if first == sorted(first) else compose(tuples.moving(first), element), on_items)

    def _is_normalising(self, coset: Coset) -> bool:
        swaps = self._tuples.swaps
        return coset.on_items is not None and all(
            conjugate(swap, coset.element) == swaps[image] for swap, image in zip(swaps, coset.on_items)
        )

    def _with_signs(self, others: Sequence[Permutation], cosets: list[Coset], clash: int) -> Splitting:
        """For elements that fix each item, and treat all items alike but for a change to the opposite points."""
        tuples = self._tuples
        if len(tuples.axes) > 1 or any(shape != (0,) for shape in tuples.shapes.values()):
            raise UnfitAxis(clash)
        signs = {offset: self._opposites.get(offset, -1) for offset in tuples.shapes}
        for point, (offset, items) in tuples.addresses.items():
            if signs[offset] not in signs or tuples.tables[signs[offset]][items] != self._opposites.get(point):
                raise UnfitAxis(0)
        size, degree = tuples.sizes[0], len(tuples.movers)
        # Two more points show whether an odd number of items change sign.
        odd = {degree: degree + 1, degree + 1: degree}
        with_parity = []
        for other in others:
            plain = self._at_item(other, 0)
            changed = [action for item in range(size) if (action := self._at_item(other, item)) != plain]
            if conjugate(signs, plain) != signs or any(action != compose(plain, signs) for action in changed):
                raise UnfitAxis(0)
            with_parity.append(plain | odd if len(changed) % 2 else plain)
        # A clash gives every change of two signs. That of one sign gives the rest.
        chain = StabiliserChain(distinct(with_parity), degree + 2)
        if odd not in chain and (signs if size % 2 else signs | odd) not in chain:
            raise UnfitAxis(0)
        on_offsets = distinct(map(self._on_offsets, with_parity))
        return Splitting(tuples, on_offsets, signs, [Coset(coset.element, None) for coset in cosets])

    def _at_item(self, element: Permutation, item: int) -> Permutation:
        tuples = self._tuples
        points = ((offset, table[item,]) for offset, table in tuples.tables.items())
        return {offset: tuples.addresses[element[point]][0] for offset, point in points if point in element}
