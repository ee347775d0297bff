"""Wraps an object as the call `gsymex._unpickle(kind, version, fields)`, and unwraps it.

The fields are plain data, or further such calls. Errors pass between a run's processes, so they are handled here,
without importing every stage as `forms.py` does.
"""

from __future__ import annotations

from typing import Any

import gsymex
from gsymex.errors import GsymexError, InputError, Place, SolverError, UnsupportedFormat
from gsymex.limits import limited
from gsymex.model.written import ImpossibleMember

FORMAT_VERSION = 1

_ERRORS: dict[str, type[GsymexError]] = {
    "GsymexError": GsymexError,
    "InputError": InputError,
    "SolverError": SolverError,
    "UnsupportedFormat": UnsupportedFormat,
    "ImpossibleMember": ImpossibleMember,
}


def reduce(value: object) -> tuple[Any, ...]:
    """An object of a subclass is stored as the nearest base that has a form."""
    if isinstance(value, GsymexError):
        kind = _nearest_kind(value, _ERRORS)
        fields = vars(value) | {"place": value.place and value.place._asdict()}
    else:
        from gsymex.pickles.forms import FORMS

        kind = _nearest_kind(value, {kind: form.cls for kind, form in FORMS.items()})
        fields = FORMS[kind].fields(value)
    return gsymex._unpickle, (kind, FORMAT_VERSION, fields)


def restore(kind: str, version: int, fields: dict[str, Any]) -> Any:
    if version > FORMAT_VERSION:
        message = f"the pickle has format version {version}, and this gsymex reads up to {FORMAT_VERSION}"
        raise InputError(message, hint="upgrade gsymex")
    if kind in _ERRORS:
        return _error(_ERRORS[kind], **fields)
    from gsymex.pickles.forms import FORMS

    with limited(None):
        return FORMS[kind].restore(**fields)


def _nearest_kind(value: object, classes: dict[str, Any]) -> str:
    return next(kind for base in type(value).__mro__ for kind, cls in classes.items() if cls is base)


def _error(
    cls: type[GsymexError], /, message: str, place: dict[str, Any] | None, hint: str, **more: Any
) -> GsymexError:
    error = cls(message, None if place is None else Place(**place), hint)
    vars(error).update(more)
    return error
