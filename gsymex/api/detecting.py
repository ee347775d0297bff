"""Finding symmetry."""

from __future__ import annotations

import bisect
from typing import TYPE_CHECKING

from gsymex.api.choosing import with_group
from gsymex.api.loading import ModelOrPath, as_model
from gsymex.deadline import Deadline, check_seconds
from gsymex.errors import InputError
from gsymex.garbage import without_collection
from gsymex.notes import Notes
from gsymex.run.meaning.finding import find_group
from gsymex.symmetry.detection import detect as detection
from gsymex.symmetry.detection.build import build_graph
from gsymex.symmetry.detection.export import to_networkx
from gsymex.symmetry.detection.options import DEFAULT_LIMIT, Detection
from gsymex.symmetry.detection.why import Obstacle, obstacles
from gsymex.symmetry.group import Group
from gsymex.symmetry.sameness import are_same

if TYPE_CHECKING:
    import networkx

    from gsymex.run.chosen.choosing import GroupChoice
    from gsymex.symmetry.page.group_view import Findings

_NOTEBOOK_SECONDS = 2.0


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
    """Find the model's symmetry group, or verify and describe the one that `group` names."""
    check_seconds("time limit", time_limit)
    deadline, settings = Deadline(time_limit), Detection(engine, detect_limit, meaning, is_thorough=True)
    settings.check()
    model = as_model(model)
    settings = settings._replace(limit=min(deadline.remaining(), Deadline(detect_limit).remaining()))
    model, chosen = with_group(model, group, settings)
    return Group(chosen or find_group(model, settings, Notes()))


def why(
    model: ModelOrPath, *, engine: str = "auto", meaning: bool = True, detect_limit: float | None = DEFAULT_LIMIT
) -> list[Obstacle]:
    """The statements without which the group would be larger, by line. Ctrl-C gives those found so far."""
    settings = Detection(engine, detect_limit, meaning, is_thorough=True)
    settings.check()
    model = as_model(model)
    found: list[Obstacle] = []
    try:
        for obstacle in obstacles(model, settings, Notes(), find_group):
            bisect.insort(found, obstacle, key=lambda other: other.line)
    except KeyboardInterrupt:
        from gsymex.run.result import Interrupted

        raise Interrupted(found) from None
    return found


def parse_graph(model: ModelOrPath, group: Group | None = None) -> networkx.Graph[int]:
    """The coloured graph whose automorphisms are the detected symmetries. With its group, vertices get orbits."""
    model = as_model(model)
    if group is not None and not isinstance(group, Group):
        raise InputError(f"a Group belongs here, not {type(group).__qualname__}", hint="get one from gsymex.detect")
    is_its = group is not None and are_same(group._points.model.written, model.written)
    points = group._points if group and is_its else detection.points_of(model)
    generators = None if group is None else [generator._within(points) for generator in group.generators]
    return to_networkx(build_graph(points, Deadline()), points, generators)


def _notebook_findings(shown: Group) -> Findings:
    from gsymex.api.viewing import findings

    return findings(shown, _NOTEBOOK_SECONDS, 4 * _NOTEBOOK_SECONDS, group=shown)


Group._findings = _notebook_findings
