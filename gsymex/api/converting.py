"""`convert` and `break_symmetry`, for models made with OR-Tools CP-SAT or CPMpy."""

from __future__ import annotations

import sys
from collections.abc import Sequence, Set
from typing import TYPE_CHECKING, Any

from gsymex.api.group import Group
from gsymex.api.loading import with_group
from gsymex.breaking.options import Breaking
from gsymex.breaking.plan_for_bridges import for_another_solver
from gsymex.breaking.solution_hints import kept_hint
from gsymex.bridges.builder import Edit, ModelBuilder, leaves
from gsymex.detection.options import DEFAULT_LIMIT, Detection
from gsymex.errors import InputError
from gsymex.gc_pause import without_collection
from gsymex.limits import limited
from gsymex.model.model import Model
from gsymex.notes import Notes
from gsymex.semantic.find_group import find_group

if TYPE_CHECKING:
    from gsymex.bridges.cpmpy.reader import CpmpyReader
    from gsymex.bridges.cpsat.reader import CpSatReader
    from gsymex.usergroups.verify_group import GroupChoice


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

    No symmetry moves or changes the variables in `fixed`, so these may be constrained or assumed afterwards. A call
    that fails or is interrupted changes nothing.
    """
    settings, detection = Breaking(breaking, lex, lex_depth), Detection(engine, detect_limit, meaning)
    settings.check()
    detection.check()
    with limited(None), without_collection():
        found, edit = _planned(model, list(leaves(fixed)), group, settings, detection)
    try:
        edit.apply()
        return found
    except BaseException:
        edit.undo()
        raise


def _planned(
    model: Any, items: Sequence[object], choice: GroupChoice | None, settings: Breaking, detection: Detection
) -> tuple[Group, Edit]:
    """The group, and the edit that breaks it and records the fixed variables. The model is only read."""
    reader, notes = _reader(model, for_breaking=True, fixed=items), Notes()
    builder = reader.builder
    fixed = _numbers(reader, items) | builder.assumed
    builder.pin(sorted(fixed | builder.fixed_earlier | builder.constrained_earlier))
    converted = _model(reader, by_family=False)
    _warn_if_fixed_too_late(builder, fixed, converted, notes)
    converted, chosen = with_group(converted, choice, detection)
    found = chosen or find_group(converted, detection, notes)
    predicates = [] if settings.method == "none" else for_another_solver(found, settings, notes)
    hint = kept_hint(found, predicates, notes) if predicates else {}
    return Group(found), reader.edit(converted, predicates, sorted(fixed), hint)


def _warn_if_fixed_too_late(builder: ModelBuilder, fixed: Set[int], model: Model, notes: Notes) -> None:
    if late := (builder.constrained_earlier - builder.fixed_earlier).intersection(fixed):
        notes.warn(
            f"an earlier call of break_symmetry has constrained {model.names[min(late)]}, so to assume or constrain it "
            "now can lose solutions; name it in fixed at the first call"
        )


def _reader(model: Any, for_breaking: bool, fixed: Sequence[object] = ()) -> CpSatReader | CpmpyReader:
    """Neither library is imported here, as whoever has such a model has done so."""
    if (library := sys.modules.get("ortools.sat.python.cp_model")) and isinstance(model, library.CpModel):
        from gsymex.bridges.cpsat.reader import CpSatReader

        return CpSatReader(model, for_breaking, fixed)
    if (library := sys.modules.get("cpmpy")) and isinstance(model, library.Model):
        from gsymex.bridges.cpmpy.reader import CpmpyReader

        return CpmpyReader(model, for_breaking, fixed)
    hint = "a gsymex Model needs no converting, and solve breaks its symmetry" if isinstance(model, Model) else ""
    raise InputError(f"this needs an OR-Tools CpModel or a CPMpy Model, not {type(model).__qualname__}", hint=hint)


def _model(reader: CpSatReader | CpmpyReader, by_family: bool) -> Model:
    written = reader.builder.written(reader.guide(), by_family)
    for warning in written.warnings:
        Notes().warn(warning)
    return Model.normalise(written)


def _numbers(reader: CpSatReader | CpmpyReader, items: Sequence[object]) -> set[int]:
    numbers = set(reader.named([item for item in items if isinstance(item, str)]))
    for item in items:
        if not isinstance(item, str):
            if (found := reader.variables_of(item)) is None:
                raise InputError(f"fixed takes the model's variables or their names, not {repr(item)[:40]}")
            numbers.update(found)
    return numbers
