"""The user's choice of encodings."""

from __future__ import annotations

from gsymex.backends.sat.encoding.integers import INTEGER_ENCODINGS
from gsymex.backends.sat.encoding.sums import SUM_ENCODINGS
from gsymex.errors import check_choice
from gsymex.records import NamedTuple


class Encodings(NamedTuple):
    integers: str = "auto"
    sums: str = "auto"

    def check(self) -> None:
        check_choice("integer encoding", self.integers, ["auto", *INTEGER_ENCODINGS])
        check_choice("sum encoding", self.sums, ["auto", *SUM_ENCODINGS])
