"""The orbit at each level of a path, from the deepest up, and the generators that show it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain

from gsymex.detection.search.probing.path import Level, Prober
from gsymex.permgroups.interchangeable import Run
from gsymex.permgroups.partition import Partition
from gsymex.permgroups.permutation import Permutation, conjugate, inverse, is_involution

_MOST_MISSES = 2


class Chain:
    """Searches one independent part for strong generators, whose base is the path.

    What it holds is sound whenever the search stops.
    """

    def __init__(self, prober: Prober) -> None:
        self._prober = prober
        self.levels: list[Level] = []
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
            if orbits.size(point) == level.size or misses == _MOST_MISSES:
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
        if 0 < misses < _MOST_MISSES:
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
