"""Finding symmetry."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gsymex.deadline import Deadline
from gsymex.model.model import Model
from gsymex.notes import Notes
from gsymex.symmetry.detection import detect as detection
from gsymex.symmetry.detection.build import build_graph
from gsymex.symmetry.detection.detect import DEFAULT_LIMIT, Detection
from gsymex.symmetry.detection.export import to_networkx
from gsymex.symmetry.detection.why import Obstacle, obstacles
from gsymex.symmetry.group import Group

if TYPE_CHECKING:
    import networkx


def detect(model: Model, *, engine: str = "auto", detect_limit: float | None = DEFAULT_LIMIT) -> Group:
    """Find the model's symmetry group."""
    settings = Detection(engine, detect_limit, is_thorough=True)
    settings.check()
    return Group(detection.detect(model, settings, Notes()))


def why(model: Model, *, engine: str = "auto", detect_limit: float | None = DEFAULT_LIMIT) -> list[Obstacle]:
    """The statements without which the group would be larger, by line."""
    settings = Detection(engine, detect_limit, is_thorough=True)
    settings.check()
    return obstacles(model, settings, Notes())


def parse_graph(model: Model, group: Group | None = None) -> networkx.Graph[int]:
    """The coloured graph whose automorphisms are the detected symmetries. With its group, vertices get orbits."""
    points = detection.points_of(model)
    generators = None if group is None else [generator._within(points) for generator in group.generators]
    return to_networkx(build_graph(points, Deadline()), points, generators)
