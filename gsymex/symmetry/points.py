"""The points that symmetries permute.

A listed variable has a point for each value: the assignment x = v. Any other has two, its low and its high end, so
it can be moved and reflected as a whole however wide it is. For a variable with two values, these are the same.
"""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import accumulate, chain, repeat
from operator import attrgetter
from typing import Any

from gsymex.caching import cached_property
from gsymex.errors import InputError
from gsymex.model.expr import Const, Not, Var
from gsymex.model.linear import are_truths
from gsymex.model.model import Model
from gsymex.model.written import Written
from gsymex.permgroups.permutation import Permutation

_INDEX = attrgetter("index")


class Points:
    """Numbers the points of a model from 0, and tells each one's variable (`owner`) and value."""

    def __init__(self, model: Model, listed: Container[Var]) -> None:
        self.model = model
        variables = model.variables
        self.owner: list[Var]
        self.value: list[int]
        starts: Sequence[int]
        if are_truths(variables):
            starts, self.value = range(0, 2 * len(variables) + 1, 2), [0, 1] * len(variables)
            self.owner = [*variables, *variables]
            self.owner[::2] = self.owner[1::2] = variables
        else:
            values = [list(var.domain) if var in listed else (var.lo, var.hi) for var in variables]
            starts = list(accumulate(map(len, values), initial=0))
            self.owner = list(chain.from_iterable(map(repeat, variables, map(len, values))))
            self.value = list(chain.from_iterable(values))
        self._starts = starts

    @cached_property
    def of(self) -> dict[Var, range]:
        return dict(zip(self.model.variables, map(range, self._starts, self._starts[1:])))

    @cached_property
    def indices(self) -> list[int]:
        """Each point's declared variable."""
        return list(map(_INDEX, self.owner))

    @cached_property
    def firsts(self) -> array[int]:
        """For each declared variable that has points, the first."""
        firsts = array("i", [0]) * len(self.model.definitions)
        for var, start in zip(self.model.variables, self._starts):
            firsts[var.index] = start
        return firsts

    def __reduce__(self) -> tuple[Any, ...]:
        """Only the written model travels, and the same points are made from it again."""
        return points_with_layout, (self.model.written, self.layout)

    @property
    def layout(self) -> tuple[list[int], list[int]]:
        """Each point's declared variable, and its value."""
        return self.indices, self.value

    def bit_points(self, variables: Iterable[Var]) -> tuple[list[int], list[int]]:
        """The first point of each of these variables, and the second."""
        zeros = list(map(self.firsts.__getitem__, map(_INDEX, variables)))
        return zeros, [point + 1 for point in zeros]

    def __len__(self) -> int:
        return len(self.owner)

    def is_listed(self, var: Var) -> bool:
        return len(self.of[var]) == var.domain.size

    def point(self, var: Var, value: int) -> int | None:
        """The point of a listed variable's value."""
        position = var.domain.position(value)
        return None if position is None else self.of[var][position]

    def is_helper(self, var: Var) -> bool:
        return var.index in self._helpers

    @cached_property
    def _helpers(self) -> set[int]:
        return set().union(*(declared.variables for declared in self.model.written.declarations if declared.is_helper))

    def name(self, var: Var) -> str:
        """The variable's name, or _ for a compiler's helper."""
        return "_" if var.index in self._helpers else self.model.written.described.names[var.index]

    def label(self, point: int) -> str:
        """x=3 for an assignment; x and x' for the two ends of a variable."""
        var = self.owner[point]
        if self.is_listed(var):
            return f"{self.name(var)}={self.value[point]}"
        return self.name(var) if point == self.of[var][0] else f"{self.name(var)}'"

    def variables_of(self, points: Iterable[int]) -> list[Var]:
        """The variables of these points, in the order of declaration."""
        return list(dict.fromkeys(map(self.owner.__getitem__, sorted(points))))

    def keeps_variables_whole(self, permutation: Permutation) -> bool:
        """Whether all points of each variable go to one variable. For a symmetry of a formula they always do."""
        if self.model.written.is_cnf_or_opb:
            return True
        owner, leaving = self.owner, 0
        targets: dict[Var, Var] = {}
        for point, image in permutation.items():
            var, target = owner[point], owner[image]
            if var not in targets:
                targets[var] = target
                leaving += 0 if var is target else len(self.of[var])
            elif targets[var] is not target:
                return False
            leaving -= var is not target
        return not leaving

    def rigid_image(self, permutation: Permutation, var: Var) -> tuple[Var, bool] | None:
        """Where a variable goes and whether it is reflected, if its values keep their order and their distances."""
        images = [permutation.get(point, point) for point in self.of[var]]
        target = self.owner[images[0]]
        for reflected in (False, True):
            if images == list(self.of[target][:: -1 if reflected else 1]):
                origin, sign = (target.hi, -1) if reflected else (target.lo, 1)
                if all(self.value[q] == origin + sign * (self.value[p] - var.lo) for p, q in zip(self.of[var], images)):
                    return target, reflected
        return None

    def act(self, permutation: Permutation, values: Sequence[int]) -> list[int]:
        """The image of an assignment to the declared variables."""
        image = list(values)
        moved = {self.owner[point] for point in permutation}
        reached = set()
        for var in moved:
            value = values[var.index]
            point = self.point(var, value) if self.is_listed(var) else self.of[var][0]
            if point is None or value not in var.domain:
                raise InputError(f"this is no solution: {self.name(var)} cannot be {value}")
            point = permutation.get(point, point)
            target = self.owner[point]
            reached.add(target)
            distance = 0 if self.is_listed(var) else value - var.lo
            image[target.index] = self.value[point] + (distance if point == self.of[target][0] else -distance)
        if reached != moved:
            raise InputError("this is no solution, and the symmetry has no image for it")
        return self.model.completed(image)

    def moving(self, targets: Mapping[int, int], reflected: Container[int] = ()) -> Permutation | None:
        """The permutation that sends declared variables to their targets, if their domains and aliases allow it."""
        definitions = self.model.definitions
        images: dict[int, int] = {}
        for index, target_index in targets.items():
            source, target = definitions[index], definitions[target_index]
            flip = index in reflected
            if type(source) is Var and type(target) is Var:
                var, other = source, target
            elif isinstance(source, Const) or isinstance(target, Const):
                if source is not target:
                    return None
                continue
            else:
                flip ^= isinstance(source, Not) ^ isinstance(target, Not)
                var, other = source.support[0], target.support[0]
            wanted = var.domain.preimage(-1, var.lo + other.hi) if flip else var.domain
            span, other_span = self.of[var], self.of[other]
            if (wanted is not other.domain and wanted != other.domain) or len(span) != len(other_span):
                return None
            for point, image in zip(span, reversed(other_span) if flip else other_span):
                if images.setdefault(point, image) != image:
                    return None
        if images.keys() != set(images.values()):
            return None
        return {point: image for point, image in images.items() if point != image}


def points_with_layout(written: Written, layout: tuple[list[int], list[int]]) -> Points:
    """Makes pickled points again, and refuses if the model no longer has just those."""
    model, counts = Model.normalise(written), Counter(layout[0])
    points = Points(model, {var for var in model.variables if counts[var.index] > 2})
    if points.layout != layout:
        raise InputError("this was pickled by another release, which saw the model otherwise", hint="detect it again")
    return points
