"""SBDS on the learnt nogoods."""

from __future__ import annotations

from gsymex.backends.lcg import core
from gsymex.backends.lcg.methods.selection import swaps_and_generators, symmetry_table
from gsymex.backends.lcg.methods.setting import Setting


def one_uip(is_crippled: bool, setting: Setting) -> None:
    engine = setting.problem.engine
    engine.decides_declared_only = True
    setting.prefer_order("min-domain")
    if not engine.learning:
        setting.notes.append("without learning there are no 1UIP nogoods, so only the choices are mapped")
    engine.use(core.OneUip(engine, symmetry_table(setting, swaps_and_generators(setting.group)), is_crippled))
