"""Lightweight dynamic symmetry breaking."""

from __future__ import annotations

from gsymex.backends.lcg import core
from gsymex.backends.lcg.methods.selection import swaps_and_generators, symmetry_table
from gsymex.backends.lcg.methods.setting import Setting


def ldsb(setting: Setting) -> None:
    engine = setting.problem.engine
    setting.search_as_a_tree()
    engine.use(core.Ldsb(engine, symmetry_table(setting, swaps_and_generators(setting.group))))
