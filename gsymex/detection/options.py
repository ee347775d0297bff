"""The choices about detection. They stand apart so that a run which never detects does not import it."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from gsymex.budgets import Deadline, check_seconds
from gsymex.errors import check_choice

if TYPE_CHECKING:
    from gsymex.detection.graph.parse_graph import ParseGraph

DEFAULT_LIMIT = 20.0
ENGINES = ("auto", "nauty", "bliss")


class Detection(NamedTuple):
    """How a model's group is to be found."""

    engine: str = "auto"
    limit: float | None = DEFAULT_LIMIT
    # Whether further symmetries may be guessed and proved. Naming an engine rules that out too.
    meaning: bool = True
    # Whether the group is itself the answer. If it only serves a solver, CNF and OPB get a budget of work.
    is_thorough: bool = False
    # Whether any one solution will do. A formula's unused variables, if they are many, then need no breaking.
    skips_unused: bool = False
    # Whether the index into an array of several axes shows each axis. In the first release it was a mere number.
    with_cells: bool = True
    # Called once it is likely that there is symmetry, for whoever shares out the time.
    on_promise: Callable[[], object] | None = None
    # Called with the parse graph, for whoever needs to know what it shows.
    on_graph: Callable[[ParseGraph], object] | None = None

    def check(self) -> None:
        check_choice("engine", self.engine, ENGINES)
        check_seconds("detection limit", self.limit)

    def within(self, deadline: Deadline) -> Detection:
        """Limited so that half of the time is left for the search."""
        return self._replace(limit=min(deadline.remaining() / 2, math.inf if self.limit is None else self.limit))
