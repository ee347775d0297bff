"""SBDS on the search's own choices, whole or partial, and its recursive forms."""

from __future__ import annotations

from gsymex.backends.lcg import core
from gsymex.backends.lcg.methods.selection import neighbours_and_products, swaps_and_generators, symmetry_table
from gsymex.backends.lcg.methods.setting import Setting

_FILTERS: dict[str, type[core.Sbds]] = {"gac": core.Gac, "incngs": core.IncNgs, "wnc": core.Wnc, "gwic": core.Gwic}
# As the compiled filters number them.
_RECURSION = {"sbds": 0, "lresbds": 1, "resbds": 2}


def sbds_choice(setting: Setting) -> None:
    """With learning, as Chu et al. run it."""
    _start(setting, symmetry_table(setting, swaps_and_generators(setting.group)), 0)


def sbds(name: str, setting: Setting) -> None:
    """Without learning, as Lee and Zhu run it, so that the tree depends on the filter alone."""
    setting.stop_learning(name)
    _start(setting, symmetry_table(setting, neighbours_and_products(setting.group)), _RECURSION[name])


def _start(setting: Setting, table: core.Symmetries, recursion: int) -> None:
    engine = setting.problem.engine
    setting.search_as_a_tree()
    engine.use(_FILTERS[setting.search.nogoods or "gwic"](engine, table, recursion))
