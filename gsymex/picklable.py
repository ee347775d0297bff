"""The base of the public classes, which hands their pickling to `pickles/` and `compat/`.

Those two stand above every stage, so they are found by name, and only when something is pickled.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any, Self


def versioned_reduce(value: object) -> tuple[Any, ...]:
    """The `__reduce__` of every public class."""
    reduced: tuple[Any, ...] = import_module("gsymex.pickles.envelope").reduce(value)
    return reduced


def set_unversioned_state(value: object, state: dict[str, Any]) -> None:
    """The `__setstate__` of a class whose private fields were pickled before pickles had versions."""
    import_module("gsymex.compat.unversioned_pickles").set_state(value, state)


class Picklable:
    """A public class whose pickles name no private module or field."""

    __reduce__ = versioned_reduce
    __setstate__ = set_unversioned_state

    def __copy__(self) -> Self:
        """Shares the fields, where `copy` would go through the pickled form."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self))
        return copy
