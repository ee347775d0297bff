"""The public `Symmetry`: one symmetry of a model, with its cycles and its action on solutions."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from gsymex.errors import InputError
from gsymex.model.expr import Var
from gsymex.model.model import Model
from gsymex.model.written import Solution
from gsymex.numerals import counted
from gsymex.permgroups.permutation import Permutation, compose, cycles, inverse, key
from gsymex.picklable import Picklable
from gsymex.symmetry.fingerprint import are_same, have_same_points
from gsymex.symmetry.names import Names
from gsymex.symmetry.points import Points
from gsymex.symmetry.renaming import Change, NoPermutation

# How a symmetry is printed that moves no variable of the user's.
HELPERS_ALONE = "(helper variables alone)"

_LONGEST_REPR = 70
_JOIN = "take both from one group, such as detect(model, group=[first, second])"


class Symmetry(Picklable):
    """A permutation of a model's assignments x = v. `a * b` applies `a` and then `b`."""

    def __init__(self, points: Points, permutation: Permutation) -> None:
        self._points = points
        self._permutation = permutation

    def apply(self, solution: Mapping[str, Any]) -> Solution:
        """The symmetric solution."""
        written = self._points.model.written
        return written.solution(self._points.act(self._permutation, written.values(solution)))

    def inverse(self) -> Symmetry:
        return Symmetry(self._points, inverse(self._permutation))

    def cycles(self) -> list[list[str]]:
        """The cycles in the user's names: "x" for a variable, "x'" for its reflection, "x=3" for one value.

        "s{3}" is whether the set s holds 3. A compiler's helpers follow along, and are named only where they take
        the place of another variable.
        """
        points, permutation = self._points, self._permutation
        found = []
        done: set[Var] = set()
        for cycle in cycles(permutation):
            if points.owner[cycle[0]] in done or all(points.is_helper(points.owner[point]) for point in cycle):
                continue
            whole = self._variable_cycle(cycle[0])
            if whole:
                done.update(points.owner[point] for point in cycle)
            found.append(whole or list(map(self._label, cycle)))
        return Names(points).with_whole_sets(found)

    def _name(self, var: Var) -> str:
        return self._points.model.written.described.names[var.index]

    def _label(self, point: int) -> str:
        var = self._points.owner[point]
        return self._name(var) + self._points.label(point).removeprefix(self._points.name(var))

    def _variable_cycle(self, point: int) -> list[str]:
        """The cycle of the point's variable, if all along it variables move as wholes."""
        start = var = self._points.owner[point]
        names, reflected = [], False
        while image := self._points.rigid_image(self._permutation, var):
            names.append(f"{self._name(var)}'" if reflected else self._name(var))
            var, reflected = image[0], reflected ^ image[1]
            if var is start and not reflected:
                return names
        return []

    def _within(self, points: Points) -> Permutation:
        found = self._on(points)
        if isinstance(found, NoPermutation):
            raise InputError("this symmetry renames values that are only shifted or reflected here", hint=_JOIN)
        return found

    def _on(self, points: Points) -> Permutation | NoPermutation:
        if have_same_points(points, self._points):
            return self._permutation
        if not are_same(points.model.written, self._points.model.written):
            raise InputError("this symmetry belongs to another model")
        return Change.of(self._points, self._permutation).on(points)

    def _change(self, model: Model) -> Change:
        """What it would do to a model that has variables of the same names."""
        change, ours, theirs = Change.of(self._points, self._permutation), self._points.model.written, model.written
        if are_same(ours, theirs):
            return change
        check_nothing_is_freed(self._points.model, model)
        named = [index for index in change.variables if not ours.declaration_of(index).is_helper]
        if any(ours.declaration_of(target).is_helper for target in change.targets_of(named)):
            named = list(change.variables)
        try:
            return change.renumbered({index: theirs.number_of(ours.described.names[index]) for index in named})
        except InputError as error:
            raise InputError(f"this symmetry belongs to another model: {error.message}") from None

    def __mul__(self, other: Symmetry) -> Symmetry:
        if not isinstance(other, Symmetry):
            return NotImplemented
        return Symmetry(self._points, compose(self._permutation, other._within(self._points)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Symmetry):
            return NotImplemented
        return self._permutation == other._permutation and have_same_points(self._points, other._points)

    def __hash__(self) -> int:
        return hash(key(self._permutation))

    def __str__(self) -> str:
        return "".join(f"({' '.join(cycle)})" for cycle in self.cycles()) or (
            HELPERS_ALONE if self._permutation else "()"
        )

    def __repr__(self) -> str:
        text = str(self)
        if len(text) > _LONGEST_REPR:
            cut = text.rfind(")", 0, _LONGEST_REPR) + 1 or text.rfind(" ", 0, _LONGEST_REPR)
            text = f"{text[:cut]} ... {counted(len(self.cycles()), 'cycle')}"
        return f"<Symmetry {text}>"


def check_nothing_is_freed(source: Model, target: Model) -> None:
    """Raises if `target` leaves free a variable that `source` fixes or merges, as a symmetry has no image for it."""
    hint = "name the sets, or write the generators out"
    if source.is_contradictory and not target.is_contradictory:
        raise InputError("this symmetry belongs to another model, which has no solution", hint=hint)
    written, free = source.written.described, {var.index for var in source.variables}
    settled = {written.names[k] for d in written.declarations if not d.is_helper for k in d.variables if k not in free}
    for var in target.variables if settled else ():
        if (name := target.written.described.names[var.index]) in settled:
            message = f"this symmetry belongs to another model, which fixes {name} or ties it to another variable"
            raise InputError(message, hint=hint)
