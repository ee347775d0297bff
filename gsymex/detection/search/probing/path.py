"""A path of individualised points that ends with all points told apart, and the symmetries that map it to another."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gsymex.budgets import Deadline
from gsymex.detection.search.refinement import Refinement
from gsymex.permgroups.permutation import Permutation

# What a step in Python costs, in visits of an edge.
_STEP_WORK = 100


class OutOfWork(Exception):
    """The budget is spent."""


class Level(NamedTuple):
    """One step of the path: the vertex that is individualised, and the cell that it is taken from."""

    vertex: int
    cell: int
    size: int
    # The refinement's mark before the vertex was individualised, and its trace and drift after.
    mark: int
    trace: int
    drift: int


class Prober:
    """Walks one path of the search tree, and branches off it to look for symmetries.

    The refinement's first vertices are the `points`. Permutations are on these.
    """

    def __init__(self, refinement: Refinement, points: list[int], budget: float, deadline: Deadline) -> None:
        self.refinement = refinement
        self.points = points
        self._budget = budget
        self._deadline = deadline
        # For each position of a point in the refinement's order, the turn of `descend` that it sits out.
        self._waits_in = array("i", [0]) * len(points)
        self._turn = 0
        self._path: list[Level] = []
        # How many levels of the path the refinement still has. A deeper level's mark would lie on another branch.
        self._shared_depth = 0

    def charge(self) -> None:
        self._budget -= _STEP_WORK
        if self._budget < self.refinement.work:
            raise OutOfWork
        self._deadline.check()

    def descend(self, cells: Sequence[int]) -> list[Level]:
        """Tells the points of these cells apart.

        It takes the smallest of the newest cells, which keeps a small symmetry's levels together. Cells that a run has
        split wait until no others are left, so that the run's swaps can keep the later vertices where they are.
        """
        refinement = self.refinement
        levels: list[Level] = []
        start = refinement.mark
        waiting = self._smallest_last(cells)
        while waiting:
            pending, waiting = waiting, []
            self._turn += 1
            while pending:
                cell, size = pending.pop()
                if size == 1 or size != refinement.size(cell):
                    continue
                mark = refinement.mark
                run = list(self._run(cell, size))
                levels += run
                for cell, size in self._smallest_last(refinement.open_cells_since(mark, len(self.points))):
                    if len(run) > 1:
                        self._waits_in[cell : cell + size] = array("i", [self._turn]) * size
                    (waiting if self._waits_in[cell] == self._turn else pending).append((cell, size))
        refinement.remember(start)
        self._path, self._shared_depth = levels, len(levels)
        return levels

    def return_to(self, depth: int) -> None:
        """Puts the refinement on the path, just before the vertex at this depth is individualised."""
        self.refinement.undo(self._path[min(depth, self._shared_depth)].mark)
        for level in self._path[self._shared_depth : depth]:
            self.charge()
            self.refinement.individualise(level.vertex)
        self._shared_depth = depth

    def _run(self, cell: int, size: int) -> Iterator[Level]:
        """Stays in a cell while it loses only one vertex at a time, as interchangeable items do."""
        refinement = self.refinement
        for vertex in self._members(cell):
            self.charge()
            mark = refinement.mark
            refinement.individualise(vertex)
            yield Level(vertex, cell, size, mark, refinement.trace, refinement.drift)
            size -= 1
            if size == 1 or refinement.size(cell) != size:
                return

    def _smallest_last(self, cells: Sequence[int]) -> list[tuple[int, int]]:
        ordered = sorted(sorted(cells, reverse=True), key=self.refinement.size, reverse=True)
        return list(zip(ordered, map(self.refinement.size, ordered)))

    def _members(self, cell: int) -> Iterator[int]:
        """Those that are still in the cell when their turn comes."""
        return (vertex for vertex in self.refinement.members(cell) if self.refinement.cell_of(vertex) == cell)

    def differs(self, depth: int, vertex: int) -> bool:
        """Whether refinement proves that no symmetry takes the path's vertex at this depth to this one."""
        self.charge()
        self.return_to(depth)
        self.refinement.individualise(vertex)
        return self.refinement.trace != self._path[depth].trace

    def follow(self, depth: int, images: Sequence[int]) -> Permutation | None:
        """A symmetry that takes the vertices from this depth on to `images`, and moves little else.

        `differs` has individualised the first image. There is no backtracking, so None proves nothing.
        """
        refinement, levels = self.refinement, self._path
        others: dict[int, Iterator[int]] = {}
        apart = refinement.drift - levels[depth].drift
        for done in range(1, len(levels) - depth):
            # Most symmetries are whole long before the path ends: once the cells of several vertices are the same.
            if done >= len(images) and not apart % (1 << 64):
                break
            level = levels[depth + done]
            image = images[done] if done < len(images) else self._likely_image(level, others)
            if image < 0 or refinement.cell_of(image) != level.cell:
                return None
            self.charge()
            refinement.individualise(image)
            if refinement.trace != level.trace:
                return None
            apart += refinement.drift - level.drift
        return refinement.automorphism(levels[depth].mark, self.points)

    def _likely_image(self, level: Level, others: dict[int, Iterator[int]]) -> int:
        """The vertex itself; else the one that goes to it, which makes a swap; else the first."""
        for vertex in (level.vertex, self.refinement.remembered(level.vertex)):
            if vertex >= 0 and self.refinement.cell_of(vertex) == level.cell:
                return vertex
        if level.cell not in others:
            others[level.cell] = self._members(level.cell)
        return next(others[level.cell], -1)
