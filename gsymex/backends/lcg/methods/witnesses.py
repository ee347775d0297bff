"""Proves each failure of the minimality check from the element that it names, with none of the search's code."""

from __future__ import annotations

from collections.abc import Sequence

from gsymex.backends.lcg import core
from gsymex.backends.lcg.builder import TRUE, View
from gsymex.errors import SolverError
from gsymex.permgroups.chain import StabiliserChain
from gsymex.symmetry.scans import FactorScan


class WitnessChecker:
    def __init__(
        self,
        engine: core.Engine,
        check: core.Minimality,
        scanned: FactorScan,
        literals: Sequence[int],
        views: Sequence[View],
    ) -> None:
        self._engine, self._check, self._scan = engine, check, scanned.scan
        self._literals, self._views = literals, views
        self._group = StabiliserChain(scanned.generators)
        check.log = []

    def check(self) -> None:
        """Under the antecedents alone, the image must be smaller wherever it first differs."""
        log, self._check.log = self._check.log or [], []
        for antecedents, parts in log:
            element = self._scan.element(parts)
            if element not in self._group:
                raise SolverError(f"the minimality check used {element}, which is not in the group")
            known, bounds = {TRUE, *antecedents}, self._bounds(antecedents)
            ranges = [self._range(point, known, bounds) for point in range(len(self._literals))]
            tied: set[tuple[int, int]] = set()
            for point in self._scan.positions:
                image = element.get(point, point)
                if image != point and (image, point) not in tied and ranges[image][1] != ranges[point][0]:
                    break
                tied.add((point, image))
            if ranges[image][1] >= ranges[point][0]:
                raise SolverError(f"an explanation of the minimality check is wrong: {antecedents} for {element}")

    def _bounds(self, antecedents: Sequence[int]) -> dict[int, tuple[int, int]]:
        bounds: dict[int, tuple[int, int]] = {}
        for literal in antecedents:
            if meaning := self._engine.meaning_of(literal):
                integer, relation, value = meaning
                least, most = bounds.get(integer) or self._engine.first_bounds_of(integer)
                if not literal & 1:
                    bounds[integer] = max(least, value), value if relation == "==" else most
                elif relation == ">=":
                    bounds[integer] = least, min(most, value - 1)
        return bounds

    def _range(self, point: int, known: set[int], bounds: dict[int, tuple[int, int]]) -> tuple[int, int]:
        literal, (side, offset) = self._literals[point], self._views[point]
        least, most = bounds.get(side // 2) or self._engine.first_bounds_of(side // 2)
        if literal < 0:
            return (offset - most, offset - least) if side & 1 else (least + offset, most + offset)
        meaning = self._engine.meaning_of(literal)
        is_ruled_out = meaning is not None and meaning[1] == "==" and not least <= meaning[2] <= most
        return (0, 0) if literal in known else (1, 1) if literal ^ 1 in known or is_ruled_out else (0, 1)
