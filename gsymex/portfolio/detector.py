"""Detection beside the searches of a race: its states, and its share of the time in each."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum
from functools import partial

from gsymex.backends.options import Options
from gsymex.model.model import Model
from gsymex.portfolio import tasks, tuning
from gsymex.portfolio.line_up import Shares
from gsymex.portfolio.messages import GroupFound, SymmetryLikely
from gsymex.portfolio.time_slicing import SlicedProcess


class DetectorState(Enum):
    """What the detector is doing. It passes through these in order, and may skip any."""

    GRAPH = "it seeks the parse graph's group"
    GRAPH_LIKELY = "it still does, and has said that there is probably symmetry"
    MEANING = "it has sent that group, and seeks a larger one by meaning"
    OFF = "it has ended or failed, or was never wanted"


class Detector(SlicedProcess):
    """The process that detects and breaks symmetry beside the searches."""

    def __init__(self, model: Model, options: Options, is_wanted: bool) -> None:
        super().__init__(partial(tasks.run_detection, model, options), tasks.import_detection)
        self.state = DetectorState.GRAPH if is_wanted else DetectorState.OFF
        # The order of the last group that the race has taken.
        self.order = 1
        self._graph_seconds = 0.0

    def goes_first(self, set_up: float, seconds_left: float) -> bool:
        """Whether it has nearly all of a core, while no further search starts."""
        is_likely = self.state is DetectorState.GRAPH_LIKELY
        if is_likely and self._is_within(tuning.LIKELY_DETECTION_FIRST, set_up, seconds_left):
            return True
        is_on_the_graph = is_likely or self.state is DetectorState.GRAPH
        return is_on_the_graph and self._is_within(tuning.DETECTION_FIRST, set_up, seconds_left)

    def _is_within(self, duration: tuning.Duration, set_up: float, seconds_left: float) -> bool:
        return self.used < min(duration.after(set_up), tuning.DETECTION_PART_OF_TIME_LEFT * seconds_left)

    def take_share(self, searches: Shares, set_up: float, seconds_left: float) -> None:
        """Sets its weight against those of the searches."""
        strongest, together = max(searches.values()), sum(searches.values())
        if self.state is DetectorState.MEANING:
            is_early = self.used - self._graph_seconds < tuning.EARLY_MEANING.after(set_up)
            self.weight = together * (tuning.EARLY_MEANING_SHARE if is_early else tuning.LATE_MEANING_SHARE)
            # It starts as a weak search does, and the graph's time is not held against it.
            self.handicap = tuning.MEANING_DELAY.after(set_up) / strongest - self._graph_seconds / self.weight
        elif self.goes_first(set_up, seconds_left):
            self.weight = strongest * tuning.DETECTION_FIRST_SHARE
        elif self.state is DetectorState.GRAPH_LIKELY and self._is_within(
            tuning.LIKELY_DETECTION_AS_EQUAL, set_up, seconds_left
        ):
            self.weight = together
        else:
            self.weight = together * tuning.LATE_DETECTION_SHARE

    def groups_found(self) -> Iterator[GroupFound]:
        """Reads its messages, and moves on to the state that they show."""
        assert self.child
        for message in self.child.receive():
            if isinstance(message, SymmetryLikely):
                if self.state is DetectorState.GRAPH:
                    self.state = DetectorState.GRAPH_LIKELY
                continue
            yield message
            if self.state is not DetectorState.MEANING:
                self.state, self._graph_seconds = DetectorState.MEANING, self.used
                # The search by meaning must wait for its turn.
                self.pause()
                self.child.send(None)
        if self.child.is_done:
            self.close()

    def close(self) -> None:
        super().close()
        self.state = DetectorState.OFF
