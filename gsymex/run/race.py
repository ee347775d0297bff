"""Several searches on one model, with detection beside them, until one has the final answer.

Searches that break differently share only solutions and bounds.
"""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator
from typing import Any

from gsymex.backends.base import GaveUp
from gsymex.backends.events import Floor, Incumbent, Remark, Solutions, Statistics
from gsymex.backends.options import Options
from gsymex.deadline import OutOfTime
from gsymex.errors import GsymexError, SolverError
from gsymex.model.model import Model
from gsymex.run.board import Board
from gsymex.run.entrants import Broken, detection_work, search_work
from gsymex.run.plan import Entry, Plan, Symmetry
from gsymex.run.result import Progress
from gsymex.run.sharing import Cores, Runner

# The opener has this long alone, and as long again as it took to set up; longer while it meets few failures.
OPENING_SECONDS = 0.04
_FEW_FAILURES = 400
_SLOW_SET_UP_SECONDS = 1.0
# The other searches wait for detection this long, and as long again as the opener took to set up.
DETECTION_SECONDS = 0.4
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
        self._board = Board(model.written) if model.cost and not options.listing else None
        self._runners: dict[Entry, Runner] = {}
        self._stats: dict[Runner, dict[str, float]] = {}
        self._failed: set[str] = set()
        self._detector = None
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
                    if self._finisher is None and (runner is self._detector or runner in self._runners.values()):
                        self._hear(runner)
                if self._waiting and time.monotonic() >= self._next_check:
                    self._check_waiting()
        except (OutOfTime, KeyboardInterrupt):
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
        opener = self._runners.get(self._opener)
        set_up = self._stats.get(opener, {}).get("encode") if opener else None
        if (
            self._is_opening
            and self._opener.solver not in self._failed
            and not (opener and self._has_opened(opener, set_up))
        ):
            return self._enter({self._opener: 1.0})
        self._is_opening = False
        entries = {e: share for e, share in self._plan.line_up(self._symmetry).items() if e.solver not in self._failed}
        if self._detector is None:
            return self._enter(entries)
        if self._detector.used < DETECTION_SECONDS + (set_up or 0.0):
            self._detector.weight = max(entries.values()) * _EARLY_DETECTION_WEIGHT
            entries = dict(list(entries.items())[: max(1, self._plan.cores - 1)])
        else:
            self._detector.weight = sum(entries.values()) * _LATE_DETECTION_SHARE
        return [self._detector, *self._enter(entries)]

    def _has_opened(self, opener: Runner, set_up: float | None) -> bool:
        if set_up is None:
            return opener.used > _SLOW_SET_UP_SECONDS
        is_stuck = self._stats[opener].get("failures", _FEW_FAILURES) >= _FEW_FAILURES
        return opener.used > (OPENING_SECONDS + 1.3 * set_up) * (1 if is_stuck else 3)

    def _enter(self, entries: dict[Entry, float]) -> list[Runner]:
        for entry in self._runners.keys() - entries:
            self._runners.pop(entry).close()
        for entry, share in entries.items():
            if entry not in self._runners:
                work = search_work(self._model, self._options, entry, self._broken, self._board)
                self._runners[entry] = Runner(str(entry), work)
                self._started.append(self._runners[entry])
            self._runners[entry].weight = share
        return list(self._runners.values())

    def _hear(self, runner: Runner) -> None:
        assert runner.child
        try:
            if runner is self._detector:
                self._hear_detection(runner.child.receive())
                return
            self._progress.hear(self._for_the_result(runner, runner.child.receive()))
        except (GsymexError, GaveUp) as error:
            self._drop(runner, error)
            return
        if runner.child.is_done or (runner is self._finder and not self._board and not self._options.listing):
            self._check_waiting()
            self._finisher = self._finisher or runner
        elif self._options.listing and self._progress.is_trickling():
            time.sleep(_GATHERING_SECONDS)

    def _hear_detection(self, messages: Iterable[Any]) -> None:
        for finding in messages:
            assert self._detector
            self._detector.close()
            self._detector = None
            self._progress.stats.update(finding.stats)
            for level, text in finding.notes:
                self._progress.notes.inform(text, level)
            if finding.broken.predicates:
                self._broken, self._symmetry = finding.broken, Symmetry.of_order(finding.order)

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
        if self._waiting and self._board:
            (runner, best), self._waiting, start = self._waiting, None, time.monotonic()
            self._progress.accept([best.values])
            self._board.post(best)
            self._best_cost, self._finder = best.cost, runner
            self._next_check = start + (time.monotonic() - start) / _CHECKING_SHARE
            self._finish_at_the_floor()

    def _finish_at_the_floor(self) -> None:
        if self._floor and self._best_cost is not None and self._best_cost <= self._floor[0]:
            self._finisher = self._floor[1]

    def _drop(self, runner: Runner, error: Exception) -> None:
        """A solver that nobody asked for may fail, as long as another is left and no listing depends on it."""
        entry = next((entry for entry, other in self._runners.items() if other is runner), None)
        if entry is None or not self._plan.shares.keys() - self._failed - {entry.solver}:
            raise error
        if runner is self._finder and not self._board:
            raise error
        self._failed.add(entry.solver)
        notes = self._progress.notes
        (notes.warn if isinstance(error, SolverError) else notes.inform)(
            f"going on without {entry.solver}: {error.args[0]}"
        )

    def _conclude(self) -> None:
        self._check_waiting()
        if self._started:
            self._progress.stats.update(self._stats.get(self._finisher or self._finder or self._started[0], {}))
        if self._options.solver == "auto" or len(self._started) > 1:
            self._progress.notes.inform(self._account())

    def _close(self) -> None:
        for runner in [*self._started, *filter(None, [self._detector])]:
            runner.close()
        if self._board:
            self._board.close()

    def _account(self) -> str:
        ran = ", ".join(f"{runner.name} for {runner.used:.2f} s" for runner in self._started if runner.child)
        deeds = [f"{self._finder.name} found the solution{'s' * self._options.listing}"] if self._finder else []
        if self._finisher and (self._board or not self._finder):
            deeds.append(f"{self._finisher.name} proved {'it optimal' if self._finder else 'that there is none'}")
        return "; ".join([f"ran {ran or 'no solver'}", *filter(None, [", and ".join(deeds)])])
