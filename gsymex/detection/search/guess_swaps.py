"""Guesses swaps of variables, of values and of an array's indices, and keeps those that the parse graph confirms."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from gsymex.detection import tuning
from gsymex.detection.graph.parse_graph import ParseGraph
from gsymex.model.domain import Domain
from gsymex.model.expr import Var
from gsymex.model.written import Declaration
from gsymex.permgroups.permutation import Permutation, conjugate, exchange
from gsymex.symmetry.points import Points


class _ArrayAxis(NamedTuple):
    array: Declaration
    position: int

    @property
    def size(self) -> int:
        return self.array.shape[self.position]

    def slice(self, place: int) -> list[int]:
        return self.array.slice(self.position, place)

    def by_place(self, members: Sequence[int]) -> list[list[int]]:
        """These of the array's variables, for each place along the axis."""
        size, stride = self.size, self.array.stride(self.position)
        parts: list[list[int]] = [[] for _ in range(size)]
        for member in members:
            parts[(member - self.array.first) // stride % size].append(member)
        return parts

    @property
    def indices(self) -> Domain:
        return self.array.axes[self.position].indices

    @property
    def is_of_subsets(self) -> bool:
        return self.array.axes[self.position].subset_size > 0

    def exchanged(self, rank: int) -> list[tuple[int, int]]:
        """The pairs of places that trade when the index of this rank and the next do."""
        if not self.is_of_subsets:
            return [(rank, rank + 1)]
        return self.array.axes[self.position].exchanged(self.indices.value_at(rank), self.indices.value_at(rank + 1))


def _are_neighbours(run: Sequence[Permutation], swap: Permutation) -> bool:
    """Whether a swap extends a run as (k k+1) extends (k-1 k). Aliases and fixed variables can spoil that."""
    is_braid = swap != run[-1] and conjugate(swap, run[-1]) == conjugate(run[-1], swap)
    return is_braid and (len(run) < 2 or conjugate(run[-2], swap) == run[-2])


class SwapGuesser:
    """Finds interchangeable variables, values and indices by trying swaps, outside what the graph has set aside."""

    def __init__(self, points: Points, graph: ParseGraph, is_symmetry: Callable[[Permutation], bool]) -> None:
        self._points = points
        self._ignored = graph.aside
        self._cells = graph.cells
        self._movable = points.variables_of(takewhile(graph.point_count.__gt__, graph.movable))
        self._is_symmetry = is_symmetry

    def runs(self) -> Iterator[list[Permutation]]:
        """Verified swaps, in unbroken runs of neighbours."""
        twins = list(self._twins())
        yield from twins
        spans = {(self._points.owner[min(run[0])].index, len(run) + 1) for run in twins}
        written = self._points.model.written
        # The numbers of a CNF or OPB file's variables suggest nothing.
        arrays = [d for d in written.declarations if d.axes and d.variables and not written.is_cnf_or_opb]
        unexplained: dict[Domain, list[_ArrayAxis]] = {}
        with_values: set[int] = set()
        for array in arrays:
            axes = [_ArrayAxis(array, position) for position in range(len(array.axes))]
            for axis in axes:
                if len(axes) == 1:
                    if (array.first, axis.size) not in spans:
                        unexplained.setdefault(array.axes[0].indices, []).append(axis)
                    continue
                runs = self._within_slices(axes, axis) or self._index_swaps([axis])
                yield from (run for run in runs if not self._is_of_twins(run[0]))
                if sum(map(len, runs)) < axis.indices.size - 1:
                    unexplained.setdefault(array.axes[axis.position].indices, []).append(axis)
            if runs := self._within_slices(axes, None) or self._value_swaps(array.variables):
                with_values.update(array.variables)
                yield from runs
        for axes in unexplained.values():
            if len(axes) > 1 or (axes[0].is_of_subsets and len(axes[0].array.axes) == 1):
                yield from self._index_swaps(axes)
        yield from self._value_swaps([var.index for var in self._movable if var.index not in with_values])

    def _is_of_twins(self, swap: Permutation) -> bool:
        value = self._points.value
        return len(self._points.variables_of(swap)) == 2 and all(value[p] == value[q] for p, q in swap.items())

    def _twins(self) -> Iterator[list[Permutation]]:
        """Single variables that can trade places, wherever they are declared."""
        alike: dict[tuple[Domain, tuple[int, ...]], list[range]] = {}
        for var in self._movable:
            span = self._points.of[var]
            alike.setdefault((var.domain, tuple(self._cells[span.start : span.stop])), []).append(span)
        for members in alike.values():
            yield from self._classes(members)

    def _classes(self, items: Sequence[Sequence[int]]) -> list[list[Permutation]]:
        """Sorts aligned lists of points into interchangeable classes, trying each against the latest few."""
        classes: list[tuple[Sequence[int], list[Permutation]]] = []
        if self._ignored:
            items = [kept for item in items if (kept := [point for point in item if point not in self._ignored])]
        for item in items:
            for position in range(len(classes))[::-1][
                : tuning.CLASSES_TRIED_FOR_SWAP if len(items) <= tuning.FEW_ITEMS_TO_SWAP else 1
            ]:
                last, run = classes[position]
                swap = exchange(last, item)
                if len(item) == len(last) and self._is_symmetry(swap):
                    run.append(swap)
                    classes[position] = item, run
                    break
            else:
                classes.append((item, []))
        return [run for _, run in classes if run]

    def _verified(self, candidates: Iterator[Permutation | None]) -> list[list[Permutation]]:
        runs: list[list[Permutation]] = [[]]
        for candidate in candidates:
            if not candidate or not self._is_symmetry(candidate):
                runs.append([])
            elif runs[-1] and not _are_neighbours(runs[-1], candidate):
                runs.append([candidate])
            else:
                runs[-1].append(candidate)
        return [run for run in runs if run]

    def _index_swaps(self, axes: Sequence[_ArrayAxis]) -> list[list[Permutation]]:
        return self._verified(self._index_swap(axes, index) for index in range(axes[0].indices.size - 1))

    def _within_slices(self, axes: Sequence[_ArrayAxis], inner: _ArrayAxis | None) -> list[list[Permutation]]:
        """Swaps along an axis, or of values, in each slice of another axis by itself; none unless all have some."""
        for outer in axes:
            if outer is inner or outer.size < 2:
                continue
            runs = []
            for members in map(outer.slice, range(outer.size)):
                if inner:
                    within = inner.by_place(members)
                    ranks = range(inner.indices.size - 1)
                    in_slice = self._verified(self._index_swap([inner], k, within) for k in ranks)
                else:
                    in_slice = self._value_swaps(members)
                if not in_slice:
                    break
                runs += in_slice
            else:
                return runs
        return []

    def _index_swap(
        self, axes: Sequence[_ArrayAxis], index: int, within: Sequence[list[int]] | None = None
    ) -> Permutation | None:
        """`within` has, for each place along a single axis, the only variables that move."""
        targets: dict[int, int] = {}
        for axis in axes:
            stride = axis.array.stride(axis.position)
            for place, other in axis.exchanged(index):
                for first in axis.slice(place) if within is None else within[place]:
                    second = first + (other - place) * stride
                    targets[first], targets[second] = targets.get(second, second), targets.get(first, first)
        swap = self._points.moving(targets)
        return {p: q for p, q in swap.items() if p not in self._ignored} if swap and self._ignored else swap

    def _value_swaps(self, indices: Sequence[int]) -> list[list[Permutation]]:
        points = self._points
        variables = dict.fromkeys(var for index in indices for var in points.model.definitions[index].support)
        points_of: dict[int, list[int]] = {}
        for var in filter(points.is_listed, variables):
            for point in points.of[var]:
                points_of.setdefault(points.value[point], []).append(point)
        alike: dict[tuple[tuple[Var, int], ...], list[list[int]]] = {}
        for _, item in sorted(points_of.items()):
            alike.setdefault(tuple((points.owner[point], self._cells[point]) for point in item), []).append(item)
        return [run for items in alike.values() for run in self._classes(items)]
