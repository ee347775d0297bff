"""Remarks on a run. They are kept for the result, and told as they come: to the logger "gsymex", or to a listener."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from logging import Logger

# The levels of `logging`. Each line of progress says how far a run has got, and replaces the one before.
PROGRESS, INFO, WARNING = 15, 20, 30


@cache
def _logger() -> Logger:
    import logging

    logger = logging.getLogger("gsymex")
    logger.addHandler(logging.NullHandler())
    return logger


class _Log:
    """The command line listens, and so starts without importing `logging`."""

    def __init__(self) -> None:
        self.listener: Callable[[int, str], object] | None = None
        # The least level that the listener hears.
        self.level = INFO
        self.is_silenced = False

    def is_heard(self, level: int) -> bool:
        return not self.is_silenced and (level >= self.level if self.listener else _logger().isEnabledFor(level))

    def tell(self, level: int, text: str) -> None:
        if self.is_heard(level):
            (self.listener or _logger().log)(level, text)

    def warn(self, text: str) -> None:
        self.tell(WARNING, text)


LOG = _Log()


class Notes(list[str]):
    """The remarks of one run. Each is kept for the result, and told as it comes."""

    def __init__(self, is_logged: bool = True) -> None:
        self._is_logged = is_logged
        self.levels: list[int] = []

    def inform(self, text: str, level: int = INFO) -> None:
        self.append(text)
        self.levels.append(level)
        if self._is_logged:
            LOG.tell(level, text)

    def warn(self, text: str) -> None:
        self.inform(text, WARNING)
