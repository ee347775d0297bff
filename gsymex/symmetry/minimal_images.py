"""Sets up the search for smaller images for a factor of a group."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.comparison_order import Scan
from gsymex.permgroups.permutation import Permutation, distinct
from gsymex.permgroups.recognition import guessed_axes
from gsymex.permgroups.splitting import Swaps, split
from gsymex.symmetry.structure import Factor

# A smaller group is quick to search without any axis.
_LEAST_ORDER_TO_GUESS = 500


class ScanPlan(NamedTuple):
    """What heuristics chose for a scan. With the points, it decides the order in which assignments are compared."""

    # On the scan's own numbers of the points.
    axes: Sequence[Swaps]
    # None leaves them to the scan.
    turns: Sequence[int] | None = None


class FactorScan:
    """The search for smaller images, on some of a factor's orbits.

    Their points are numbered as given, and earlier ones tend to come first.
    """

    def __init__(
        self,
        factor: Factor,
        points: Sequence[int],
        is_partial: bool = False,
        is_terse: bool = False,
        plan: ScanPlan | None = None,
    ) -> None:
        """A terse scan leaves out points whose keys follow from others. It serves only to test solutions."""
        self.points = points
        self._place = place = {point: position for position, point in enumerate(points)}
        self.generators = distinct(map(self._restricted, factor.generators))
        of, hidden = factor.points.of, factor.points.model.hidden
        # The variables that have all their points here.
        whole = [var for var in factor.points.variables_of(points) if all(point in place for point in of[var])]
        pairs = [of[var] for var in whole if var.domain.size == 2 and var not in hidden and not is_partial]
        opposites = {place[pair[side]]: place[pair[1 - side]] for pair in pairs for side in (0, 1)}
        starts = {point: of[var].start for var in (whole if is_terse else ()) for point in of[var]}
        owners = [starts.get(point, point) for point in points]
        splitting = split(self.generators, plan.axes if plan else self._known_axes(factor), len(points), opposites)
        if not (
            plan or splitting.tuples.axes or StabiliserChain(self.generators).is_smaller_than(_LEAST_ORDER_TO_GUESS)
        ):
            splitting = split(self.generators, guessed_axes(self.generators, len(points)), len(points), opposites)
        self.scan = Scan(splitting, owners, plan.turns if plan else None)

    @property
    def plan(self) -> ScanPlan:
        return ScanPlan(self.scan.splitting.tuples.axes, self.scan.turns)

    @property
    def positions(self) -> list[int]:
        """The factor's points in the order in which they are compared."""
        return [self.points[place] for place in self.scan.positions]

    def _known_axes(self, factor: Factor) -> list[Swaps]:
        outer = [item_set for item_set in factor.sets if item_set.size > 2 and item_set not in factor.parents]
        return [swaps for item_set in outer if all(swaps := list(map(self._restricted, item_set.swaps)))]

    def _restricted(self, permutation: Permutation) -> Permutation:
        place = self._place
        return {place[point]: place[image] for point, image in permutation.items() if point in place}

    def on_points(self, element: Permutation) -> Permutation:
        return {self.points[place]: self.points[image] for place, image in element.items()}
