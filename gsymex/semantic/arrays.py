"""The shape of a model: its arrays, and which of their axes and domains may stand for one set."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple, TypeAlias, TypeVar

from gsymex.model.domain import Domain
from gsymex.model.written import Axis, Written

# Where a set has up to this many uses, every choice of them is tried.
_FEW_USES = 3

T = TypeVar("T")


@dataclass(frozen=True, eq=False, repr=False)
class Array:
    # The numbers of its variables, row by row.
    variables: Sequence[int]
    axes: tuple[Axis, ...]
    domain: Domain
    domain_name: str = ""

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(axis.size for axis in self.axes)

    def stride(self, axis: int) -> int:
        return math.prod(self.shape[axis + 1 :])


class Use(NamedTuple):
    """A set as an array's axis, by its number, or as its domain."""

    array: Array
    axis: int | None

    @property
    def members(self) -> Domain:
        return self.array.domain if self.axis is None else self.array.axes[self.axis].indices

    @property
    def name(self) -> str:
        return self.array.domain_name if self.axis is None else self.array.axes[self.axis].set_name


# Uses of one size, whose members are renamed together, place by place.
Bundle: TypeAlias = tuple[Use, ...]


def arrays_of(written: Written) -> list[Array]:
    """Single variables of one domain count as an array."""
    named = [d for d in written.declarations if d.variables and (d.label or not d.is_helper)]
    arrays = [Array(d.variables, d.axes, d.domain, d.domain_name) for d in named if d.axes]
    singles = [Array(d.variables, (), d.domain, d.domain_name) for d in named if not d.axes]
    return arrays + [_stacked(alike) if len(alike) > 1 else alike[0] for alike in classes(singles, _likeness)]


def stacks_of(arrays: Iterable[Array]) -> list[Bundle]:
    """Arrays that are alike, as the rows of a larger one; alone, and beside as many of another kind."""
    uses = [Use(_stacked(alike), 0) for alike in classes(arrays, _likeness) if len(alike) > 1]
    return [(use,) for use in uses] + [tuple(alike) for alike in classes(uses, lambda u: u.members) if len(alike) > 1]


def _likeness(array: Array) -> object:
    return array.shape, array.domain


def _stacked(arrays: Sequence[Array]) -> Array:
    first = arrays[0]
    variables = [index for array in arrays for index in array.variables]
    return Array(variables, (Axis(Domain.range(1, len(arrays))), *first.axes), first.domain, first.domain_name)


def uses_in(arrays: Iterable[Array]) -> list[Use]:
    uses = [Use(array, axis) for array in arrays for axis in (*range(len(array.axes)), None)]
    return [use for use in uses if use.members.size > 1]


def bundles_of(arrays: Sequence[Array]) -> list[Bundle]:
    """The likeliest first."""
    return list(dict.fromkeys(map(tuple, _bundles(uses_in(arrays)))))


def _bundles(uses: Sequence[Use]) -> Iterator[Sequence[Use]]:
    yield from classes([use for use in uses if use.name], lambda use: use.name)
    yield from classes(uses, lambda use: (use.members, use.axis is None))
    yield from classes(uses, lambda use: use.members)
    yield from classes(uses, lambda use: (use.members, use.axis))
    yield from classes(uses, lambda use: use.members.size)
    yield from classes([use for use in uses if use.axis is not None], lambda use: (use.members, use.array))
    yield from ([use] for use in uses)
    for alike in classes(uses, lambda use: use.members.size):
        if len(alike) <= _FEW_USES:
            yield from combinations(alike, 2)


def classes(items: Iterable[T], key: Callable[[T], object]) -> list[list[T]]:
    found: dict[object, list[T]] = {}
    for item in items:
        found.setdefault(key(item), []).append(item)
    return list(found.values())
