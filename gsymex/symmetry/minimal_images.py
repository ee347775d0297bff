"""Sets up the search for smaller images for a factor of a group."""

from __future__ import annotations

from collections.abc import Sequence

from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.permutation import Permutation, distinct
from gsymex.permgroups.recognition import guessed_axes
from gsymex.permgroups.scan import Scan
from gsymex.permgroups.splitting import split
from gsymex.symmetry.structure import Factor

# A smaller group is quick to search without any axis.
_LEAST_ORDER_TO_GUESS = 500


class FactorScan:
    """On some of the factor's orbits. Their points are numbered as given, and earlier ones tend to come first."""

    def __init__(self, factor: Factor, points: Sequence[int], is_partial: bool = False, is_terse: bool = False) -> None:
        """A terse scan leaves out points whose keys follow from others. It serves only to test solutions."""
        self.points = points
        self._place = place = {point: position for position, point in enumerate(points)}
        self.generators = distinct(map(self._restricted, factor.generators))
        outer = [item_set for item_set in factor.sets if item_set.size > 2 and item_set not in factor.parents]
        axes = [swaps for item_set in outer if all(swaps := list(map(self._restricted, item_set.swaps)))]
        of, hidden = factor.points.of, factor.points.model.hidden
        # The variables that have all their points here.
        whole = [var for var in factor.points.variables_of(points) if all(point in place for point in of[var])]
        pairs = [of[var] for var in whole if var.domain.size == 2 and var not in hidden and not is_partial]
        opposites = {place[pair[side]]: place[pair[1 - side]] for pair in pairs for side in (0, 1)}
        splitting = split(self.generators, axes, len(points), opposites)
        starts = {point: of[var].start for var in (whole if is_terse else ()) for point in of[var]}
        owners = [starts.get(point, point) for point in points]
        if not splitting.tuples.axes and not StabiliserChain(self.generators).is_smaller_than(_LEAST_ORDER_TO_GUESS):
            splitting = split(self.generators, guessed_axes(self.generators, len(points)), len(points), opposites)
        self.scan = Scan(splitting, owners)

    def _restricted(self, permutation: Permutation) -> Permutation:
        place = self._place
        return {place[point]: place[image] for point, image in permutation.items() if point in place}

    def on_points(self, element: Permutation) -> Permutation:
        return {self.points[place]: self.points[image] for place, image in element.items()}
