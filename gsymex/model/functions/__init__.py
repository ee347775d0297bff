"""The integer functions, one to a file. A file that is put here is found; docs/architecture.md shows one."""

from __future__ import annotations

from collections.abc import Iterator
from importlib import import_module
from os import listdir

from gsymex.model.functions.base import Function

for _file in sorted(listdir(__path__[0])):
    if _file.endswith(".py") and not _file.startswith("_"):
        import_module(f"{__name__}.{_file.removesuffix('.py')}")


def _called_by_name(family: type[Function]) -> Iterator[type[Function]]:
    for function in family.__subclasses__():
        if "name" in vars(function) and not function.is_operator:
            yield function
        yield from _called_by_name(function)


FUNCTIONS: dict[str, type[Function]] = {function.name: function for function in _called_by_name(Function)}
