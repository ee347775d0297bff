"""The group that the parse graph's symmetries and the proved ones generate together."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from gsymex.budgets import Deadline, OutOfTime
from gsymex.detection.search.decompose import decompose, plainest_generators
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.partition import orbits
from gsymex.permgroups.permutation import Permutation, distinct
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.structure import factors

Membership = Callable[[Permutation], bool]


class Joined:
    """It grows from a group whose order, structure and members are known."""

    def __init__(self, base: Detected, is_in_base: Membership) -> None:
        self.base = base
        self._is_in_base = is_in_base
        self._added: list[Permutation] = []
        self._sets: list[Interchangeable] = []
        self._orbits = orbits(base.generators)
        self._chain: StabiliserChain | None = None

    @property
    def additions(self) -> Sequence[Permutation]:
        return self._added

    def plainly_has(self, permutation: Permutation) -> bool:
        """It may miss a member, which then is only proved needlessly."""
        if self._orbits.roots(permutation) != self._orbits.roots(permutation.values()):
            return False
        if self._is_in_base(permutation):
            return True
        if self._added and self._chain is None:
            self._chain = StabiliserChain([*self.base.generators, *self._added])
        return self._chain is not None and self._chain.sifts(permutation)

    def add(self, symmetry: Permutation) -> None:
        self._added.append(symmetry)
        self._orbits.follow(symmetry)
        if self._chain:
            self._chain.add_generator(symmetry)

    def add_set(self, members: Interchangeable) -> None:
        """Its swaps are in the group already."""
        self._sets.append(members)

    def group(self, deadline: Deadline) -> Detected:
        """It raises OutOfTime if the order cannot be found in time."""
        if not self._added:
            return self.base
        points = self.base.points
        # A factor that shares no variable with an addition stays as it is.
        moved = set(points.variables_of(set().union(*self._added)))
        kept = [factor for factor in self.base.structure if moved.isdisjoint(factor.variables)]
        changed = [factor for factor in self.base.structure if not moved.isdisjoint(factor.variables)]
        old = [generator for factor in changed for generator in factor.generators]
        generators = distinct([*old, *self._added])
        chain = _completed(generators, deadline)
        order, has = chain.order, chain.__contains__
        if kept and self.base.complete:
            order *= self.base.order // _completed(old, deadline).order
        elif kept:
            # The order of a group that was cut short may be only a bound, so it is not divided.
            order *= _completed((generator for factor in kept for generator in factor.generators), deadline).order
        candidates = [*(found for factor in changed for found in factor.sets), *self._sets]
        known = _independent([found for found in candidates if chain.holds(found.swaps)])
        structure = [*kept, *map(plainest_generators, decompose(points, generators, known, has, deadline))]
        sets = [found for factor in structure for found in factor.sets]
        others = [generator for factor in structure for generator in factor.other_generators]
        return replace(self.base, structure=factors(points, sets, others), order=order)


def _completed(generators: Iterable[Permutation], deadline: Deadline) -> StabiliserChain:
    chain = StabiliserChain(generators)
    if not chain.complete(deadline.passed):
        raise OutOfTime
    return chain


def _independent(sets: Iterable[Interchangeable]) -> list[Interchangeable]:
    """The largest, without those of which a swap follows from the ones before."""
    chosen: list[Interchangeable] = []
    for found in sorted(sets, key=lambda found: (-found.size, len(found.points))):
        near = [swap for other in chosen if not other.points.isdisjoint(found.points) for swap in other.swaps]
        if not near or not any(map(StabiliserChain(near).sifts, found.swaps)):
            chosen.append(found)
    return chosen
