"""A model and its group, as workers get them."""

from __future__ import annotations

from gsymex.symmetry.detected import Detected


class Packed:
    """A fork keeps the objects. Pickled, only the written model travels, and the same points are made from it again."""

    def __init__(self, group: Detected) -> None:
        self.group = group
