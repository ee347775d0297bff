"""A would-be symmetry in terms of the declared variables, which do not depend on the normal form."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import NamedTuple

from gsymex.model.expr import Const, Var
from gsymex.permgroups.partition import Partition
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.points import Points
from gsymex.symmetry.renaming import Assignment, Mismatch, Move, on_points


class Change(NamedTuple):
    """A map of the declared variables: some move as wholes, and some assignment by assignment."""

    moves: Mapping[int, Move]
    assignments: Mapping[Assignment, Assignment] = MappingProxyType({})
    aliases_follow: bool = True

    @staticmethod
    def of(points: Points, permutation: Permutation) -> Change:
        moves, assignments = {}, {}
        for var in points.variables_of(permutation):
            if rigid := points.rigid_image(permutation, var):
                other, reflected = rigid
                sign, start = (-1, other.hi) if reflected else (1, other.lo)
                moves[var.index] = Move(other.index, sign=sign, shift=start - sign * var.lo)
                continue
            for point in points.of[var]:
                if (image := permutation.get(point, point)) != point:
                    assignments[var.index, points.value[point]] = points.owner[image].index, points.value[image]
        return Change(moves, assignments)

    def on(self, points: Points) -> Permutation | Mismatch:
        """It as a permutation of these points, or why it is none."""
        return on_points(points, *self)

    @property
    def variables(self) -> set[int]:
        return {*self.moves, *(index for index, _ in self.assignments)}

    def targets_of(self, variables: Iterable[int]) -> set[int]:
        sources = set(variables)
        whole = (move.target for index, move in self.moves.items() if index in sources)
        return {*whole, *(target for (index, _), (target, _) in self.assignments.items() if index in sources)}

    def renumbered(self, numbers: Mapping[int, int]) -> Change:
        """The same change in another model, without the variables that have no number there."""
        moves = {
            numbers[index]: move._replace(target=numbers[move.target])
            for index, move in self.moves.items()
            if index in numbers and move.target in numbers
        }
        assignments = {
            (numbers[index], value): (numbers[target], image)
            for (index, value), (target, image) in self.assignments.items()
            if index in numbers and target in numbers
        }
        return Change(moves, assignments, self.aliases_follow)


def still_to_list(points: Points, changes: Iterable[Change]) -> list[Var]:
    """The variables that need a point for each value for these changes, and have only their two ends."""
    if all(map(points.is_listed, points.of)):
        return []
    roots = [None if isinstance(e, Const) else e.support[0] for e in points.model.definitions]
    alike = Partition()
    needed = {var.index for var in points.of if points.is_listed(var)}
    for change in changes:
        needed.update(var.index for index, _ in change.assignments if (var := roots[index]))
        for index, move in change.moves.items():
            if (var := roots[index]) and (other := roots[move.target]):
                alike.join(var.index, other.index)
                if move.values:
                    needed.add(var.index)
    classes = set(map(alike.find, needed))
    return [var for var in points.of if not points.is_listed(var) and alike.find(var.index) in classes]
