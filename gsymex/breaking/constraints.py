"""The public `BreakingConstraints`, which a user can print, test on a solution, and map by a symmetry."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from gsymex.breaking.images import image_of
from gsymex.formats.gs.writer import spell
from gsymex.model.evaluator import Evaluator
from gsymex.model.terms import Operand
from gsymex.numerals import counted
from gsymex.picklable import Picklable
from gsymex.symmetry.points import Points
from gsymex.symmetry.symmetry import Symmetry


class BreakingConstraints(Picklable):
    """A set of constraints that keeps a solution of each class. Get one from `gsymex.breaking_constraints`."""

    def __init__(self, points: Points, terms: Sequence[Operand]) -> None:
        self._points = points
        self._terms = terms

    def allows(self, solution: Mapping[str, Any]) -> bool:
        evaluator = Evaluator([self._points.model.written.values(solution)])
        return all(evaluator.values(term)[0] for term in self._terms)

    def image(self, symmetry: Symmetry) -> BreakingConstraints:
        """The constraints that allow just the images of the solutions that these allow."""
        return BreakingConstraints(self._points, image_of(self._terms, self._points, symmetry._within(self._points)))

    def __repr__(self) -> str:
        return f"<BreakingConstraints: {counted(len(self._terms), 'constraint')}>"

    def __str__(self) -> str:
        """As .gs statements."""
        return "".join(f"{spell(term, self._points.model.names)};\n" for term in self._terms)
