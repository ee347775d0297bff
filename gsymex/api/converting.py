"""Models made with OR-Tools CP-SAT or CPMpy."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from gsymex.api.choosing import with_group
from gsymex.breaking.exporting import for_another_solver
from gsymex.breaking.hints import kept_hint
from gsymex.breaking.options import Breaking
from gsymex.errors import InputError
from gsymex.formats.bridge.draft import leaves
from gsymex.garbage import without_collection
from gsymex.limits import limited
from gsymex.model.model import Model
from gsymex.notes import Notes
from gsymex.run.meaning.finding import find_group
from gsymex.symmetry.detection.options import DEFAULT_LIMIT, Detection
from gsymex.symmetry.group import Group

if TYPE_CHECKING:
    from gsymex.formats.cpmpy.reader import CpmpyReader
    from gsymex.formats.cpsat.reader import CpSatReader
    from gsymex.run.chosen.choosing import GroupChoice


def convert(model: Any) -> Model:
    """Our Model for an OR-Tools CpModel or a CPMpy Model, as it stands now."""
    with limited(None), without_collection():
        return _model(_reader(model, for_breaking=False), by_family=True)


def break_symmetry(
    model: Any,
    breaking: str = "auto",
    *,
    fixed: Any = (),
    group: GroupChoice | None = None,
    lex: str | None = None,
    lex_depth: int | None = None,
    engine: str = "auto",
    meaning: bool = True,
    detect_limit: float | None = DEFAULT_LIMIT,
) -> Group:
    """Add constraints to a CpModel or a CPMpy Model that keep a solution of each class under the group returned.

    No symmetry moves or changes the variables in `fixed`, so these may be constrained or assumed afterwards.
    """
    settings, notes = Breaking(breaking, lex, lex_depth), Notes()
    detection = Detection(engine, detect_limit, meaning)
    settings.check()
    detection.check()
    with limited(None), without_collection():
        items = list(leaves(fixed))
        reader = _reader(model, for_breaking=True, fixed=items)
        pinned = _numbers(reader, items)
        reader.draft.pin(pinned)
        converted = _model(reader, by_family=False)
        converted, chosen = with_group(converted, group, detection)
        found = chosen or find_group(converted, detection, notes)
        if breaking != "none":
            predicates = for_another_solver(found, settings, notes)
            reader.extend(converted, predicates, pinned, kept_hint(found, predicates, notes))
    return Group(found)


def _reader(model: Any, for_breaking: bool, fixed: Sequence[object] = ()) -> CpSatReader | CpmpyReader:
    """Neither library is imported here, as whoever has such a model has done so."""
    if (library := sys.modules.get("ortools.sat.python.cp_model")) and isinstance(model, library.CpModel):
        from gsymex.formats.cpsat.reader import CpSatReader

        return CpSatReader(model, for_breaking, fixed)
    if (library := sys.modules.get("cpmpy")) and isinstance(model, library.Model):
        from gsymex.formats.cpmpy.reader import CpmpyReader

        return CpmpyReader(model, for_breaking)
    hint = "a gsymex Model needs no converting, and solve breaks its symmetry" if isinstance(model, Model) else ""
    raise InputError(f"this needs an OR-Tools CpModel or a CPMpy Model, not {type(model).__qualname__}", hint=hint)


def _model(reader: CpSatReader | CpmpyReader, by_family: bool) -> Model:
    written = reader.draft.written(reader.guide(), by_family)
    for warning in written.warnings:
        Notes().warn(warning)
    return Model.normalise(written)


def _numbers(reader: CpSatReader | CpmpyReader, items: Sequence[object]) -> list[int]:
    numbers = set(reader.named([item for item in items if isinstance(item, str)]))
    for item in items:
        if not isinstance(item, str):
            if (found := reader.variables_of(item)) is None:
                raise InputError(f"fixed takes the model's variables or their names, not {repr(item)[:40]}")
            numbers.update(found)
    return sorted(numbers)
