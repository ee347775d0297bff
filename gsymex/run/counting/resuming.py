"""Finds the model and the group under which a checkpoint was written, where an earlier release saw them otherwise.

Its cubes and its classes mean something only there, so the count goes on there to its end.
"""

from __future__ import annotations

import os

from gsymex.deadline import Deadline
from gsymex.errors import InputError, Place
from gsymex.formats.files import Path
from gsymex.model.expr import Element, Sum
from gsymex.model.model import Model
from gsymex.notes import Notes
from gsymex.run.counting.questions import is_determined
from gsymex.run.counting.state import fingerprints, model_digest, read_checkpoint
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.detection.detect import Detection, detect


def group_to_resume(model: Model, detection: Detection, checkpoint: Path, notes: Notes) -> Detected:
    """If none fits the checkpoint, today's group, for which it is then refused."""
    if not os.path.exists(checkpoint):
        return detect(model, detection, notes)
    stored = read_checkpoint(checkpoint)
    if stored.get("model") != model_digest(model.written):
        model = _as_first_read(model, stored.get("model"), Place(os.fspath(checkpoint)), detection.limit, notes)
    group = detect(model, detection, notes)
    found = fingerprints(group)
    has_cells = any(isinstance(expr, Element) and isinstance(expr.args[0], Sum) for expr in model.expressions)
    if found["model"] == stored.get("model") and found["group"] != stored.get("group") and has_cells:
        earlier = detect(model, detection._replace(with_cells=False))
        if fingerprints(earlier)["group"] == stored.get("group"):
            notes.warn(
                f"the checkpoint is from a release that found a group of order {earlier.order}, and the count goes on "
                f"under that; a new count would use one of order {group.order}"
            )
            return earlier
    return group


def _as_first_read(model: Model, digest: object, place: Place, limit: float | None, notes: Notes) -> Model:
    from gsymex.formats.minizinc.first_release import first_reading

    try:
        written, projected = first_reading(model.written)
    except InputError:
        return model
    if model_digest(written) != digest:
        return model
    counts_right = projected is not None and is_determined(projected, Deadline(limit))
    if counts_right is None:
        message = "the checkpoint is from a release that counted helper variables, and may be right or wrong"
        raise InputError(message, place, "raise --detect-limit and --time-limit to find out, or delete it")
    if not counts_right:
        message = "the checkpoint is from a release that counted other variables than those that make a solution"
        raise InputError(message, place, "its numbers may be wrong; delete it to count afresh")
    notes.inform("the checkpoint is from an earlier release, so the model is read as it was then")
    return Model.normalise(written)
