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
from gsymex.run.entrants import Boards, detection_work, import_backend, import_detection, search_work
from gsymex.run.findings import Broken, Finding
from gsymex.run.orderly import ORDERLY, orderly_work, with_orderly
from gsymex.run.plan import Entry, Plan, Symmetry
from gsymex.run.result import Progress
from gsymex.run.sharing import Cores, Runner
from gsymex.run.stages import Stages, lister_seconds

_EARLY_DETECTION_WEIGHT = 30.0
# Checking solutions may take this share of the time. One that is overtaken while it waits is never checked.
_CHECKING_SHARE = 0.1
_GATHERING_SECONDS = 0.02


class Race:
    def __init__(self, model: Model, options: Options, progress: Progress, imposed: Broken | None) -> None:
        """With `imposed`, all searches break by that. Without, they break by what detection finds, if it is to run."""
        self._model, self._options, self._progress = model, options, progress
        self._plan = Plan(model, options)
        self._broken, self._order = imposed, 1
        self._symmetry = Symmetry.IMPOSED if imposed else Symmetry.NONE
        self._optimises = bool(model.cost) and not options.listing
        self._boards = Boards(Board(), Board())
        self._runners: dict[Entry, Runner] = {}
        self._stats: dict[Runner, dict[str, float]] = {}
        self._failed: set[str] = set()
        self._detector, self._has_promised = None, False
        # The detector's seconds when it gave the graph's group. After that it seeks symmetry by meaning.
        self._detected_after: float | None = None
        if imposed is None and options.breaking.method != "none":
            self._detector = Runner("detection", detection_work(model, options), import_detection)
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
        # In a listing: the solutions of searches that list slowly, and how long the opener may take to overtake them.
        self._held: dict[Runner, list[Solutions]] = {}
        self._lister_seconds = 0.0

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
                if self._held and self._started[0].used > self._lister_seconds:
                    self._release_held()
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
        has_solution = self._finder is not None
        unbroken = self._runners.get(self._plan.opener)
        is_early = self._stages.is_finder_early(unbroken.used if unbroken else 0.0)
        planned = self._plan.line_up(self._symmetry, has_solution, is_early)
        line_up = with_orderly(planned, self._model, self._options, self._symmetry, has_solution)
        entries = {entry: share for entry, share in line_up.items() if entry.solver not in self._failed}
        if self._detector is None:
            return self._enter(entries)
        used, seconds_left = self._detector.used, self._options.deadline.remaining()
        if self._detected_after is not None:
            self._detector.weight = sum(entries.values()) * self._stages.meaning_share(used - self._detected_after)
            # It starts as a weak search does, and the graph's time is not held against it.
            lead = self._stages.head_start / max(entries.values())
            self._detector.handicap = lead - self._detected_after / self._detector.weight
        elif self._stages.detection_goes_first(used, self._has_promised, seconds_left):
            self._detector.weight = max(entries.values()) * _EARLY_DETECTION_WEIGHT
            places = enumerate(entries.items())
            entries = {
                e: share for place, (e, share) in places if place < max(1, self._plan.cores - 1) or e in self._runners
            }
        else:
            share = self._stages.late_detection_share(used, self._has_promised, seconds_left)
            self._detector.weight = sum(entries.values()) * share
        return [self._detector, *self._enter(entries)]

    @property
    def _stages(self) -> Stages:
        return Stages(self._stats.get(self._started[0], {}) if self._started else {})

    def _has_opened(self) -> bool:
        return bool(self._started) and self._stages.has_opened(self._started[0].used, self._optimises)

    def _enter(self, entries: dict[Entry, float]) -> list[Runner]:
        for entry in self._runners.keys() - entries:
            self._runners.pop(entry).close()
        strongest = max(entries.values())
        for entry, share in entries.items():
            if entry not in self._runners:
                runner = self._runners[entry] = self._new_runner(entry)
                self._started.append(runner)
                if share < strongest:
                    lead = self._stages.head_start * (1 if 2 * share < strongest else 0.4)
                    runner.handicap = (self._started[0].used + lead) / strongest
            self._runners[entry].weight = share
        return list(self._runners.values())

    def _new_runner(self, entry: Entry) -> Runner:
        if entry == ORDERLY:
            return Runner(str(entry), orderly_work(self._model, self._options, self._boards))
        awaits_predicates = entry == self._opener and self._opener_awaits_predicates
        work = search_work(self._model, self._options, entry, self._broken, self._boards, awaits_predicates)
        return Runner(str(entry), work, partial(import_backend, self._options, entry))

    @property
    def _opener_awaits_predicates(self) -> bool:
        return self._plan.opener_goes_on and self._detector is not None and self._broken is None

    def _is_heeded(self, runner: Runner) -> bool:
        """Once a search has begun to list, another's end would cut the listing short."""
        if self._options.listing and self._finder:
            return runner is self._finder
        return runner is self._detector or runner in self._runners.values()

    def _hear(self, runner: Runner) -> None:
        assert runner.child
        try:
            if runner is self._detector:
                self._hear_detection(runner)
                return
            self._progress.hear(self._for_the_result(runner, runner.child.receive()))
        except (GsymexError, GaveUp, MemoryError) as error:
            self._drop(runner, error)
            return
        if runner.child.is_done or (runner is self._finder and not self._optimises and not self._options.listing):
            self._check_waiting()
            self._release_held(runner)
            self._finisher = self._finisher or runner
        elif self._options.listing and self._progress.is_trickling():
            time.sleep(_GATHERING_SECONDS)

    def _hear_detection(self, detector: Runner) -> None:
        assert detector.child
        for finding in detector.child.receive():
            if finding is None:
                self._has_promised = True
            else:
                self._take(finding)
                if self._detected_after is None:
                    self._detected_after = detector.used
                    # Its search by meaning must wait for its turn.
                    detector.run(False)
                    detector.child.send(None)
        if detector.child.is_done:
            detector.close()
            self._detector = None

    def _take(self, finding: Finding) -> None:
        used = max((runner.used for entry, runner in self._runners.items() if entry.is_broken), default=0.0)
        if not self._stages.is_worth_a_restart(self._order, finding.order, used):
            return
        self._order = finding.order
        self._progress.stats.update(finding.stats)
        for level, text in finding.notes:
            self._progress.notes.inform(text, level)
        if not finding.broken.predicates:
            return
        # A larger group's predicates may keep other members of each class, so no search gets both.
        for entry in [entry for entry in self._runners if entry.is_broken]:
            self._runners.pop(entry).close()
        if self._opener_awaits_predicates and (opener := self._runners.pop(self._opener, None)):
            self._boards.broken.post(finding.broken._replace(generators=()))
            self._runners[entry := self._opener._replace(is_broken=True)] = opener
            opener.name = str(entry)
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
            elif isinstance(event, Solutions) and self._waits_for_the_opener(runner):
                if not self._held:
                    self._lister_seconds = lister_seconds(self._started[0].used)
                self._held.setdefault(runner, []).append(event)
            elif isinstance(event, Remark) or self._finder in (None, runner):
                self._finder = runner if isinstance(event, Solutions) else self._finder
                yield event

    def _waits_for_the_opener(self, runner: Runner) -> bool:
        """The opener lists far faster than another solver, even if that is first to find a solution."""
        if not self._options.listing or self._finder or self._opener.solver in self._failed:
            return False
        return all(entry.solver != self._opener.solver for entry, other in self._runners.items() if other is runner)

    def _release_held(self, lister: Runner | None = None) -> None:
        """Unless the listing has begun, this search takes it on, or else the first that had a solution."""
        lister = lister or next(iter(self._held), None)
        if lister in self._held and self._finder is None:
            self._finder = lister
            self._progress.hear(self._held[lister])
        self._held.clear()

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
            loss = "breaking" if self._detected_after is None else "symmetry by meaning"
            self._progress.notes.warn(f"going on without {loss}, as detection failed: {cause}")
            return
        entry = next((entry for entry, other in self._runners.items() if other is runner), None)
        if entry is None or not self._plan.shares.keys() - self._failed - {entry.solver}:
            raise error
        if runner is self._finder and not self._optimises:
            raise error
        self._failed.add(entry.solver)
        if entry.solver == self._opener.solver:
            self._release_held()
        self._held.clear()
        notes = self._progress.notes
        (notes.warn if is_fault else notes.inform)(f"going on without {entry.solver}: {cause}")

    def _conclude(self) -> None:
        self._release_held()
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
