"""Runs several searches on one model, with detection beside them, until one has the final answer.

    OPENING -> SHARING -> LISTING -> FINISHED

A race only moves to the right, and may skip a state. Searches that break differently share only solutions and bounds.
"""

from __future__ import annotations

import math
from enum import Enum

from gsymex.backends.base import GaveUp
from gsymex.backends.options import Options
from gsymex.backends.result import Progress
from gsymex.budgets import OutOfTime
from gsymex.errors import GsymexError, SolverError
from gsymex.model.model import Model
from gsymex.portfolio import tuning
from gsymex.portfolio.detector import Detector, DetectorState
from gsymex.portfolio.line_up import LineUp, Shares
from gsymex.portfolio.messages import BreakingSetup, GroupFound
from gsymex.portfolio.referees import ListingReferee, OptimisingReferee, Referee
from gsymex.portfolio.searches import Searches, SearchProcess
from gsymex.portfolio.time_slicing import SlicedProcess, TimeSlicer


class RaceState(Enum):
    """Who may run."""

    OPENING = "one search runs alone, as an easy model needs no more; with several cores there is no opening"
    SHARING = "the searches and the detector share the time"
    LISTING = "the search that has begun to list all solutions goes on alone"
    FINISHED = "the answer is final"


class Race:
    """One run of the portfolio on this machine. What it finds goes into `progress`."""

    def __init__(self, model: Model, options: Options, progress: Progress, imposed: BreakingSetup | None) -> None:
        """With `imposed`, all searches break by that. Without, they break by what detection finds, if it is to run."""
        self._options, self._progress = options, progress
        self._line_up = LineUp(model, options)
        self._searches = Searches(model, options, self._line_up.opener, imposed)
        self._detector = Detector(model, options, is_wanted=imposed is None and options.breaking.method != "none")
        referee = ListingReferee if options.listing else OptimisingReferee if model.cost else Referee
        self._referee = referee(self._searches, progress)

    def run(self) -> None:
        """Returns when the answer is final."""
        deadline, slicer = self._options.deadline, TimeSlicer(self._line_up.cores)
        state = RaceState.OPENING if self._line_up.cores == 1 else RaceState.SHARING
        try:
            while (state := self._state_after(state)) is not RaceState.FINISHED:
                deadline.check()
                seconds = min(self._referee.seconds_to_wait(), deadline.remaining())
                for process in slicer.wait(self._processes_in(state), seconds):
                    if isinstance(process, SearchProcess):
                        self._hear_search(process)
                    elif self._referee.finisher is None:
                        self._hear_detector()
                self._referee.act_on_time()
        except (OutOfTime, GaveUp, KeyboardInterrupt):
            self._conclude()
            raise
        else:
            self._conclude()
        finally:
            self._searches.close()
            self._detector.close()

    def _state_after(self, state: RaceState) -> RaceState:
        if self._referee.finisher:
            return RaceState.FINISHED
        if self._options.listing and self._referee.finder:
            return RaceState.LISTING
        if state is RaceState.OPENING and not self._has_opened():
            return RaceState.OPENING
        return RaceState.SHARING

    def _has_opened(self) -> bool:
        if not self._searches.started:
            return False
        opener, optimises = self._searches.started[0], isinstance(self._referee, OptimisingReferee)
        return self._searches.has_opener_failed or opener.used > opening_seconds(opener.stats, optimises)

    def _processes_in(self, state: RaceState) -> list[SlicedProcess]:
        """Those that may run, each with its weight set."""
        searches, detector = self._searches, self._detector
        is_detecting = detector.state is not DetectorState.OFF
        if state is RaceState.OPENING:
            return searches.keep_to({searches.opener: 1.0}, is_detecting)
        if state is RaceState.LISTING:
            assert self._referee.finder
            return searches.keep_to({self._referee.finder.spec: 1.0}, is_detecting)
        shares = self._shares()
        if not is_detecting:
            return searches.keep_to(shares, is_detecting)
        seconds_left = self._options.deadline.remaining()
        detector.take_share(shares, searches.set_up, seconds_left)
        if detector.goes_first(searches.set_up, seconds_left):
            on_other_cores = list(shares)[: max(1, self._line_up.cores - 1)]
            shares = {spec: share for spec, share in shares.items() if spec in on_other_cores or spec in searches.live}
        return [detector, *searches.keep_to(shares, is_detecting)]

    def _shares(self) -> Shares:
        searches = self._searches
        shares = self._line_up.shares(searches.role, self._referee.finder is not None)
        return {spec: share for spec, share in shares.items() if spec.solver not in searches.failed_solvers}

    def _hear_search(self, search: SearchProcess) -> None:
        """Reads its messages, unless one that was heard just before has ended it or made it needless."""
        if search not in self._searches.live.values() or not self._referee.heeds(search):
            return
        assert search.child
        try:
            self._referee.hear(search, search.child.receive())
        except (GsymexError, GaveUp, MemoryError) as error:
            self._go_on_without(search, error)
        else:
            self._referee.judge(search, search.child.is_done)

    def _go_on_without(self, search: SearchProcess, error: Exception) -> None:
        """Leaves out a solver that has failed. Raises its error if no other is left, or the answer depends on it."""
        solver, failed = search.spec.solver, self._searches.failed_solvers
        if self._line_up.solvers.keys() <= failed | {solver} or self._referee.depends_on(search):
            raise error
        failed.add(solver)
        self._referee.go_on_without(solver)
        notes = self._progress.notes
        tell = notes.warn if isinstance(error, SolverError | MemoryError) else notes.inform
        tell(f"going on without {solver}: {_cause(error)}")

    def _hear_detector(self) -> None:
        try:
            for found in self._detector.groups_found():
                self._take(found)
        except (SolverError, MemoryError) as error:
            loss = "symmetry by meaning" if self._detector.state is DetectorState.MEANING else "breaking"
            self._detector.close()
            self._progress.notes.warn(f"going on without {loss}, as detection failed: {_cause(error)}")

    def _take(self, found: GroupFound) -> None:
        if not self._searches.is_worth_a_restart(self._detector.order, found.order):
            return
        self._detector.order = found.order
        self._progress.stats.update(found.stats)
        for level, text in found.notes:
            self._progress.notes.inform(text, level)
        if found.breaking.predicates:
            self._searches.break_by(found)

    def _conclude(self) -> None:
        """Completes the result with what was kept waiting, the statistics, and a note on who did what."""
        referee, started = self._referee, self._searches.started
        referee.flush()
        if started:
            self._progress.stats.update((referee.finisher or referee.finder or started[0]).stats)
        if self._options.solver == "auto" or len(started) > 1:
            ran = ", ".join(f"{search.spec} for {search.used:.2f} s" for search in started if search.child)
            deeds = ", and ".join(referee.deeds())
            self._progress.notes.inform(f"ran {ran or 'no solver'}" + (f"; {deeds}" if deeds else ""))


def opening_seconds(stats: dict[str, float], optimises: bool) -> float:
    """How long the opener runs alone, by its statistics so far."""
    if "encode" not in stats:
        return tuning.OPENING_SET_UP_SECONDS
    durations, failures = [tuning.OPENING], stats.get("failures", math.inf)
    if failures < tuning.FEW_FAILURES:
        durations.append(tuning.OPENING_WITH_FEW_FAILURES)
    if not optimises and failures < tuning.FEW_FAILURES_PER_DECISION * stats.get("decisions", 0):
        durations.append(tuning.OPENING_WITH_MANY_DECISIONS)
    return max(duration.after(stats["encode"]) for duration in durations)


def _cause(error: Exception) -> str:
    return "out of memory" if isinstance(error, MemoryError) else str(error.args[0])
