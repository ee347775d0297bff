"""The searches of a race, as processes: their start, their weights, and their restart for a larger group."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from gsymex.backends.options import Options
from gsymex.model.model import Model
from gsymex.portfolio import tasks, tuning
from gsymex.portfolio.line_up import BreakingRole, SearchSpec, Shares
from gsymex.portfolio.messages import BreakingSetup, GroupFound, Slots
from gsymex.portfolio.shared_slot import SharedSlot
from gsymex.portfolio.time_slicing import SlicedProcess
from gsymex.processes import Line


class SearchProcess(SlicedProcess):
    """The process of one search, with the statistics that it has sent."""

    def __init__(self, spec: SearchSpec, task: Callable[[Line], object], prepare: Callable[[], object]) -> None:
        super().__init__(task, prepare)
        self.spec = spec
        self.stats: dict[str, float] = {}


class Searches:
    """Starts and ends the searches of a race, and holds the breaking that a new one gets."""

    def __init__(self, model: Model, options: Options, opener: SearchSpec, imposed: BreakingSetup | None) -> None:
        self._model, self._options = model, options
        self.opener = opener._replace(is_broken=imposed is not None)
        self.slots = Slots(SharedSlot(), SharedSlot())
        self.role = BreakingRole.IMPOSED if imposed else BreakingRole.NONE
        self._breaking = imposed or BreakingSetup()
        self.live: dict[SearchSpec, SearchProcess] = {}
        # Also those that have ended. The first is the opener.
        self.started: list[SearchProcess] = []
        self.failed_solvers: set[str] = set()

    @property
    def set_up(self) -> float:
        """The seconds that the opener took to set up, or 0 until it has."""
        return self.started[0].stats.get("encode", 0.0) if self.started else 0.0

    @property
    def has_opener_failed(self) -> bool:
        return self.opener.solver in self.failed_solvers

    def keep_to(self, shares: Shares, is_detecting: bool) -> list[SlicedProcess]:
        """Ends the searches that have no share, and adds those that are new."""
        for spec in self.live.keys() - shares:
            self.live.pop(spec).close()
        strongest = max(shares.values())
        for spec, share in shares.items():
            if spec not in self.live:
                self._add(spec, awaits_predicates=is_detecting and spec == self.opener and self._opener_can_go_on)
                if share < strongest:
                    part = 1 if 2 * share < strongest else tuning.RIVAL_PART_OF_HEAD_START
                    wait = self.started[0].used + part * tuning.HEAD_START.after(self.set_up)
                    self.live[spec].handicap = wait / strongest
            self.live[spec].weight = share
        return list(self.live.values())

    def _add(self, spec: SearchSpec, awaits_predicates: bool) -> None:
        breaking = self._breaking if spec.is_broken else BreakingSetup()
        task = partial(tasks.run_search, self._model, self._options, spec, breaking, self.slots, awaits_predicates)
        self.live[spec] = SearchProcess(spec, task, partial(tasks.import_backend, self._options, spec))
        self.started.append(self.live[spec])

    @property
    def _opener_can_go_on(self) -> bool:
        """Whether it can take predicates while it runs, and has had none."""
        return self.role is BreakingRole.NONE and self.opener.solver in tuning.OPENERS_THAT_TAKE_PREDICATES

    def is_worth_a_restart(self, order: int, larger: int) -> bool:
        """Whether the searches that break a group of this order should give way to those for a larger one."""
        used = max((search.used for spec, search in self.live.items() if spec.is_broken), default=0.0)
        return larger >= tuning.RESTART_GAIN * order or used <= tuning.CHEAP_RESTART.after(self.set_up)

    def break_by(self, found: GroupFound) -> None:
        """Ends the searches that break. Two groups' predicates may keep different solutions, so none gets both."""
        for spec in [spec for spec in self.live if spec.is_broken]:
            self.live.pop(spec).close()
        if self._opener_can_go_on and (opener := self.live.pop(self.opener, None)):
            self.slots.breaking.post(found.breaking._replace(generators=()))
            opener.spec = self.opener._replace(is_broken=True)
            self.live[opener.spec] = opener
        self._breaking, self.role = found.breaking, BreakingRole.of_order(found.order)

    def close(self) -> None:
        for search in self.started:
            search.close()
        for slot in self.slots:
            slot.close()
