"""Compiles sets and lists, and the operations on them."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import chain

from gsymex.formats.gs.context import Context
from gsymex.formats.gs.generators import looping
from gsymex.formats.gs.scope import Array, Sort, Value
from gsymex.formats.gs.steps import Ground, Listed
from gsymex.formats.gs.trees import Node, Token
from gsymex.model.domain import Domain

_CONSTANT_MEMBERS = "a set holds only constants; a list, as in [x, y], may hold variables"


def span(context: Context, node: Node) -> Value:
    lo, hi = map(context.constant, node.children)
    return Value(Sort.SET, lambda: Domain.range(lo(), hi()))


def set_literal(context: Context, node: Node) -> Value:
    members = Listed([_member(context, child) for child in node.children[1:]])
    return Value(Sort.SET, lambda: Domain.of(members()))


def set_comprehension(context: Context, node: Node) -> Value:
    with context.scope.nested():
        members = looping(context, node.children[2:])(_member(context, node.children[1]))
    return Value(Sort.SET, lambda: Domain.of(members()))


def _member(context: Context, node: Node) -> Ground:
    if node.data == "span":
        raise context.error(node, "a set stands where a number belongs", "drop the braces, or write union(1..3, {5})")
    return context.constant(node, hint=_CONSTANT_MEMBERS)


def set_operation(context: Context, token: Token, args: Sequence[Node]) -> Value:
    operands = Listed([context.set(arg) for arg in args])
    if token == "union":
        return Value(Sort.SET, lambda: Domain(interval for members in operands() for interval in members.intervals))
    operation = operator.and_ if token == "intersect" else operator.sub
    return Value(Sort.SET, lambda: reduce(operation, operands()))


def card(context: Context, _: Token, args: Sequence[Node]) -> Value:
    value = context.compile(args[0])
    if value.sort is Sort.LIST:
        hint = "take card of the set that indexes it; nvalue(LIST) is the number of different values"
        raise context.error(args[0], "a set belongs here, not a list", hint)
    members = value.ground if value.sort is Sort.SUBSETS else context.set(args[0], value)
    return Value(Sort.NUMBER, lambda: members().size)


def list_literal(context: Context, node: Node) -> Value:
    sort, items = _items(context, node.children[1:])
    return _list(sort, Listed(items))


def comprehension(context: Context, node: Node) -> Value:
    with context.scope.nested():
        loop = looping(context, node.children[2:])
        sort, (item,) = _items(context, node.children[1:2])
    return _list(sort, loop(item))


def _items(context: Context, nodes: Sequence[Node]) -> tuple[Sort, list[Ground]]:
    values = list(map(context.compile, nodes))
    if all(value.sort is Sort.NUMBER for value in values):
        return Sort.LIST, [value.ground for value in values]
    return Sort.ROWS, list(map(context.constants, nodes, values))


def _list(sort: Sort, items: Ground) -> Value:
    return Value(sort, items if sort is Sort.ROWS else lambda: Array(items()))


def concatenation(context: Context, node: Node) -> Value:
    values = list(map(context.compile, node.children))
    for child, value in zip(node.children, values):
        if value.sort is Sort.NUMBER:
            raise context.error(child, "a list belongs here", "'++' joins lists, as in x ++ [y]; a sum has one '+'")
    is_nested = any(value.sort is Sort.ROWS for value in values)
    parts = Listed(map(context.constants if is_nested else context.items, node.children, values))

    def joined() -> Iterable[object]:
        lists = parts()
        context.spend(node, sum(map(len, lists)))
        return list(chain.from_iterable(lists))

    return _list(Sort.ROWS if is_nested else Sort.LIST, joined)
