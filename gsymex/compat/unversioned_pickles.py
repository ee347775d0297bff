"""Rebuilds the objects in pickles without a version, which hold private fields as commit 65c309d named them.

Only what was given to a constructor is read. Caches and the normal form are dropped, and worked out again.
"""

from __future__ import annotations

from typing import Any

from gsymex.backends.compiled import Compiled
from gsymex.breaking.constraints import BreakingConstraints
from gsymex.limits import limited
from gsymex.minizinc.reading.flatten import Origin
from gsymex.minizinc.reading.sources import Sources
from gsymex.model.model import Model
from gsymex.model.written import Written
from gsymex.permgroups.interchangeable import Interchangeable, Rows
from gsymex.pickles.forms import restore_compiled
from gsymex.pickles.plain_data import to_plain
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.points import Points, points_with_layout
from gsymex.symmetry.structure import Factor
from gsymex.symmetry.symmetry import Symmetry

_WRITTEN_FIELDS = (
    *("declarations", "statements", "objective", "source", "warnings", "format", "clauses", "projection"),
    *("guide", "dialect", "unbounded", "sets", "listed"),
)


class Fields:
    """Stands for a class that is gone, and keeps its fields to be read here."""


class Dropped:
    """Stands for a class or a function that is gone, and whose result nobody reads."""

    def __init__(self, *arguments: object) -> None:
        pass

    def __setstate__(self, state: object) -> None:
        pass


class TokenText(str):
    """Stands for a token of the .gs parser, which could be left in a model as a name."""


def points(format: int, written: Any, layout: tuple[list[int], list[int]]) -> Points:
    """`format` was always 1."""
    with limited(None):
        return points_with_layout(_written(written), layout)


def set_state(blank: object, state: dict[str, Any]) -> None:
    """Fills an object that `pickle` has made without its constructor."""
    with limited(None):
        vars(blank).update(vars(_rebuilt(blank, state)))


def _rebuilt(blank: object, state: dict[str, Any]) -> object:
    match blank:
        case Model():
            return Model.normalise(_written(state["written"]))
        case Detected():
            return Detected(
                state["points"],
                tuple(_factor(state["points"], factor) for factor in state["structure"]),
                **{name: state[name] for name in ("order", "complete", "with_cells", "by_meaning", "chosen_as")},
            )
        case Symmetry():
            return Symmetry(state["_points"], state["_permutation"])
        case BreakingConstraints():
            return BreakingConstraints(state["_points"], state["_terms"])
        case Compiled():
            return _compiled(state)
    # The other classes had public fields alone.
    return type(blank)(**state)


def _written(old: Any) -> Written:
    origin = None
    if old.origin is not None:
        sources = old.origin.sources
        origin = Origin(
            sources=Sources(files=sources.files, links=sources.links, others=sources.others),
            output_model=old.origin.output_model,
            outputs=old.origin.outputs,
        )
    return Written(**{name: vars(old)[name] for name in _WRITTEN_FIELDS}, origin=origin)


def _factor(points: Points, old: Any) -> Factor:
    sets = [Rows(items.items) if isinstance(items, Rows) else Interchangeable(items.swaps) for items in old.sets]
    return Factor(points, sets, old.other_generators)


def _compiled(state: dict[str, Any]) -> Compiled:
    formula = variable_map = None
    if encoder := state["_encoder"]:
        old = vars(encoder.formula)
        formula = {
            "allows_linear": old["allows_linear"],
            "counts": (old["variable_count"], old["declared_count"]),
            "clauses": list(old["clauses"]),
            "rest": to_plain((old["bulk"], old["linear"], old["objective"])),
        }
        variable_map = to_plain(encoder._spellings)
    written, predicates = _written(state["_written"]), to_plain(list(state["_predicates"]))
    return restore_compiled(
        written, state["_to"], predicates, state["notes"], formula, variable_map, state.get("_text")
    )
