"""How long each stage of a race lasts.

Each lasts some seconds, and some multiple of the time that the opener took to set up, which measures the model's size
on this machine.
"""

from __future__ import annotations

import math
from collections.abc import Mapping

from gsymex.records import NamedTuple

# The opener runs alone; longer while it meets few failures, and longer still while it decides far more than it fails.
OPENING_SECONDS, _SET_UPS_FOR_OPENING = 0.03, 1.4
_FEW_FAILURES, _FEW_FAILURES_OF_DECISIONS = 400, 0.1
_PATIENCE_WITH_FEW_FAILURES, _PATIENCE_WITH_MANY_DECISIONS = 3, 8
SLOW_SET_UP_SECONDS = 1.5
# The other searches wait for detection; longer once it says that symmetry is likely.
DETECTION_SECONDS, _SET_UPS_FOR_DETECTION = 0.2, 2
_PATIENCE_WITH_A_PROMISE = 4
_MOST_OF_THE_REST = 0.25
# After that, a detection that has said so gets half of the time for a while, and any other a small share.
_WINDOWS_AS_AN_EQUAL, _LATE_DETECTION_SHARE = 16, 0.15
HEAD_START_SECONDS, _SET_UPS_OF_HEAD_START = 0.5, 3
# The search for symmetry by meaning has this much of the searches' share at first, and then that. It would never
# run with less than a slice's share of the time.
_EARLY_MEANING_SHARE, _LATE_MEANING_SHARE = 0.25, 0.08
_WINDOWS_OF_EARLY_MEANING = 2
# A group that is less than so many times as large is worth a restart only for so many head starts.
_LARGE_GAIN, _HEAD_STARTS_TO_LOSE = 8, 4
# In a listing, how much longer than a slow lister's first solution the fast one's may take.
LISTER_SECONDS, _PATIENCE_WITH_THE_LISTER = 1.0, 5


class Stages(NamedTuple):
    # The opener's statistics so far.
    stats: Mapping[str, float]

    @property
    def _set_up(self) -> float:
        return self.stats.get("encode", 0.0)

    def has_opened(self, used: float, optimises: bool) -> bool:
        """Whether the opener, after so many seconds, is to share the core."""
        if "encode" not in self.stats:
            return used > SLOW_SET_UP_SECONDS
        failures = self.stats.get("failures", math.inf)
        patience = _PATIENCE_WITH_FEW_FAILURES if failures < _FEW_FAILURES else 1
        if not optimises and failures < _FEW_FAILURES_OF_DECISIONS * self.stats.get("decisions", 0):
            patience = _PATIENCE_WITH_MANY_DECISIONS
        return used > (OPENING_SECONDS + _SET_UPS_FOR_OPENING * self._set_up) * patience

    @property
    def _window(self) -> float:
        return DETECTION_SECONDS + _SET_UPS_FOR_DETECTION * self._set_up

    def detection_goes_first(self, used: float, has_promised: bool, seconds_left: float) -> bool:
        patience = _PATIENCE_WITH_A_PROMISE if has_promised else 1
        return used < min(patience * self._window, _MOST_OF_THE_REST * seconds_left)

    def late_detection_share(self, used: float, has_promised: bool, seconds_left: float) -> float:
        """Against all searches together, once it no longer goes first."""
        is_awaited = has_promised and used < min(_WINDOWS_AS_AN_EQUAL * self._window, _MOST_OF_THE_REST * seconds_left)
        return 1.0 if is_awaited else _LATE_DETECTION_SHARE

    def is_finder_early(self, used: float) -> bool:
        """For the search that goes without breaking beside those that have it."""
        return used < self._window

    def meaning_share(self, used: float) -> float:
        """`used` counts from when the graph's group was found."""
        return _EARLY_MEANING_SHARE if used < _WINDOWS_OF_EARLY_MEANING * self._window else _LATE_MEANING_SHARE

    @property
    def head_start(self) -> float:
        """For the best bet, so that a short run does not pay for setting up the others."""
        return HEAD_START_SECONDS + _SET_UPS_OF_HEAD_START * self._set_up

    def is_worth_a_restart(self, order: int, larger: int, used: float) -> bool:
        """For searches that have broken a group of this order for so many seconds."""
        return larger >= _LARGE_GAIN * order or used <= _HEAD_STARTS_TO_LOSE * self.head_start


def lister_seconds(used: float) -> float:
    """How long the opener of a listing may run in all, if another had a solution when it had used so much."""
    return LISTER_SECONDS + _PATIENCE_WITH_THE_LISTER * used
