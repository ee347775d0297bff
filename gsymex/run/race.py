"""Several searches on one model, with detection beside them, until one has the final answer.

Searches that break differently share only solutions and bounds.
"""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from gsymex.backends.base import GaveUp
from gsymex.backends.events import Floor, Incumbent, Remark, Solutions, Statistics
from gsymex.backends.options import Options
from gsymex.deadline import OutOfTime
from gsymex.errors import GsymexError, SolverError
from gsymex.model.model import Model
from gsymex.run.board import Board
from gsymex.run.entrants import Boards, Broken, detection_work, import_backend, search_work
from gsymex.run.plan import Entry, Plan, Symmetry
from gsymex.run.result import Progress
from gsymex.run.sharing import Cores, Runner

# Each stage lasts some seconds, and some multiple of the time that the opener took to set up.
# The opener runs alone; three times as long while it meets few failures.
OPENING_SECONDS, _SET_UPS_FOR_OPENING = 0.05, 1.4
_FEW_FAILURES, _FEW_FAILURES_OF_DECISIONS = 400, 0.1
_SLOW_SET_UP_SECONDS = 1.5
# The other searches wait for detection; longer once it says that symmetry is likely.
DETECTION_SECONDS, _SET_UPS_FOR_DETECTION = 0.2, 2
_PATIENCE_WITH_A_PROMISE = 4
_MOST_OF_THE_REST = 0.25
HEAD_START_SECONDS, _SET_UPS_OF_HEAD_START = 0.5, 3
_EARLY_DETECTION_WEIGHT = 30.0
_LATE_DETECTION_SHARE = 0.15
# Checking solutions may take this share of the time. One that is overtaken while it waits is never checked.
_CHECKING_SHARE = 0.1
_GATHERING_SECONDS = 0.02


class Race:
    def __init__(self, model: Model, options: Options, progress: Progress, imposed: Broken | None) -> None:
        """With `imposed`, all searches break by that. Without, they break by what detection finds, if it is to run."""
        self._model, self._options, self._progress = model, options, progress
        self._plan = Plan(model, options)
        self._broken = imposed
        self._symmetry = Symmetry.IMPOSED if imposed else Symmetry.NONE
        self._optimises = bool(model.cost) and not options.listing
        self._boards = Boards(Board(), Board())
        self._runners: dict[Entry, Runner] = {}
        self._stats: dict[Runner, dict[str, float]] = {}
        self._failed: set[str] = set()
        self._detector, self._patience = None, 1.0
        if imposed is None and options.breaking.method != "none":
            self._detector = Runner("detection", detection_work(model, options))
        self._opener = self._plan.opener._replace(is_broken=imposed is not None)
        self._is_opening = self._plan.cores == 1
        # The best solution that has come, while it is not checked; and who found the best that is.
        self._waiting: tuple[Runner, Incumbent] | None = None
        self._next_check = 0.0
        self._best_cost: int | None = None
        self._finder: Runner | None = None
        self._floor: tuple[int, Runner] | None = None
        self._finisher: Runner | None = None
        self._started: list[Runner] = []

    def run(self) -> None:
        """Returns when the answer is final."""
        deadline, cores = self._options.deadline, Cores(self._plan.cores)
        try:
            while self._finisher is None:
                deadline.check()
                pause = max(0.0, self._next_check - time.monotonic()) if self._waiting else deadline.remaining()
                for runner in cores.wait(self._field(), min(pause, deadline.remaining())):
                    if self._finisher is None and self._is_heeded(runner):
                        self._hear(runner)
                if self._waiting and time.monotonic() >= self._next_check:
                    self._check_waiting()
        except (OutOfTime, GaveUp, KeyboardInterrupt):
            self._conclude()
            raise
        else:
            self._conclude()
        finally:
            self._close()

    def _field(self) -> list[Runner]:
        """Those that may run now."""
        if self._options.listing and self._finder:
            return self._enter({entry: 1.0 for entry, runner in self._runners.items() if runner is self._finder})
        if self._is_opening and self._opener.solver not in self._failed and not self._has_opened():
            return self._enter({self._opener: 1.0})
        self._is_opening = False
        line_up = self._plan.line_up(self._symmetry, has_solution=self._finder is not None)
        entries = {entry: share for entry, share in line_up.items() if entry.solver not in self._failed}
        if self._detector is None:
            return self._enter(entries)
        window = self._patience * (DETECTION_SECONDS + _SET_UPS_FOR_DETECTION * (self._set_up or 0.0))
        if self._detector.used < min(window, _MOST_OF_THE_REST * self._options.deadline.remaining()):
            self._detector.weight = max(entries.values()) * _EARLY_DETECTION_WEIGHT
            places = enumerate(entries.items())
            entries = {
                e: share for place, (e, share) in places if place < max(1, self._plan.cores - 1) or e in self._runners
            }
        else:
            self._detector.weight = sum(entries.values()) * _LATE_DETECTION_SHARE
        return [self._detector, *self._enter(entries)]

    @property
    def _set_up(self) -> float | None:
        """How long the opener took to take the model in, which measures the model's size on this machine."""
        return self._stats.get(self._started[0], {}).get("encode") if self._started else None

    def _has_opened(self) -> bool:
        if not self._started:
            return False
        opener = self._started[0]
        if self._set_up is None:
            return opener.used > _SLOW_SET_UP_SECONDS
        stats = self._stats[opener]
        decisions = 0 if self._optimises else stats.get("decisions", 0)
        is_stuck = stats.get("failures", _FEW_FAILURES) >= max(_FEW_FAILURES, _FEW_FAILURES_OF_DECISIONS * decisions)
        return opener.used > (OPENING_SECONDS + _SET_UPS_FOR_OPENING * self._set_up) * (1 if is_stuck else 3)

    def _enter(self, entries: dict[Entry, float]) -> list[Runner]:
        for entry in self._runners.keys() - entries:
            self._runners.pop(entry).close()
        strongest = max(entries.values())
        for entry, share in entries.items():
            if entry not in self._runners:
                awaits_predicates = self._plan.opener_goes_on and entry == self._opener and self._detector is not None
                work = search_work(self._model, self._options, entry, self._broken, self._boards, awaits_predicates)
                runner = self._runners[entry] = Runner(str(entry), work, partial(import_backend, self._options, entry))
                self._started.append(runner)
                # The best bet gets a head start, so that a short run does not pay for setting up the others.
                if share < strongest:
                    lead = HEAD_START_SECONDS + _SET_UPS_OF_HEAD_START * (self._set_up or 0.0)
                    runner.handicap = (self._started[0].used + lead * (1 if 2 * share < strongest else 0.4)) / strongest
            self._runners[entry].weight = share
        return list(self._runners.values())

    def _is_heeded(self, runner: Runner) -> bool:
        """Once a search has begun to list, another's end would cut the listing short."""
        if self._options.listing and self._finder:
            return runner is self._finder
        return runner is self._detector or runner in self._runners.values()

    def _hear(self, runner: Runner) -> None:
        assert runner.child
        try:
            if runner is self._detector:
                self._hear_detection(runner.child.receive())
                return
            self._progress.hear(self._for_the_result(runner, runner.child.receive()))
        except (GsymexError, GaveUp, MemoryError) as error:
            self._drop(runner, error)
            return
        if runner.child.is_done or (runner is self._finder and not self._optimises and not self._options.listing):
            self._check_waiting()
            self._finisher = self._finisher or runner
        elif self._options.listing and self._progress.is_trickling():
            time.sleep(_GATHERING_SECONDS)

    def _hear_detection(self, messages: Iterable[Any]) -> None:
        for finding in messages:
            if finding is None:
                self._patience = _PATIENCE_WITH_A_PROMISE
                continue
            assert self._detector
            self._detector.close()
            self._detector = None
            self._progress.stats.update(finding.stats)
            for level, text in finding.notes:
                self._progress.notes.inform(text, level)
            if finding.broken.predicates:
                self._broken, self._symmetry = finding.broken, Symmetry.of_order(finding.order)
                if self._plan.opener_goes_on and (opener := self._runners.pop(self._opener, None)):
                    self._boards.predicates.post(finding.broken.predicates)
                    self._runners[entry := self._opener._replace(is_broken=True)] = opener
                    opener.name = str(entry)

    def _for_the_result(self, runner: Runner, events: Iterable[Any]) -> Iterator[Solutions | Remark]:
        for event in events:
            if isinstance(event, Statistics):
                self._stats.setdefault(runner, {}).update(event.amounts)
                self._progress.show(event.amounts)
            elif isinstance(event, Floor):
                self._floor = max(self._floor or (event.cost, runner), (event.cost, runner), key=lambda pair: pair[0])
                self._finish_at_the_floor()
            elif isinstance(event, Incumbent):
                known = self._waiting[1].cost if self._waiting else self._best_cost
                if known is None or event.cost < known:
                    self._waiting = runner, event
            elif isinstance(event, Remark) or self._finder in (None, runner):
                self._finder = runner if isinstance(event, Solutions) else self._finder
                yield event

    def _check_waiting(self) -> None:
        """Only a checked solution becomes a bound."""
        if self._waiting:
            (runner, best), start = self._waiting, time.monotonic()
            self._progress.accept([best.values])
            # Only now, so that Ctrl-C during the check does not lose it.
            self._waiting = None
            self._boards.best.post(best)
            self._best_cost, self._finder = best.cost, runner
            self._next_check = start + (time.monotonic() - start) / _CHECKING_SHARE
            self._finish_at_the_floor()

    def _finish_at_the_floor(self) -> None:
        if self._floor and self._best_cost is not None and self._best_cost <= self._floor[0]:
            self._finisher = self._floor[1]

    def _drop(self, runner: Runner, error: Exception) -> None:
        """Detection may fail, and a solver that nobody asked for, if another is left and no listing depends on it."""
        cause = "out of memory" if isinstance(error, MemoryError) else error.args[0]
        is_fault = isinstance(error, SolverError | MemoryError)
        if runner is self._detector and is_fault:
            runner.close()
            self._detector = None
            self._progress.notes.warn(f"going on without breaking, as detection failed: {cause}")
            return
        entry = next((entry for entry, other in self._runners.items() if other is runner), None)
        if entry is None or not self._plan.shares.keys() - self._failed - {entry.solver}:
            raise error
        if runner is self._finder and not self._optimises:
            raise error
        self._failed.add(entry.solver)
        notes = self._progress.notes
        (notes.warn if is_fault else notes.inform)(f"going on without {entry.solver}: {cause}")

    def _conclude(self) -> None:
        self._check_waiting()
        if self._started:
            self._progress.stats.update(self._stats.get(self._finisher or self._finder or self._started[0], {}))
        if self._options.solver == "auto" or len(self._started) > 1:
            self._progress.notes.inform(self._account())

    def _close(self) -> None:
        for runner in [*self._started, *filter(None, [self._detector])]:
            runner.close()
        for board in self._boards:
            board.close()

    def _account(self) -> str:
        ran = ", ".join(f"{runner.name} for {runner.used:.2f} s" for runner in self._started if runner.child)
        deeds = [f"{self._finder.name} found the solution{'s' * self._options.listing}"] if self._finder else []
        if self._finisher and (self._optimises or not self._finder):
            deeds.append(f"{self._finisher.name} proved {'it optimal' if self._finder else 'that there is none'}")
        return "; ".join([f"ran {ran or 'no solver'}", *filter(None, [", and ".join(deeds)])])
