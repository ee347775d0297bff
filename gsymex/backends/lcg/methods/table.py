"""The methods by name."""

from __future__ import annotations

from functools import partial

from gsymex.backends.lcg.methods import SetUp
from gsymex.backends.lcg.methods.dominance import dominance
from gsymex.backends.lcg.methods.forced import forced
from gsymex.backends.lcg.methods.minimal import minimal
from gsymex.backends.lcg.methods.restarts import restarts
from gsymex.backends.lcg.methods.sbds import ldsb, one_uip, sbds, sbds_choice

METHODS: dict[str, SetUp] = {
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
