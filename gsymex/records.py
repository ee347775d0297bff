"""Frozen dataclasses and named tuples that are quick to define, as every run defines some sixty.

Those of `dataclasses` and `typing` compile code for each class or annotation, which would be a quarter of the start.
Type checkers take these for the same, and so do the functions of `dataclasses`.
"""

from __future__ import annotations

from collections import namedtuple
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, dataclass_transform

if TYPE_CHECKING:
    from dataclasses import field, replace
    from typing import NamedTuple
else:

    class _TupleMaker(type):
        def __new__(cls, name: str, bases: tuple[type, ...], body: dict[str, Any]) -> type:
            if not bases:
                return super().__new__(cls, name, bases, body)
            names = body["__annotations__"]
            made = namedtuple(name, names, defaults=[body.pop(name) for name in names if name in body])
            for attribute, value in body.items():
                setattr(made, attribute, value)
            return made

    class NamedTuple(metaclass=_TupleMaker):
        pass

    class field:
        def __init__(self, *, default_factory: Callable[[], object]) -> None:
            self.default_factory = default_factory

    def replace(record: Any, /, **changes: Any) -> Any:
        return type(record)(**{name: getattr(record, name) for name in record.__match_args__} | changes)


class _FromADataclass:
    """An attribute of the dataclass with the same fields, which is made only if somebody asks."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, owner: type[Record]) -> Any:
        if owner is Record:
            raise AttributeError(self._name)
        value = getattr(_as_dataclass(owner), self._name)
        setattr(owner, self._name, value)
        return value


class _Signature:
    """For `help` and `inspect`, which would else show the arguments that `Record.__init__` takes."""

    def __get__(self, instance: object, owner: type[Record]) -> Any:
        import inspect

        return inspect.signature(_as_dataclass(owner)) if owner.__init__ is Record.__init__ else None


def _as_dataclass(kind: type[Record]) -> type:
    import dataclasses

    defaults = {name: dataclasses.field(default=value) for name, value in kind._defaults.items()}
    defaults |= {name: dataclasses.field(default_factory=make) for name, make in kind._factories.items()}
    fields = [(name, hint, defaults.get(name, dataclasses.field())) for name, hint in kind._types.items()]
    return dataclasses.make_dataclass(kind.__name__, fields, frozen=True)


@dataclass_transform(eq_default=False, frozen_default=True, field_specifiers=(field,))
class Record:
    """Its annotations are its fields. It equals only itself. It is slower to make than a tuple, so not for the many."""

    if TYPE_CHECKING:
        _types: ClassVar[dict[str, Any]]
        _defaults: ClassVar[dict[str, object]]
        _factories: ClassVar[dict[str, Callable[[], object]]]
    else:
        _types, _defaults, _factories = {}, {}, {}
        __signature__ = _Signature()
        __dataclass_fields__ = _FromADataclass()
        __dataclass_params__ = _FromADataclass()

        def __init_subclass__(cls) -> None:
            given = {name: vars(cls)[name] for name in cls.__annotations__ if name in vars(cls)}
            factories = {name: value.default_factory for name, value in given.items() if isinstance(value, field)}
            for name in factories:
                delattr(cls, name)
            cls._types = cls._types | cls.__annotations__
            cls._defaults = cls._defaults | {name: value for name, value in given.items() if name not in factories}
            cls._factories = cls._factories | factories
            cls.__match_args__ = tuple(cls._types)

        def __init__(self, *args: object, **named: object) -> None:
            given = dict(zip(self._types, args), **named)
            made = {name: make() for name, make in self._factories.items() if name not in given}
            vars(self).update(self._defaults, **made, **given)
            if vars(self).keys() != self._types.keys() or len(given) != len(args) + len(named):
                raise TypeError(f"{type(self).__name__}() takes each of these once: {', '.join(self._types)}")

        def __setattr__(self, name: str, value: object = None) -> None:
            from dataclasses import FrozenInstanceError

            raise FrozenInstanceError(f"cannot change the field {name!r}")

        __delattr__ = __setattr__


__all__ = ["NamedTuple", "Record", "field", "replace"]
