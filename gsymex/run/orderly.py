"""A race's search with the minimality check. It refutes graphs and designs that predicates alone leave hopeless."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from gsymex.backends.base import GaveUp
from gsymex.backends.options import Options
from gsymex.breaking.options import Breaking
from gsymex.model.model import Model
from gsymex.processes import Line
from gsymex.records import replace
from gsymex.run.entrants import Boards, search_work
from gsymex.run.findings import Broken
from gsymex.run.plan import Entry, Symmetry

ORDERLY = Entry("orderly lcg", is_broken=True)

# Against the strongest search's share.
_SHARE_TO_SATISFY, _SHARE_TO_OPTIMISE = 0.35, 0.15
# Its decisions follow a fixed order, which gets nowhere in a larger model.
_MOST_VARIABLES = 10_000


def with_orderly(
    line_up: Mapping[Entry, float], model: Model, options: Options, symmetry: Symmetry, has_solution: bool
) -> Mapping[Entry, float]:
    """With an objective it joins once there is a bound to prove."""
    is_wanted = options.solver == "auto" and symmetry is Symmetry.LARGE and not options.listing
    if not is_wanted or len(model.variables) > _MOST_VARIABLES or (model.cost and not has_solution):
        return line_up
    return {**line_up, ORDERLY: max(line_up.values()) * (_SHARE_TO_OPTIMISE if model.cost else _SHARE_TO_SATISFY)}


def orderly_work(model: Model, options: Options, boards: Boards) -> Callable[[Line], None]:
    """It detects the group again, so that a race that ends before its turn pays nothing for it."""

    def work(line: Line) -> None:
        from gsymex.backends.lcg.methods.minimal import beats_predicates
        from gsymex.run.meaning.finding import find_group

        group = options.group or find_group(model, options.detection.within(options.deadline))
        if not beats_predicates(group):
            raise GaveUp("predicates do as well for this group")
        entry, minimal = Entry("lcg", is_broken=True), replace(options, breaking=Breaking("minimal"))
        search_work(group.points.model, minimal, entry, Broken((), group=group), boards, False)(line)

    return work
