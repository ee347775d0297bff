"""Everything that a user can choose about a run, as one value."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from gsymex.backends.lcg.options import DYNAMIC_METHODS, Search
from gsymex.backends.sat.encoding.integers import INTEGER_ENCODINGS
from gsymex.backends.sat.encoding.sums import SUM_ENCODINGS
from gsymex.breaking.options import Breaking
from gsymex.budgets import Deadline
from gsymex.detection.options import Detection
from gsymex.errors import check_choice

if TYPE_CHECKING:
    from gsymex.symmetry.detected import Detected


class Encodings(NamedTuple):
    """The names of the encodings for integers and for sums."""

    integers: str = "auto"
    sums: str = "auto"

    def check(self) -> None:
        check_choice("integer encoding", self.integers, ["auto", *INTEGER_ENCODINGS])
        check_choice("sum encoding", self.sums, ["auto", *SUM_ENCODINGS])


@dataclass(frozen=True, eq=False, repr=False)
class Options:
    """All the options of a run. docs/commands.md says what each means."""

    solver: str = "auto"
    # An outside solver's words, and what it or Exact is given: "cnf" or "opb".
    command: tuple[str, ...] = ()
    to: str | None = None
    # Whether other solvers work on the model too. One may then keep to what the others cannot do.
    has_company: bool = False
    listing: bool = False
    seed: int = 0
    jobs: int = 1
    scheduler: str | None = None
    deadline: Deadline = field(default_factory=Deadline)
    detection: Detection = field(default_factory=Detection)
    # The group that the user chose. Nothing is detected then.
    group: Detected | None = None
    breaking: Breaking = field(default_factory=Breaking)
    encodings: Encodings = field(default_factory=Encodings)
    search: Search = field(default_factory=Search)

    @property
    def breaks_during_search(self) -> bool:
        return self.breaking.method in DYNAMIC_METHODS

    def check(self) -> None:
        self.detection.check()
        self.breaking.check(DYNAMIC_METHODS)
        self.encodings.check()
        self.search.check()
