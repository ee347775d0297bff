"""The methods by name."""

from __future__ import annotations

from functools import partial

from gsymex.backends.lcg.methods.dominance import dominance
from gsymex.backends.lcg.methods.forced import forced
from gsymex.backends.lcg.methods.ldsb import ldsb
from gsymex.backends.lcg.methods.minimal import minimal
from gsymex.backends.lcg.methods.one_uip import one_uip
from gsymex.backends.lcg.methods.restarts import restarts
from gsymex.backends.lcg.methods.sbds import sbds, sbds_choice
from gsymex.backends.lcg.methods.setting import Method

METHODS: dict[str, Method] = {
    "minimal": minimal,
    "sbds-1uip": partial(one_uip, False),
    "sbds-crippled": partial(one_uip, True),
    "sbds-choice": sbds_choice,
    **{name: partial(sbds, name) for name in ("sbds", "resbds", "lresbds")},
    "ldsb": ldsb,
    "dominance": dominance,
    "restarts": restarts,
    "forced": forced,
}
