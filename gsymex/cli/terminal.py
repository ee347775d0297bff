"""Notes on standard error, and the one line of progress that a terminal shows beneath them."""

from __future__ import annotations

import sys
import time

from gsymex.notes import PROGRESS, WARNING

_SECONDS_BETWEEN_LINES = 0.1
_ERASE_LINE = "\r\x1b[K"


def clear_progress() -> None:
    if sys.stderr.isatty():
        sys.stderr.write(_ERASE_LINE)
        sys.stderr.flush()


class NotePrinter:
    _last_progress = 0.0

    def __call__(self, level: int, text: str) -> None:
        if level != PROGRESS:
            clear_progress()
            print(f"{'warning' if level >= WARNING else 'note'}: {text}", file=sys.stderr)
        elif time.monotonic() - self._last_progress > _SECONDS_BETWEEN_LINES:
            self._last_progress = time.monotonic()
            print(f"{_ERASE_LINE}{text}", end="", file=sys.stderr, flush=True)
