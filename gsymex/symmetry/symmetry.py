"""One symmetry of a model."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from gsymex.errors import InputError
from gsymex.model.expr import Var
from gsymex.model.written import Solution
from gsymex.permgroups.permutation import Permutation, compose, cycles, inverse, key
from gsymex.symmetry.naming import Names
from gsymex.symmetry.points import Points


class Symmetry:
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

        "s{3}" is whether the set s holds 3. A compiler's helpers follow along unnamed.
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
            found.append(whole or list(map(points.label, cycle)))
        return Names(points).with_whole_sets(found)

    def _variable_cycle(self, point: int) -> list[str]:
        """The cycle of the point's variable, if all along it variables move as wholes."""
        start = var = self._points.owner[point]
        names, reflected = [], False
        while image := self._points.rigid_image(self._permutation, var):
            names.append(self._points.name(var) + "'" * reflected)
            var, reflected = image[0], reflected ^ image[1]
            if var is start and not reflected:
                return names
        return []

    def _within(self, points: Points) -> Permutation:
        if points.model is not self._points.model:
            raise InputError("this symmetry belongs to another model")
        return self._permutation

    def __mul__(self, other: Symmetry) -> Symmetry:
        return Symmetry(self._points, compose(self._permutation, other._within(self._points)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Symmetry):
            return NotImplemented
        return self._points.model is other._points.model and self._permutation == other._permutation

    def __hash__(self) -> int:
        return hash(key(self._permutation))

    def __str__(self) -> str:
        return "".join(f"({' '.join(cycle)})" for cycle in self.cycles()) or (
            "(helper variables alone)" if self._permutation else "()"
        )

    def __repr__(self) -> str:
        return f"<Symmetry {self}>"
