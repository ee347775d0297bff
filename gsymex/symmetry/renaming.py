"""Turns changes to the declared variables, such as the renaming of a set's members, into permutations of the points.

The normal form fixes, merges and narrows variables. A change that does not keep to all that has no permutation.
Nothing here says that a permutation is a symmetry.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

from gsymex.model.expr import Const, Not, Var
from gsymex.model.written import Axis, Declaration, Written
from gsymex.permgroups.partition import Partition
from gsymex.permgroups.permutation import Permutation
from gsymex.symmetry.points import Points

# A declared variable's number, and a value of it.
Assignment: TypeAlias = tuple[int, int]

_NOTHING: Mapping[Assignment, Assignment] = MappingProxyType({})


class Move(NamedTuple):
    """A declared variable's value goes to `target`: as `values` says, and any other v as sign * v + shift."""

    target: int
    values: Mapping[int, int] = MappingProxyType({})
    sign: int = 1
    shift: int = 0

    def image(self, value: int) -> int:
        return self.values.get(value, self.sign * value + self.shift)


class NoPermutation(NamedTuple):
    """The reason why a change to the declared variables is no permutation of the points."""

    reason: str


def renaming(points: Points, set_name: str, images: Mapping[int, int]) -> Permutation | NoPermutation:
    """Renames members of the set wherever it indexes an array or is a domain. `images` may omit those that stay."""
    moves = renaming_moves(points.model.written, set_name, images)
    return moves if isinstance(moves, NoPermutation) else on_points(points, moves)


def uses_of(written: Written, set_name: str) -> list[Declaration]:
    return [d for d in written.declarations if set_name in (d.domain_name, *(axis.set_name for axis in d.axes))]


def renaming_moves(written: Written, set_name: str, images: Mapping[int, int]) -> dict[int, Move] | NoPermutation:
    """The variables that move or change."""
    moves = {}
    for declared in uses_of(written, set_name):
        offsets = []
        for number, axis in enumerate(declared.axes):
            places = renamed_places(axis, images if axis.set_name == set_name else {})
            if places is None:
                return NoPermutation(f"'{declared.label or declared.name}' has only the members {axis.indices}")
            stride = declared.stride(number)
            offsets.append([place * stride for place in places])
        values = images if declared.domain_name == set_name else {}
        for index, offset in zip(declared.variables, map(sum, product(*offsets))):
            if values or index != declared.first + offset:
                moves[index] = Move(declared.first + offset, values)
    return moves


def renamed_places(axis: Axis, images: Mapping[int, int]) -> list[int] | None:
    """Where each place of the axis goes. None if the axis lacks an image."""
    if not images:
        return list(range(axis.size))
    places = axis.places
    found = [places.get(tuple(sorted(map(images.get, members, members))), -1) for members in axis.members]
    return None if -1 in found else found


def on_points(
    points: Points,
    moves: Mapping[int, Move],
    assignments: Mapping[Assignment, Assignment] = _NOTHING,
    aliases_follow: bool = False,
) -> Permutation | NoPermutation:
    """The permutation for variables that move as wholes, and for single assignments, which may tear them apart.

    What is not mentioned stays. With `aliases_follow`, it goes along with a variable that the model makes it equal to.
    """
    images: dict[int, int] = {}
    pairs = [(index, move.target, _whole(points, index, move)) for index, move in moves.items()]
    pairs += [(source[0], target[0], _single(points, source, target)) for source, target in assignments.items()]
    for index, target, found in pairs:
        if found is None:
            return NoPermutation(_unlike(points, index, target))
        if any(images.setdefault(point, image) != image for point, image in found):
            return NoPermutation(f"the model ties {_name(points, index)} to another variable, which goes elsewhere")
    if images.keys() != set(images.values()):
        return NoPermutation("the model ties variables together that stand for different ones")
    permutation = {point: image for point, image in images.items() if point != image}
    if not aliases_follow and len(points.model.variables) < len(points.model.definitions):
        mentioned = {*moves, *(index for index, _ in assignments)}
        for index, var in _tied_to(points, permutation):
            if index not in mentioned and not follows_along(points.model.written, index):
                return NoPermutation(f"the model ties {_name(points, index)}, which stays, to {points.name(var)}")
    return permutation


def follows_along(written: Written, index: int) -> bool:
    """Whether the variable is no part of what the user calls a solution, or has no name of the user's."""
    is_hidden = written.projection is not None and index not in written.projection
    return is_hidden or written.declaration_of(index).is_helper


def _tied_to(points: Points, permutation: Permutation) -> Iterator[tuple[int, Var]]:
    moved = set(map(points.owner.__getitem__, permutation))
    for index, definition in enumerate(points.model.definitions):
        if type(definition) is not Const and definition.support[0] in moved:
            yield index, definition.support[0]


def _whole(points: Points, index: int, move: Move) -> list[tuple[int, int]] | None:
    source, target = points.model.definitions[index], points.model.definitions[move.target]
    if isinstance(source, Const) or isinstance(target, Const):
        return [] if type(source) is type(target) and move.image(source.lo) == target.lo else None
    var, other = source.support[0], target.support[0]
    if var.domain.size != other.domain.size or len(points.of[var]) != len(points.of[other]):
        return None
    if not points.is_listed(var):
        return _rigid(points, var, other, move)
    pairs = []
    for point in points.of[var]:
        value = move.image(1 - points.value[point] if type(source) is Not else points.value[point])
        image = points.point(other, 1 - value if type(target) is Not else value)
        if image is None:
            return None
        pairs.append((point, image))
    return pairs


def _rigid(points: Points, var: Var, other: Var, move: Move) -> list[tuple[int, int]] | None:
    """A variable whose points are its two ends can only be shifted or reflected."""
    start = move.image(var.lo)
    sign = 1 if start == other.lo else -1
    shift = start - sign * var.lo
    is_all_told = var.domain.size <= len(move.values)
    told = var.domain if is_all_told else [value for value in move.values if value in var.domain]
    if any(move.image(value) != sign * value + shift for value in told):
        return None
    if not is_all_told and (move.sign, move.shift) != (sign, shift):
        return None
    if other.domain.preimage(sign, shift) != var.domain:
        return None
    return list(zip(points.of[var], points.of[other][::sign]))


def _single(points: Points, source: Assignment, target: Assignment) -> list[tuple[int, int]] | None:
    point, image = point_of(points, source), point_of(points, target)
    if point is None or image is None:
        return None
    if isinstance(point, bool) or isinstance(image, bool):
        return [] if point is image else None
    return [(point, image)]


def point_of(points: Points, assignment: Assignment) -> int | bool | None:
    """Its point; or its truth, if the normal form has settled that; or None, if the variable is not listed."""
    index, value = assignment
    definition = points.model.definitions[index]
    if isinstance(definition, Const):
        return definition.lo == value
    var, value = definition.support[0], 1 - value if type(definition) is Not else value
    return value in var.domain and (points.point(var, value) if points.is_listed(var) else None)


def _name(points: Points, index: int) -> str:
    return points.model.written.described.names[index]


def _unlike(points: Points, index: int, target: int) -> str:
    def values(index: int) -> str:
        definition = points.model.definitions[index]
        return f"is {definition.lo}" if isinstance(definition, Const) else f"is in {definition.support[0].domain}"

    if index == target:
        return f"{_name(points, index)} {values(index)}, and its values cannot be renamed so"
    return f"{_name(points, index)} {values(index)} and {_name(points, target)} {values(target)}, which do not match"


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

    def on(self, points: Points) -> Permutation | NoPermutation:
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
