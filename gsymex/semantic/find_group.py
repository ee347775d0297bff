"""A model's whole group: the parse graph's, joined with what can be guessed and proved within a budget of work."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from gsymex.budgets import Deadline
from gsymex.detection.detect import CUT_SHORT, detect
from gsymex.detection.graph.parse_graph import ParseGraph
from gsymex.detection.options import Detection
from gsymex.model.model import Model
from gsymex.notes import Notes
from gsymex.symmetry.detected import Detected

if TYPE_CHECKING:
    from gsymex.semantic.search import MeaningSearch


def find_group(
    model: Model,
    detection: Detection,
    notes: Notes | None = None,
    on_graph_group: Callable[[Detected], object] | None = None,
) -> Detected:
    """The whole group; or the parse graph's alone without `meaning`, with an engine named, or for CNF and OPB.

    `on_graph_group` gets the graph's group before the search by meaning starts, in case that is interrupted.
    """
    deadline = Deadline(detection.limit)
    group, new_search = graph_group(model, detection, notes)
    if new_search is None:
        return group
    if on_graph_group:
        on_graph_group(group)
    search = new_search()
    search.seek_enough(detection.is_thorough, deadline)
    group = search.group(deadline)
    if not search.is_cut_short:
        return group
    if notes is not None:
        notes.warn(CUT_SHORT)
    return replace(group, complete=False)


def graph_group(
    model: Model, detection: Detection, notes: Notes | None
) -> tuple[Detected, Callable[[], MeaningSearch] | None]:
    """The parse graph's group, and what starts the search for a larger one, if that is to be done."""
    if not detection.meaning or detection.engine != "auto" or model.written.is_cnf_or_opb or _has_assumed_ranges(model):
        return detect(model, detection, notes), None
    if any(var.domain.size > 2 for var in model.variables):
        from gsymex.semantic.label_variables import with_labels_listed

        model = with_labels_listed(model)
    graphs: list[ParseGraph] = []
    group = detect(model, detection._replace(on_graph=graphs.append), notes)

    def new_search() -> MeaningSearch:
        from gsymex.semantic.search import MeaningSearch

        return MeaningSearch(group, graphs[0].is_symmetry)

    return group, new_search if graphs and group.complete else None


def _has_assumed_ranges(model: Model) -> bool:
    """A proof could rest on a bound that the model does not have."""
    return any(model.definitions[index].support for index in model.written.unbounded)
