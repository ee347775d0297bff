"""How the solver searches."""

from __future__ import annotations

import os
from typing import NamedTuple

from gsymex.errors import check_choice

# The compiled solver numbers the orders by their places here; the value orders from 1, as 0 is the saved phase.
VARIABLE_ORDERS = ("activity", "input", "min-domain")
VALUE_ORDERS = ("min", "max", "random")
FILTERS = ("gac", "incngs", "wnc", "gwic")
SBDS_METHODS = ("sbds-choice", "sbds", "resbds", "lresbds")
DYNAMIC_METHODS = ("minimal", "sbds-1uip", "sbds-crippled", *SBDS_METHODS, "ldsb", "dominance", "restarts", "forced")


def checks_explanations() -> bool:
    return bool(os.environ.get("GSYMEX_CHECK_EXPLANATIONS"))


class Search(NamedTuple):
    """The options of lcg's search. None leaves a choice to the method."""

    var_order: str | None = None
    value_order: str | None = None
    learning: bool = True
    nogoods: str | None = None
    seed: int = 0

    def check(self) -> None:
        for what, name, choices in (
            ("variable order", self.var_order, VARIABLE_ORDERS),
            ("value order", self.value_order, VALUE_ORDERS),
            ("nogood filter", self.nogoods, FILTERS),
        ):
            if name is not None:
                check_choice(what, name, choices)
