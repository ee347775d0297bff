"""The errors that the library raises."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

from gsymex.picklable import versioned_reduce

_EXCERPT_RADIUS = 60


class Place(NamedTuple):
    """A position in an input, counted from 1. Zero stands for an unknown line or column."""

    file: str
    line: int = 0
    column: int = 0
    text: str = ""

    @staticmethod
    def at(file: str, source: str, offset: int) -> Place:
        start = source.rfind("\n", 0, offset) + 1
        end = source.find("\n", offset)
        text = source[start:] if end < 0 else source[start:end]
        return Place(file, source.count("\n", 0, start) + 1, offset - start + 1, text)

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part)

    def excerpt(self) -> list[str]:
        """The source line, cut to a readable length, and a caret under the column."""
        if not self.text.strip():
            return []
        start = max(0, self.column - 1 - _EXCERPT_RADIUS)
        shown = "".join(c if c.isprintable() else " " for c in self.text[start : start + 2 * _EXCERPT_RADIUS])
        caret = [" " * (self.column - 1 - start) + "^"] if self.column else []
        return [f"    {line.rstrip()}" for line in (shown, *caret)]


class GsymexError(Exception):
    """The base of every error that gsymex raises."""

    def __init__(self, message: str, place: Place | None = None, hint: str = "") -> None:
        super().__init__(message, place, hint)
        self.message = message
        self.place = place
        self.hint = hint

    def __reduce__(self) -> str | tuple[Any, ...]:
        """A caller's own subclass is pickled by its name, as any exception is."""
        return versioned_reduce(self) if type(self).__module__.startswith("gsymex.") else super().__reduce__()

    def __str__(self) -> str:
        lines = [f"{self.place}: {self.message}", *self.place.excerpt()] if self.place else [self.message]
        return "\n".join([*lines, f"hint: {self.hint}"] if self.hint else lines)


class InputError(GsymexError):
    """A model, a data file or an option is wrong."""


class UnsupportedFormat(InputError):
    """The file is of a known format that gsymex does not read."""


class SolverError(GsymexError):
    """A solver is missing, failed, or gave an answer that does not check."""


def suggest(name: str, known: Iterable[str], otherwise: str = "") -> str:
    """A hint that offers the known name nearest to a misspelt one."""
    from difflib import get_close_matches

    folded = {candidate.lower(): candidate for candidate in known}
    nearest = get_close_matches(name.lower(), folded, n=1, cutoff=0.5)
    return f"did you mean '{folded[nearest[0]]}'?" if nearest else otherwise


def check_choice(what: str, name: str, choices: Collection[str]) -> None:
    if name not in choices:
        hint = f"{suggest(str(name), choices)} choose from {', '.join(choices)}".strip()
        raise InputError(f"unknown {what} '{name}'", hint=hint)
