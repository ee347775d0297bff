"""`detect` and `why`, and what follows from a group: `parse_graph` and `breaking_constraints`."""

from __future__ import annotations

import bisect
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from gsymex.api.group import Group, check_is_group
from gsymex.api.loading import ModelOrPath, as_model, with_group
from gsymex.budgets import Deadline, check_seconds
from gsymex.detection import detect as detection
from gsymex.detection.graph.build import build_graph
from gsymex.detection.graph.export import to_networkx
from gsymex.detection.options import DEFAULT_LIMIT, Detection
from gsymex.explain.why import Obstacle, Reduction, obstacles, without_each_statement
from gsymex.gc_pause import without_collection
from gsymex.model.written import Written
from gsymex.notes import Notes
from gsymex.semantic.find_group import find_group
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.fingerprint import are_same

if TYPE_CHECKING:
    import networkx

    from gsymex.breaking.constraints import BreakingConstraints
    from gsymex.usergroups.verify_group import GroupChoice


@without_collection()
def detect(
    model: ModelOrPath,
    *,
    group: GroupChoice | None = None,
    time_limit: float | None = None,
    engine: str = "auto",
    meaning: bool = True,
    detect_limit: float | None = DEFAULT_LIMIT,
) -> Group:
    """Find the model's symmetry group, or verify and describe the one that `group` names.

    Ctrl-C during the search by meaning raises Interrupted with the parse graph's group, marked incomplete.
    """
    check_seconds("time limit", time_limit)
    deadline, settings = Deadline(time_limit), Detection(engine, detect_limit, meaning, is_thorough=True)
    settings.check()
    model = as_model(model)
    settings = settings._replace(limit=min(deadline.remaining(), Deadline(detect_limit).remaining()))
    model, chosen = with_group(model, group, settings)
    of_graph: list[Detected] = []
    try:
        return Group(chosen or find_group(model, settings, Notes(), of_graph.append))
    except KeyboardInterrupt:
        if not of_graph:
            raise
        from gsymex.backends.result import Interrupted

        raise Interrupted(Group(replace(of_graph[0], complete=False))) from None


def why(
    model: ModelOrPath, *, engine: str = "auto", meaning: bool = True, detect_limit: float | None = DEFAULT_LIMIT
) -> list[Obstacle]:
    """The statements without which the group would be larger, by line. Ctrl-C gives those found so far."""
    settings = Detection(engine, detect_limit, meaning, is_thorough=True)
    settings.check()
    model = as_model(model)
    found: list[Obstacle] = []
    try:
        for obstacle in obstacles(model, _reductions(model.written), settings, Notes(), find_group):
            bisect.insort(found, obstacle, key=lambda other: other.line)
    except KeyboardInterrupt:
        from gsymex.backends.result import Interrupted

        raise Interrupted(found) from None
    return found


def _reductions(written: Written) -> Iterator[Reduction]:
    """A MiniZinc model is flattened again without each item, as FlatZinc no longer tells those apart."""
    if written.origin is None or written.format != "fzn":
        return without_each_statement(written)
    from gsymex.minizinc.reading.constraint_items import without_each_item

    return without_each_item(written)


def parse_graph(model: ModelOrPath, group: Group | None = None) -> networkx.Graph[int]:
    """The coloured graph whose automorphisms are the detected symmetries. With its group, vertices get orbits."""
    model = as_model(model)
    if group is not None:
        check_is_group(group)
    is_its = group is not None and are_same(group._points.model.written, model.written)
    points = group._points if group and is_its else detection.points_of(model)
    generators = None if group is None else [generator._within(points) for generator in group.generators]
    return to_networkx(build_graph(points, Deadline()), points, generators)


def breaking_constraints(
    group: Group, breaking: str = "auto", *, lex: str | None = None, lex_depth: int | None = None
) -> BreakingConstraints:
    """The constraints by which a static method breaks the group."""
    from gsymex.breaking.constraints import BreakingConstraints
    from gsymex.breaking.methods import predicates
    from gsymex.breaking.options import Breaking

    settings = Breaking(breaking, lex, lex_depth)
    settings.check()
    check_is_group(group)
    detected = group._detected
    return BreakingConstraints(detected.points, [] if breaking == "none" else predicates(detected, settings, Notes()))
