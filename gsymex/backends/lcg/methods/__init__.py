"""Breaking during search: a file for each family of methods. A method is a function that takes a `Setting`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from gsymex.backends.lcg.options import VARIABLE_ORDERS, Search
from gsymex.backends.lcg.problem import Problem
from gsymex.symmetry.detected import Detected


@dataclass(frozen=True, eq=False, repr=False)
class Setting:
    """The solver, the group and the options that a method of breaking during search works with."""

    problem: Problem
    group: Detected
    search: Search
    listing: bool
    notes: list[str] = field(default_factory=list)

    def prefer_order(self, name: str) -> None:
        self.problem.engine.variable_order = VARIABLE_ORDERS.index(self.search.var_order or name)

    def search_as_a_tree(self) -> None:
        """Depth first, on the declared variables, so that each finished subtree gives a nogood with images."""
        self.problem.engine.is_chronological = self.problem.engine.decides_declared_only = True
        self.prefer_order("min-domain")

    def stop_learning(self, method: str) -> None:
        if self.search.learning:
            self.problem.engine.learning = False
            self.notes.append(f"{method} searches without learning")


# A method sets the solver up. One that works in rounds gives an iterator, which prepares each round and then yields
# the number of failures that it may take.
SetUp: TypeAlias = Callable[[Setting], Iterator[int] | None]
