"""Which statements cost a model symmetry."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from gsymex.deadline import Deadline
from gsymex.errors import Place
from gsymex.model.model import Model
from gsymex.model.written import Written
from gsymex.notes import Notes
from gsymex.symmetry.detection.detect import Detection, detect
from gsymex.symmetry.features import Feature, features


@dataclass(frozen=True)
class Obstacle:
    """A statement without which the group would be larger."""

    line: int
    text: str
    is_objective: bool
    # The group's order without it, and the features that it would gain.
    order: int
    lost: tuple[Feature, ...]


def obstacles(model: Model, detection: Detection, notes: Notes) -> list[Obstacle]:
    """Detects again without each statement. The limit is for all of that together."""
    deadline = Deadline(detection.limit)
    group = detect(model, detection)
    present = {feature.description for feature in features(group.structure)}
    found = []
    for place, is_objective, written in _reductions(model.written):
        if deadline.passed() or not group.complete:
            notes.warn(f"the limit came before the statements from line {place.line} on were examined")
            break
        freer = detect(Model.normalise(written), detection._replace(limit=deadline.remaining()))
        if not freer.complete:
            notes.warn(f"the limit came while the statement on line {place.line} was examined")
        if freer.order > group.order:
            lost = tuple(feature for feature in features(freer.structure) if feature.description not in present)
            text = place.text[place.column - 1 :].strip()
            found.append(Obstacle(place.line, text, is_objective, freer.order, lost))
    return sorted(found, key=lambda obstacle: obstacle.line)


def _reductions(written: Written) -> Iterator[tuple[Place, bool, Written]]:
    if written.objective:
        yield written.objective.place, True, replace(written, objective=None)
    statements = written.statements
    for number, statement in enumerate(statements):
        yield statement.place, False, replace(written, statements=statements[:number] + statements[number + 1 :])
