"""The options of static breaking. They stand apart, so that a run which never breaks imports no more than this."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gsymex.errors import InputError, check_choice

METHOD_NAMES = ("none", "auto", "lex", "shatter", "double-lex", "precede", "signature")


class Breaking(NamedTuple):
    """How symmetry is to be broken: `--break`, `--lex` and `--lex-depth`."""

    method: str = "auto"
    # "min" or "max"; None leaves the choice to the method.
    direction: str | None = None
    depth: int | None = None

    def check(self, more_methods: Sequence[str] = ()) -> None:
        check_choice("breaking method", self.method, [*METHOD_NAMES, *more_methods])
        if self.direction is not None:
            check_choice("lex direction", self.direction, ["min", "max"])
        if self.depth is not None and (not isinstance(self.depth, int) or self.depth < 1):
            raise InputError(f"the lex depth must be a positive integer, not {self.depth!r}")
