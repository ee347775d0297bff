"""Finds the model and the group under which a checkpoint was written. An earlier release may have seen them otherwise.

Its cubes and its classes mean something only there, so the count goes on there to its end.
"""

from __future__ import annotations

import os

from gsymex.budgets import Deadline
from gsymex.counting.checkpoints import Checkpoint, group_digest, model_digest
from gsymex.counting.preconditions import is_determined
from gsymex.detection.detect import detect
from gsymex.detection.options import Detection
from gsymex.errors import InputError, Place
from gsymex.formats.files import Path
from gsymex.model.expr import Sum
from gsymex.model.functions.element import Element
from gsymex.model.model import Model
from gsymex.model.written import Written
from gsymex.notes import Notes
from gsymex.symmetry.detected import Detected


def model_to_resume(model: Model, path: Path | None, notes: Notes) -> Model:
    """The model, or the reading of it by an earlier release for which the checkpoint was written."""
    if not path or not os.path.exists(path):
        return model
    stored = Checkpoint(path)
    if stored.model == model_digest(model.written):
        return model
    from gsymex.compat.model_of_checkpoint_2 import miscounts, second_reading

    try:
        written = second_reading(model.written)
    except InputError:
        return model
    if written is model.written or model_digest(written) != stored.model:
        return model
    if miscounts(written):
        raise _counted_other_variables(stored.place)
    return _as_read_then(written, notes)


def group_to_resume(model: Model, detection: Detection, path: Path | None, notes: Notes) -> Detected | None:
    """None if there is no checkpoint yet."""
    if not path or not os.path.exists(path):
        return None
    stored = Checkpoint(path)
    stored.check_choice("")
    if stored.model != model_digest(model.written):
        model = _as_first_read(model, stored.model, stored.place, detection.limit, notes)
        stored.check_model(model)
    return (
        _group_of_format_1(model, detection, stored.group, notes) if stored.version == 1 else stored.stored_group(model)
    )


def _group_of_format_1(model: Model, detection: Detection, digest: object, notes: Notes) -> Detected:
    """That of the parse graph. If none fits the checkpoint, today's, for which it is then refused."""
    group = detect(model, detection, notes)
    has_cells = any(isinstance(expr, Element) and isinstance(expr.args[0], Sum) for expr in model.expressions)
    if group_digest(group) != digest and has_cells:
        earlier = detect(model, detection._replace(with_cells=False))
        if group_digest(earlier) == digest:
            notes.warn(
                f"the checkpoint is from a release that found a group of order {earlier.order}, and the count goes on "
                f"under that; a new count would use one of order {group.order}"
            )
            return earlier
    return group


def _as_first_read(model: Model, digest: object, place: Place, limit: float | None, notes: Notes) -> Model:
    from gsymex.compat.model_of_checkpoint_1 import first_reading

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
        raise _counted_other_variables(place)
    return _as_read_then(written, notes)


def _counted_other_variables(place: Place) -> InputError:
    message = "the checkpoint is from a release that counted other variables than those that make a solution"
    return InputError(message, place, "its numbers may be wrong; delete it to count afresh")


def _as_read_then(written: Written, notes: Notes) -> Model:
    notes.inform("the checkpoint is from an earlier release, so the model is read as it was then")
    return Model.normalise(written)
