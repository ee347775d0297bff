"""Orbit clauses along a stabiliser chain: a literal is true if any in its orbit is.

The witness is a symmetry that puts the true literal in the first one's place. It fixes the first literals of the levels
above and permutes their orbits, and so keeps their clauses. That holds for any chain of subgroups, so the stabilisers
need not be whole.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from random import Random

from gsymex.permgroups.permutation import Permutation, compose, distinct, inverse, is_involution
from gsymex.proofs.steps import Literals, ProofBudget, Substitution, Witnessed

_SCHREIER_GENERATORS = 16


class _Orbit:
    def __init__(self, root: int, generators: Sequence[Permutation]) -> None:
        self._root = root
        movers = defaultdict(list)
        for generator in generators:
            for point in generator:
                movers[point].append(generator)
        # For each point but the root, its parent and the generator that leads from there.
        self.tree: dict[int, tuple[int, Permutation]] = {}
        self.edges: list[tuple[int, Permutation]] = []
        frontier = [root]
        for point in frontier:
            for generator in movers[point]:
                if generator[point] == root or generator[point] in self.tree:
                    self.edges.append((point, generator))
                else:
                    self.tree[generator[point]] = point, generator
                    frontier.append(generator[point])
        self._known: dict[int, Permutation] = {root: {}}

    def leading_to(self, point: int) -> Permutation:
        path = []
        while point not in self._known:
            path.append(point)
            point = self.tree[point][0]
        for point in reversed(path):
            parent, generator = self.tree[point]
            self._known[point] = compose(self._known[parent], generator)
        return self._known[path[0] if path else point]

    def stabiliser(self, generators: Sequence[Permutation]) -> list[Permutation]:
        """The generators that fix the root, and a sample of Schreier's."""
        rng, points = Random(0), [self._root, *self.tree]
        edges = rng.sample(self.edges, min(len(self.edges), _SCHREIER_GENERATORS // 2))
        edges += [(rng.choice(points), rng.choice(generators)) for _ in range(_SCHREIER_GENERATORS // 2)]
        loops = [
            compose(compose(self.leading_to(point), step), inverse(self.leading_to(step.get(point, point))))
            for point, step in edges
        ]
        return sorted(distinct([*(step for step in generators if self._root not in step), *loops]), key=len)


class OrbitChain:
    """Derives the orbit clauses of one factor, a level of the stabiliser chain at a time."""

    def __init__(self, generators: Sequence[Permutation], literals: Literals, budget: ProofBudget) -> None:
        # They generate a group that keeps the formula, with all the clauses so far.
        self.generators = sorted(generators, key=len)
        self.base: list[int] = []
        self._literals = literals
        self._budget = budget

    def steps(self, candidates: Sequence[int]) -> Iterator[Witnessed]:
        """A level for each of these points that still moves. A last involution is left, as it can be broken in full."""
        literal = self._literals.of
        moved: set[int] = set().union(*self.generators)
        for point in candidates:
            if len(self.generators) == 1 and is_involution(self.generators[0]):
                return
            if point not in moved:
                continue
            orbit = _Orbit(point, self.generators)
            others = [point ^ 1] if point ^ 1 in orbit.tree else list(orbit.tree)
            cost = self._literals.cost(moved)
            if self._budget.times_affordable(cost) < len(others):
                return
            self._budget.settle(cost, len(others))
            self._budget.variables.settle(cost.variables * _SCHREIER_GENERATORS + sum(map(len, self.generators)) // 2)
            for other in others:
                clause = [literal[point]] if other == point ^ 1 else [literal[point], -literal[other]]
                yield Witnessed(clause, partial(self._witness, orbit, other))
            self.base.append(point)
            self.generators = orbit.stabiliser(self.generators)
            moved = set().union(*self.generators)

    def _witness(self, orbit: _Orbit, point: int) -> Substitution:
        return self._literals.substitution(orbit.leading_to(point))
