"""The argument `group`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gsymex.detection.options import Detection
from gsymex.model.model import Model

if TYPE_CHECKING:
    from gsymex.symmetry.detected import Detected
    from gsymex.usergroups.choosing import GroupChoice


def with_group(model: Model, group: GroupChoice | None, detection: Detection) -> tuple[Model, Detected | None]:
    """The verified group if one is chosen, and the model to go on with."""
    if group is None:
        return model, None
    from gsymex.usergroups.choosing import chosen_group

    detection.check()
    chosen = chosen_group(model, group, detection.limit)
    return chosen.points.model, chosen
