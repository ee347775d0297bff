"""`load` and `parse`, and how the other functions take their arguments `model` and `group`."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from gsymex.detection.options import Detection
from gsymex.errors import InputError, Place, check_choice
from gsymex.formats.files import Path, display_name, format_of, plain_text, read_text
from gsymex.formats.python_values import Params, plain_params
from gsymex.limits import limited
from gsymex.model.model import Model
from gsymex.model.written import Written
from gsymex.notes import LOG

if TYPE_CHECKING:
    from gsymex.symmetry.detected import Detected
    from gsymex.usergroups.verify_group import GroupChoice

ModelOrPath: TypeAlias = Model | Path

MODEL_FORMATS = ("gs", "cnf", "opb", "fzn", "mzn")

# The readers know the relatives of their formats, and refuse them by name.
_OTHER_ENDINGS = {
    "json": "fzn",
    "dimacs": "cnf",
    "wcnf": "cnf",
    "knf": "cnf",
    "xnf": "cnf",
    "cnf+": "cnf",
    "cnfp": "cnf",
    "wbo": "opb",
}


def load(
    path: Path,
    *data: Path,
    params: Params | None = None,
    format: str | None = None,
    limits: Mapping[str, int] | None = None,
    drop_breaking: bool = False,
    include: Path | Sequence[Path] = (),
) -> Model:
    """Read a model and its data files. `params` override the files, which override the model's defaults.

    `drop_breaking` leaves out what a MiniZinc model marks with `symmetry_breaking_constraint`. `include` names
    the folders in which such a model's included files are sought first, as MiniZinc's -I does.
    """
    if strangers := [item for item in (path, *data) if not isinstance(item, str | os.PathLike)]:
        hint = "give parameters as params={...}" if data else ""
        raise InputError(f"a path belongs here, not {type(strangers[0]).__qualname__}", hint=hint)
    params = plain_params(params)
    name, ending = display_name(path), _OTHER_ENDINGS.get(format_of(path), format_of(path))
    if format is None and ending not in MODEL_FORMATS:
        endings = ", ".join(f".{known}" for known in MODEL_FORMATS)
        hint = f"the model comes first and ends in {endings}; or name its format, as in --from gs"
        raise InputError("the format of this model is not known", Place(name), hint)
    format = format or ending
    check_choice("model format", format, MODEL_FORMATS)
    with limited(limits):
        if format == "mzn":
            from gsymex.minizinc.reading.flatten import read_minizinc
            from gsymex.minizinc.reading.parameters import with_params
            from gsymex.minizinc.reading.sources import DROP_BREAKING, Sources

            sources = Sources.read(path, data, [include] if isinstance(include, str | os.PathLike) else include)
            given = {**params, DROP_BREAKING: True} if drop_breaking else params
            return Model.normalise(read_minizinc(with_params(sources, given)))
        if drop_breaking:
            raise InputError("only a .mzn model marks its breaking constraints, so none can be dropped", Place(name))
        if include:
            raise InputError("only a .mzn model includes other files, so no folder is searched", Place(name))
        if format != "gs" and (data or params):
            raise InputError(f"a .{format} model takes neither data nor parameters", Place(name), "drop them")
        return Model.normalise(read_model(name, read_text(path), format, data, params))


def as_model(model: ModelOrPath) -> Model:
    """For the functions that take a path in place of a model."""
    if isinstance(model, Model):
        return model
    if isinstance(model, str) and (";" in model or "\n" in model) and not os.path.exists(model):
        raise InputError("this is a model's text, and a model or a path belongs here", hint="call gsymex.parse on it")
    if not isinstance(model, str | os.PathLike):
        is_foreign = any(kind.__module__.startswith(("ortools", "cpmpy")) for kind in type(model).__mro__)
        hint = "call gsymex.convert on it" if is_foreign else ""
        raise InputError(f"a model or a path belongs here, not {type(model).__qualname__}", hint=hint)
    loaded = load(model)
    for warning in loaded.warnings:
        LOG.warn(warning)
    return loaded


def parse(
    text: str, params: Params | None = None, *, format: str = "gs", limits: Mapping[str, int] | None = None
) -> Model:
    """Read a model from text."""
    if not isinstance(text, str) or (format_of(text) in MODEL_FORMATS and os.path.isfile(text)):
        raise InputError(f"a model's text belongs here, not {repr(text)[:60]}", hint="gsymex.load reads a file")
    check_choice("model format", format, [known for known in MODEL_FORMATS if known != "mzn"])
    params = plain_params(params)
    if format != "gs" and params:
        raise InputError(f"a .{format} model takes no parameters")
    with limited(limits):
        return Model.normalise(read_model("<model>", plain_text(text), format, (), params))


def read_model(
    name: str, text: str, format: str, data_files: Sequence[Path] = (), params: Mapping[str, Any] | None = None
) -> Written:
    if format == "cnf":
        from gsymex.formats.dimacs import read_dimacs

        return read_dimacs(name, text)
    if format == "opb":
        from gsymex.formats.opb import read_opb

        return read_opb(name, text)
    if format == "fzn":
        from gsymex.formats.flatzinc.reader import read_flatzinc

        return read_flatzinc(name, text)
    from gsymex.formats.gs.data import read_data, with_params
    from gsymex.formats.gs.reader import read_gs
    from gsymex.formats.gs.syntax import SourceText

    source, data = SourceText(name, text), read_data(data_files)
    return read_gs(source, with_params(source, data, params or {}), data.warnings)


def with_group(model: Model, group: GroupChoice | None, detection: Detection) -> tuple[Model, Detected | None]:
    """The verified group if one is chosen, and the model to go on with."""
    if group is None:
        return model, None
    from gsymex.usergroups.verify_group import chosen_group

    detection.check()
    chosen = chosen_group(model, group, detection.limit)
    return chosen.points.model, chosen
