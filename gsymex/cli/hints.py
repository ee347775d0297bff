"""The library does not know which command called it, so its hints are fitted to the command here."""

from __future__ import annotations

import re
from collections.abc import Container

# What stands in quotes is a whole command line, or the user's text.
_OPTION = re.compile(r"'[^']*'|(?<![\w-])--([a-z][a-z-]*)")
_BETWEEN_WAYS = re.compile(r"(; or |; |, or )")


def fitted(hint: str, options: Container[str]) -> str:
    """Each option as this command spells it, and without the ways out that need an option it lacks."""

    def spelt(match: re.Match[str]) -> str:
        return f"--gsymex-{match[1]}" if match[1] and f"--gsymex-{match[1]}" in options else match[0]

    pieces = ["", *_BETWEEN_WAYS.split(_OPTION.sub(spelt, hint))]
    kept = ""
    for joint, way in zip(pieces[::2], pieces[1::2]):
        if all(not match[1] or match[0] in options for match in _OPTION.finditer(way)):
            kept += joint + way if kept else way
    return kept
