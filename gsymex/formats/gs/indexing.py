"""Compiles a[i, j], for constant and for variable indices."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from gsymex.formats.gs.scope import Array, Scope
from gsymex.formats.gs.trees import Node, Token
from gsymex.model.terms import Lookup, Operand, Term
from gsymex.numerals import integer


def written_out(scope: Scope, name: Token, nodes: Sequence[Node]) -> Operand | None:
    """The entry, if the indices are plain numbers that fit. A generated model has little else."""
    array = scope.lookup(name)
    if not isinstance(array, Array) or len(nodes) != len(array.axes) or any(a.subset_size for a in array.over):
        return None
    offset = 0
    for axis, node in zip(array.axes, nodes):
        position = axis.position(integer(node.children[0])) if node.data == "number" else None
        if position is None:
            return None
        offset = offset * axis.size + position
    return array.entries[offset]


def access(
    scope: Scope, name: Token, nodes: Sequence[Node], indices: Sequence[Callable[[], Operand]]
) -> Callable[[], Operand]:
    array = scope.lookup(name)
    if not isinstance(array, Array) or not array.axes:
        raise scope.source.error(name, f"'{name}' is not an array", f"drop the index, or declare {name}[1..n]")
    axes, entries, over = array.axes, array.entries, array.over
    if any(axis.subset_size for axis in over):

        def of_subsets() -> Operand:
            values: list[Any] = [index() for index in indices]
            offset = 0
            for axis in over:
                place = axis.places.get(tuple(sorted(values[: axis.width])))
                if place is None:
                    raise scope.source.error(name, f"'{name}' has no such entry")
                offset, values = offset * axis.size + place, values[axis.width :]
            return entries[offset]

        return of_subsets
    if len(indices) != len(axes):
        message = f"'{name}' has {len(axes)} {'axis' if len(axes) == 1 else 'axes'}, not {len(indices)}"
        raise scope.source.error(name, message, f"write {name}[{', '.join('ijklmnpq'[: len(axes)])}]")
    strides = [math.prod(axis.size for axis in axes[k + 1 :]) for k in range(len(axes))]
    # For each axis, how far into the entries the constant indices met so far lead.
    offsets: list[dict[Operand, int]] = [{} for _ in axes]
    steps = list(zip(offsets, indices))

    def entry() -> Operand:
        offset = 0
        for known, index in steps:
            step = known.get(index())
            if step is None:
                return general([index() for index in indices])
            offset += step
        return entries[offset]

    def general(values: list[Operand]) -> Operand:
        for k, value in enumerate(values):
            if isinstance(value, int):
                position = axes[k].position(value)
                if position is None:
                    bindings = ", ".join(f"{counter_name} = {c.value}" for counter_name, c in counters)
                    message = f"index {value} is outside {axes[k]}, in '{name}'" + (bindings and f", for {bindings}")
                    raise scope.source.error(nodes[k], message, "narrow the range, or add a 'where' condition")
                offsets[k][value] = position * strides[k]
        lookup = choices(tuple(known.get(value) for known, value in zip(offsets, values)))
        if not lookup.axes:
            return lookup.entries[0]
        return Term("element", tuple(value for value in values if isinstance(value, Term)), lookup)

    @cache
    def choices(fixed: tuple[int | None, ...]) -> Lookup:
        reached = [0]
        for axis, stride, step in zip(axes, strides, fixed):
            moves = [position * stride for position in range(axis.size)] if step is None else [step]
            reached = [offset + move for offset in reached for move in moves]
        free_axes = tuple(axis for axis, step in zip(axes, fixed) if step is None)
        return Lookup(free_axes, tuple(entries[offset] for offset in reached))

    counters = list(scope.counters)
    return entry
