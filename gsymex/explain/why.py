"""Which statements cost a model symmetry."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

from gsymex.budgets import Deadline
from gsymex.detection.options import Detection
from gsymex.errors import InputError, Place
from gsymex.explain.feature import Feature
from gsymex.formats.gs.writer import spell
from gsymex.model.model import Model
from gsymex.model.written import Written
from gsymex.notes import Notes
from gsymex.numerals import brief
from gsymex.picklable import Picklable
from gsymex.symmetry.detected import Detected

_LONGEST_TEXT = 200
_LONGEST_REPR = 70

# A statement's place, whether it is the objective, and a function that reads the model without it.
Reduction: TypeAlias = tuple[Place, bool, Callable[[], Written]]


@dataclass(frozen=True)
class Obstacle(Picklable):
    """A statement without which the group would be larger."""

    line: int
    text: str
    is_objective: bool
    # The group's order without it, and the features that it would gain.
    order: int
    lost: tuple[Feature, ...]

    def __repr__(self) -> str:
        text = textwrap.shorten(self.text, _LONGEST_REPR, placeholder=" ...")
        return f"<Obstacle at line {self.line}, without which the order is {brief(self.order)}: {text}>"


def obstacles(
    model: Model,
    reductions: Iterable[Reduction],
    detection: Detection,
    notes: Notes,
    detect: Callable[[Model, Detection], Detected],
) -> Iterator[Obstacle]:
    """Yields the obstacles, by detecting again without each statement. The limit is for all of that together."""
    from gsymex.explain.description import describe

    deadline = Deadline(detection.limit)
    group = detect(model, detection)
    present = {feature.description for feature in describe(group).features}
    for place, is_objective, reduced in reductions:
        if deadline.passed() or not group.complete:
            notes.warn(f"the limit came before the statements from line {place.line} on were examined")
            break
        try:
            written = reduced()
        except InputError:
            notes.warn(f"the model cannot be read without the statement on line {place.line}")
            continue
        # The search by meaning is brief here, as there are many statements. A formula has no such search.
        again = detection._replace(limit=deadline.remaining(), is_thorough=written.is_cnf_or_opb)
        freer = detect(Model.normalise(written), again)
        if not freer.complete:
            notes.warn(f"the limit came while the statement on line {place.line} was examined")
        if freer.order > group.order:
            lost = tuple(
                feature
                for feature in describe(freer).features
                if feature.description not in present and feature.kind != "followers"
            )
            text = place.text[place.column - 1 :][:200].strip()
            if "X_INTRODUCED" in text:
                text = _in_declared_names(model.written, place)
            yield Obstacle(place.line, text, is_objective, freer.order, lost)


def without_each_statement(written: Written) -> Iterator[Reduction]:
    if written.objective:
        yield written.objective.place, True, partial(replace, written, objective=None)
    for number, statement in enumerate(written.statements):
        yield statement.place, False, partial(_without, written, number)


def _without(written: Written, number: int) -> Written:
    return replace(written, statements=written.statements[:number] + written.statements[number + 1 :])


def _in_declared_names(written: Written, place: Place) -> str:
    """A FlatZinc item as a .gs statement, with _ for a helper."""
    names = ["_" if declared.is_helper else name for declared in written.declarations for name in declared.names()]
    if (objective := written.objective) and objective.place is place:
        text = f"{'maximize' if objective.maximize else 'minimize'} {spell(objective.term, names)};"
    else:
        terms = next(statement.constraints for statement in written.statements if statement.place is place)
        text = " ".join(f"{spell(term, names)};" for term in terms)
    return textwrap.shorten(text, _LONGEST_TEXT, placeholder=" ...")
