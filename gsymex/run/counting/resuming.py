"""Finds the model and the group under which a checkpoint was written, where an earlier release saw them otherwise.

Its cubes and its classes mean something only there, so the count goes on there to its end.
"""

from __future__ import annotations

import os

from gsymex.deadline import Deadline
from gsymex.errors import InputError, Place
from gsymex.formats.files import Path
from gsymex.model.expr import Element, Expr, Sum
from gsymex.model.model import Model
from gsymex.notes import Notes
from gsymex.processes import can_fork, isolated
from gsymex.run.counting.state import fingerprints, model_digest, read_checkpoint
from gsymex.run.packing import Packed
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.detection import build
from gsymex.symmetry.detection.detect import Detection, detect
from gsymex.symmetry.detection.vertices import Vertices


def group_to_resume(model: Model, detection: Detection, checkpoint: Path, notes: Notes) -> Detected:
    """If none fits the checkpoint, today's group, for which it is then refused."""
    if not os.path.exists(checkpoint):
        return detect(model, detection, notes)
    stored = read_checkpoint(checkpoint)
    if stored.get("model") != model_digest(model.written):
        model = _as_first_read(model, stored.get("model"), Place(os.fspath(checkpoint)), notes)
    group = detect(model, detection, notes)
    found = fingerprints(group)
    has_cells = any(isinstance(expr, Element) and isinstance(expr.args[0], Sum) for expr in model.expressions)
    if found["model"] == stored.get("model") and found["group"] != stored.get("group") and has_cells and can_fork():
        earlier = isolated(lambda: _detect_without_cells(model, detection), Deadline()).group
        if fingerprints(earlier)["group"] == stored.get("group"):
            notes.warn(
                f"the checkpoint is from a release that found a group of order {earlier.order}, and the count goes on "
                f"under that; a new count would use one of order {group.order}"
            )
            return earlier
    return group


def _as_first_read(model: Model, digest: object, place: Place, notes: Notes) -> Model:
    from gsymex.formats.minizinc.first_release import first_reading

    try:
        written, counts_right = first_reading(model)
    except InputError:
        return model
    if model_digest(written) != digest:
        return model
    if not counts_right:
        message = "the checkpoint is from a release that counted other variables than those that make a solution"
        raise InputError(message, place, "its numbers may be wrong; delete it to count afresh")
    notes.inform("the checkpoint is from an earlier release, so the model is read as it was then")
    return Model.normalise(written)


class _VerticesWithoutCells(Vertices):
    """The first release took the index into an array of several axes for a mere number."""

    def _cell_cases(self, index: Expr) -> None:
        return None


def _detect_without_cells(model: Model, detection: Detection) -> Packed:
    """For a fork only, as it changes how every later graph is built."""
    vars(build)["Vertices"] = _VerticesWithoutCells
    return Packed(detect(model, detection))
