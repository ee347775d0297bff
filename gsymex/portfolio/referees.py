"""Takes in what the searches of a race report, and says when the answer is final. Each goal has its own referee."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Iterator

from gsymex.backends.base import Event, Floor, Incumbent, Remark, Statistics
from gsymex.backends.result import Progress
from gsymex.portfolio import tuning
from gsymex.portfolio.searches import Searches, SearchProcess


class Referee:
    """Judges a race for one solution: the first that comes, or the first proof that there is none, ends it."""

    def __init__(self, searches: Searches, progress: Progress) -> None:
        self._searches, self._progress = searches, progress
        # Who found the solution that stands, and who made the answer final.
        self.finder: SearchProcess | None = None
        self.finisher: SearchProcess | None = None

    def hear(self, search: SearchProcess, events: Iterable[Event]) -> None:
        self._progress.hear(self._for_the_result(search, events))

    def _for_the_result(self, search: SearchProcess, events: Iterable[Event]) -> Iterator[Event]:
        for event in events:
            if isinstance(event, Statistics):
                search.stats.update(event.amounts)
                self._progress.show(event.amounts)
            elif isinstance(event, Remark) or self._admits(search, event):
                yield event

    def _admits(self, search: SearchProcess, event: Event) -> bool:
        """Takes note of a solution or a bound, and says whether it goes into the result now."""
        self.finder = self.finder or search
        return self.finder is search

    def judge(self, search: SearchProcess, has_ended: bool) -> None:
        """Decides, after a search has been heard, whether it has finished the race."""
        if has_ended or search is self.finder:
            self.finisher = search

    def heeds(self, search: SearchProcess) -> bool:
        return self.finisher is None

    def seconds_to_wait(self) -> float:
        """How soon `act_on_time` has something to do."""
        return math.inf

    def act_on_time(self) -> None:
        """Takes in what was kept waiting, if its time has come."""

    def depends_on(self, search: SearchProcess) -> bool:
        """Whether the race cannot go on if this search fails."""
        return search is self.finder

    def go_on_without(self, solver: str) -> None:
        """Forgets what waits for a solver that has failed."""

    def flush(self) -> None:
        """Takes in what was kept waiting, as the race is over."""

    def deeds(self) -> list[str]:
        """Who did what, for the last note."""
        if self.finder:
            return [f"{self.finder.spec} found the solution"]
        return [f"{self.finisher.spec} proved that there is none"] if self.finisher else []


class OptimisingReferee(Referee):
    """Judges a race for the best solution. It checks each before the other searches get it as a bound."""

    def __init__(self, searches: Searches, progress: Progress) -> None:
        super().__init__(searches, progress)
        self._unchecked: tuple[Incumbent, SearchProcess] | None = None
        self._next_check = 0.0
        self._best_cost: float = math.inf
        # The greatest cost below which some search has proved that there is no solution.
        self._floor: tuple[int, SearchProcess] | None = None

    def _admits(self, search: SearchProcess, event: Event) -> bool:
        if isinstance(event, Floor):
            if self._floor is None or event.cost > self._floor[0]:
                self._floor = event.cost, search
            self._finish_at_the_floor()
        elif isinstance(event, Incumbent) and event.cost < self._cost_to_beat():
            self._unchecked = event, search
        return False

    def _cost_to_beat(self) -> float:
        return self._unchecked[0].cost if self._unchecked else self._best_cost

    def judge(self, search: SearchProcess, has_ended: bool) -> None:
        if has_ended:
            self.flush()
            self.finisher = self.finisher or search

    def seconds_to_wait(self) -> float:
        return max(0.0, self._next_check - time.monotonic()) if self._unchecked else math.inf

    def act_on_time(self) -> None:
        if time.monotonic() >= self._next_check:
            self.flush()

    def depends_on(self, search: SearchProcess) -> bool:
        return False

    def flush(self) -> None:
        if self._unchecked:
            (best, search), start = self._unchecked, time.monotonic()
            self._progress.accept([best.values])
            # Only now, so that Ctrl-C during the check does not lose it.
            self._unchecked = None
            self._searches.slots.best.post(best)
            self._best_cost, self.finder = best.cost, search
            self._next_check = start + (time.monotonic() - start) / tuning.CHECKING_PART_OF_TIME
            self._finish_at_the_floor()

    def _finish_at_the_floor(self) -> None:
        if self._floor and self._best_cost <= self._floor[0]:
            self.finisher = self._floor[1]

    def deeds(self) -> list[str]:
        if self.finder and self.finisher:
            return [*super().deeds(), f"{self.finisher.spec} proved it optimal"]
        return super().deeds()


class ListingReferee(Referee):
    """Judges a race for all solutions, which one search must list: the finder.

    The opener lists far faster than another solver, so another's solutions are held back while it may overtake.
    """

    def __init__(self, searches: Searches, progress: Progress) -> None:
        super().__init__(searches, progress)
        self._held: dict[SearchProcess, list[Event]] = {}
        # They are held until the opener has run for this long in all.
        self._overtaking_seconds = 0.0

    def _admits(self, search: SearchProcess, event: Event) -> bool:
        searches = self._searches
        if self.finder or searches.has_opener_failed or search.spec.solver == searches.opener.solver:
            return super()._admits(search, event)
        if not self._held:
            self._overtaking_seconds = tuning.OVERTAKING_SECONDS + tuning.OVERTAKING_FACTOR * searches.started[0].used
        self._held.setdefault(search, []).append(event)
        return False

    def judge(self, search: SearchProcess, has_ended: bool) -> None:
        if has_ended:
            self._let_list(search)
            self.finisher = search
        elif self._progress.is_trickling():
            time.sleep(tuning.GATHERING_SECONDS)

    def heeds(self, search: SearchProcess) -> bool:
        """Once a search has begun to list, another's end would cut the listing short."""
        return super().heeds(search) and self.finder in (None, search)

    def act_on_time(self) -> None:
        if self._held and self._searches.started[0].used > self._overtaking_seconds:
            self.flush()

    def go_on_without(self, solver: str) -> None:
        if solver == self._searches.opener.solver:
            self.flush()
        self._held.clear()

    def flush(self) -> None:
        if self._held:
            self._let_list(next(iter(self._held)))

    def _let_list(self, search: SearchProcess) -> None:
        """Makes this search the finder, if it has solutions and no other has begun to list."""
        if search in self._held and self.finder is None:
            self.finder = search
            self._progress.hear(self._held[search])
        self._held.clear()

    def deeds(self) -> list[str]:
        return [f"{self.finder.spec} found the solutions"] if self.finder else super().deeds()
