"""Individualisation and refinement without backtracking.

One path of the search tree ends with all points told apart. Branches off it give symmetries, and so the orbit at each
of its levels, from the deepest up.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from gsymex.budgets import WorkBudget
from gsymex.detection import tuning
from gsymex.detection.search.refinement import Refinement
from gsymex.permgroups.interchangeable import Run
from gsymex.permgroups.partition import Partition
from gsymex.permgroups.permutation import Permutation, conjugate, inverse, is_involution

# What a step in Python costs, in visits of an edge.
_STEP_WORK = 100


class PathLevel(NamedTuple):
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

    def __init__(self, refinement: Refinement, points: list[int], budget: WorkBudget) -> None:
        self.refinement = refinement
        self.points = points
        self._budget = budget
        # How much of the refinement's work has been paid for.
        self._paid = 0
        # For each position of a point in the refinement's order, the turn of `descend` that it sits out.
        self._waits_in = array("i", [0]) * len(points)
        self._turn = 0
        self._path: list[PathLevel] = []
        # How many levels of the path the refinement still has. A deeper level's mark would lie on another branch.
        self._shared_depth = 0

    def charge(self) -> None:
        """Pays for one step, and for the refining since the last. Once this has raised OutOfTime, it always will."""
        work = self.refinement.work
        self._budget.spend(_STEP_WORK + work - self._paid)
        self._paid = work

    def descend(self, cells: Sequence[int]) -> list[PathLevel]:
        """Tells the points of these cells apart.

        It takes the smallest of the newest cells, which keeps a small symmetry's levels together. Cells that a run has
        split wait until no others are left, so that the run's swaps can keep the later vertices where they are.
        """
        refinement = self.refinement
        levels: list[PathLevel] = []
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

    def _run(self, cell: int, size: int) -> Iterator[PathLevel]:
        """Stays in a cell while it loses only one vertex at a time, as interchangeable items do."""
        refinement = self.refinement
        for vertex in self._members(cell):
            self.charge()
            mark = refinement.mark
            refinement.individualise(vertex)
            yield PathLevel(vertex, cell, size, mark, refinement.trace, refinement.drift)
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

    def _likely_image(self, level: PathLevel, others: dict[int, Iterator[int]]) -> int:
        """The vertex itself; else the one that goes to it, which makes a swap; else the first."""
        for vertex in (level.vertex, self.refinement.remembered(level.vertex)):
            if vertex >= 0 and self.refinement.cell_of(vertex) == level.cell:
                return vertex
        if level.cell not in others:
            others[level.cell] = self._members(level.cell)
        return next(others[level.cell], -1)


class OrbitSearch:
    """Searches one independent part for strong generators, whose base is the path.

    What it holds is sound whenever the search stops.
    """

    def __init__(self, prober: Prober) -> None:
        self._prober = prober
        self.levels: list[PathLevel] = []
        # Deepest first, each with the depth of the first level whose vertex it moves.
        self.generators: list[tuple[int, Permutation]] = []
        self.runs: list[Run] = []
        # The generators that are in no run.
        self.links: list[Permutation] = []
        self.orbit_sizes: dict[int, int] = {}
        # The first level whose orbit may be larger than is known.
        self.open_depth: int | None = 0
        # If it is known: the vertices that refinement cannot tell from that level's. Its orbit is among them.
        self.lookalikes: list[int] = []
        self._lookalikes_at: dict[int, list[int]] = {}
        self._orbits = Partition()

    def search(self, cells: Sequence[int]) -> None:
        """Descends one path through these cells, and finds the orbit at each of its levels."""
        levels = self.levels = self._prober.descend(cells)
        open_depth, end = None, len(levels)
        while end:
            start = end - 1
            while start and self._is_in_run(start - 1, end):
                start -= 1
            if levels[end - 1].size > 2 or not self._guess_run(start, end):
                for depth in reversed(range(start, end)):
                    open_depth = open_depth if self._fill_orbit(depth) else depth
            end = start
        self.open_depth = open_depth
        if open_depth is not None:
            self.lookalikes = self._lookalikes_at.get(open_depth, [])

    def _is_in_run(self, depth: int, end: int) -> bool:
        level, last = self.levels[depth], self.levels[end - 1]
        return level.cell == last.cell and level.size == last.size + end - 1 - depth

    def _symmetry(self, depth: int, images: Sequence[int]) -> Permutation | None:
        prober = self._prober
        return None if prober.differs(depth, images[0]) else prober.follow(depth, images)

    def _guess_run(self, start: int, end: int) -> bool:
        """A cell that lost one vertex at a time: a swap of the last two and a rotation of all give every swap."""
        prober, levels = self._prober, self.levels
        prober.return_to(end - 1)
        (last,) = set(prober.refinement.members(levels[end - 1].cell)) - {levels[end - 1].vertex}
        members = [*(level.vertex for level in levels[start:end]), last]
        swap = self._symmetry(end - 1, [last])
        if not swap or not is_involution(swap):
            return False
        rotation = self._symmetry(start, members[1:]) if len(members) > 2 else swap
        if not rotation:
            return False
        swaps = [swap]
        self._orbits.follow(swap)
        if rotation is not swap:
            back = inverse(rotation)
            while len(swaps) < end - start:
                swaps.append(conjugate(swaps[-1], back))
            self._orbits.follow(rotation)
        self.generators += zip(reversed(range(start, end)), swaps)
        self.orbit_sizes.update((depth, levels[depth].size) for depth in range(start, end))
        run = Run(swaps[::-1], [prober.points[vertex] for vertex in members])
        if run.is_symmetric():
            self.runs.append(run)
        else:
            self.links += swaps
        return True

    def _fill_orbit(self, depth: int) -> bool:
        """Whether each vertex of the level's cell was either reached or ruled out."""
        prober, level, orbits = self._prober, self.levels[depth], self._orbits
        point = prober.points[level.vertex]
        ruled_out: list[int] = []
        settled = {orbits.find(point)}
        misses = 0
        prober.return_to(depth)
        for vertex in self._candidates(depth):
            if orbits.size(point) == level.size or misses == tuning.MOST_PROBING_MISSES:
                break
            if orbits.find(prober.points[vertex]) in settled:
                continue
            if prober.differs(depth, vertex):
                ruled_out.append(prober.points[vertex])
            elif symmetry := prober.follow(depth, [vertex]):
                self.generators.append((depth, symmetry))
                self.links.append(symmetry)
                orbits.follow(symmetry)
                settled = set(map(orbits.find, [point, *ruled_out]))
            else:
                misses += 1
            settled.add(orbits.find(prober.points[vertex]))
            prober.return_to(depth)
        self.orbit_sizes[depth] = orbits.size(point)
        if 0 < misses < tuning.MOST_PROBING_MISSES:
            others = set(orbits.roots(ruled_out))
            members = prober.refinement.members(level.cell)
            self._lookalikes_at[depth] = [v for v in members if orbits.find(prober.points[v]) not in others]
        return not misses or orbits.size(point) == level.size

    def _candidates(self, depth: int) -> Iterator[int]:
        """Those that the path takes next come first, as a swap with one of them tends to move least."""
        refinement, level = self._prober.refinement, self.levels[depth]
        later = range(depth + 1, min(len(self.levels), depth + 1 + level.size))
        vertices = chain.from_iterable(map(refinement.members, [level.cell]))
        for vertex in chain((self.levels[other].vertex for other in later), vertices):
            if refinement.cell_of(vertex) == level.cell:
                yield vertex
