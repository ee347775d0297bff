"""Remarks on a run. They are kept for the result, and logged as they come to the logger "gsymex"."""

from __future__ import annotations

import logging

LOGGER = logging.getLogger("gsymex")
LOGGER.addHandler(logging.NullHandler())

# The level of lines that say how far a run has got. Each replaces the one before.
PROGRESS = 15


class Notes(list[str]):
    def __init__(self, is_logged: bool = True) -> None:
        self._is_logged = is_logged
        self.levels: list[int] = []

    def inform(self, text: str, level: int = logging.INFO) -> None:
        self.append(text)
        self.levels.append(level)
        if self._is_logged:
            LOGGER.log(level, text)

    def warn(self, text: str) -> None:
        self.inform(text, logging.WARNING)
