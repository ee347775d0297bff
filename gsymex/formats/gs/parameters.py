"""Gives a parameter its values, from the data or from the model."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import chain, pairwise, product
from typing import Any

from gsymex.errors import InputError
from gsymex.formats.gs.context import Context
from gsymex.formats.gs.data import Datum
from gsymex.formats.gs.generators import bind, check_pattern, pattern_names, refuse_repeats
from gsymex.formats.gs.scope import Sort, brief
from gsymex.formats.gs.trees import Node, Token, all_nodes, names_in
from gsymex.model.domain import Domain
from gsymex.model.written import Axis, flatten, nest

_NO_VARIABLES = "a parameter is computed from numbers and parameters; 'def' names an expression on variables"


def refuse_unknown_names(context: Context, item: Node) -> None:
    """Those for which the usual hint, to declare them first, would mislead."""
    name, axes_node, _, node = item.children
    scope, axes = context.scope, axes_node.children
    for axis, following in pairwise(axes):
        if axis.data == "name" and following.data == "binder" and scope.find(axis.children[0]) is None:
            hint = f"give each index its set, as in {name}[i in S, j in S]"
            raise context.error(axis, f"'{axis.children[0]}' is not declared", hint)
    counters = [counter for axis in axes if axis.data == "binder" for counter in names_in(axis.children[0])]
    for used in (used for axis in axes if axis.data == "binder" for used in _free_ends(axis.children[1])):
        if used in counters and scope.find(used) is None:
            hint = "an array is rectangular; give the whole set, or index it by subsets(S, 2)"
            raise context.error(used, f"an axis cannot depend on the index '{used}'", hint)
    is_computed = counters and name not in counters and node is not None and scope.find(name) is None
    for part in all_nodes(node) if is_computed else ():
        if part.data == "access" and part.children[0] == name:
            raise context.error(part, f"'{name}' cannot use itself", "there is no recursion; use sum, min or max")


def _free_ends(node: Node) -> list[Token]:
    """The names in a range that has no generators of its own."""
    is_plain = not any(part.data in ("generator", "extreme") for part in all_nodes(node))
    return names_in(node) if node.data == "span" and is_plain else []


def default(context: Context, item: Node, axes: Sequence[Axis]) -> Callable[[], Any]:
    """A function that gives the value that the model states, as `Datum.value` would."""
    name, axes_node, _, node = item.children
    binders = [child.children[0] for child in axes_node.children if child.data == "binder"]
    if not binders:
        value = context.compile(node)
        if value.sort in (Sort.SET, Sort.SUBSETS):
            hint = "write a list, as in [i | i in 1..n]" if axes else f"declare it with 'set {name} = ...;'"
            raise context.error(node, "a parameter holds integers, not a set", hint)
        return context.constants(node, value, _NO_VARIABLES)
    if len(binders) < len(axes):
        unnamed = next(child for child in axes_node.children if child.data != "binder")
        raise context.error(unnamed, "this index has no name", f"name all or none, as in {name}[i in S, j in T]")
    groups = [_index_names(context, binder, axis) for binder, axis in zip(binders, axes)]
    are_sets = [axis.subset_size > 0 and binder.data == "name" for binder, axis in zip(binders, axes)]
    with context.scope.nested():
        refuse_repeats(context, list(chain.from_iterable(groups)))
        slots = [bind(context, names, Sort.SET if is_set else Sort.NUMBER) for names, is_set in zip(groups, are_sets)]
        uses = context.scope.local_uses
        value = context.compile(node)
    # Data that has been filled in stands here as one list.
    if value.sort in (Sort.LIST, Sort.ROWS) and uses == context.scope.local_uses:
        return context.constants(node, value)
    entry = context.constant(node, context.number(node, value).ground, _NO_VARIABLES)

    def entries() -> list[int]:
        count = math.prod(axis.size for axis in axes)
        context.spend(name, count)
        found = []
        for cell in product(*(axis.members for axis in axes)) if count else ():
            for group, members, is_set in zip(slots, cell, are_sets):
                for slot, member in zip(group, [Domain.of(members)] if is_set else members):
                    slot.value = member
            found.append(entry())
        return found

    return entries


def _index_names(context: Context, binder: Node, axis: Axis) -> list[Token]:
    if binder.data == "name":
        return binder.children
    names = pattern_names(context, binder)
    check_pattern(context, binder, axis)
    return names


def entries_of(name: str, datum: Datum, axes: Sequence[Axis]) -> list[int]:
    """Row by row. One flat list may stand for an array of any rank."""
    declared = f"it is declared as {name}" + (f"[{', '.join(map(brief, axes))}]" if axes else "")
    value = datum.value.tolist() if hasattr(datum.value, "tolist") else datum.value
    if datum.axes:
        index_sets = [Domain.range(1, axis.size) if axis.subset_size else axis.indices for axis in axes]
        is_matrix = len(datum.axes) == 2 and [axis.subset_size for axis in axes] == [2]
        expected = [axes[0].indices] * 2 if is_matrix else index_sets
        if len(datum.axes) != len(expected) or any(a not in (None, b) for a, b in zip(datum.axes, expected)):
            raise InputError(f"the index sets of '{name}' differ from the model's", datum.place, declared)
        if is_matrix and len(value) == expected[0].size ** 2:
            value = nest(value, [expected[0].size] * 2)
    is_flat = isinstance(value, list | tuple) and all(isinstance(part, int) for part in value)
    if len(axes) > 1 and is_flat and len(value) == math.prod(axis.size for axis in axes):
        axes = [Axis(Domain.range(1, len(value)))]
    try:
        return flatten(value, axes, name)
    except InputError as error:
        raise InputError(error.message, datum.place, error.hint or declared) from None
