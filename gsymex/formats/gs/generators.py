"""Compiles the generators of a loop, and the sets of subsets that they and arrays may range over."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations
from typing import Any

from gsymex.formats.gs.context import Context
from gsymex.formats.gs.scope import Sort, Value, brief
from gsymex.formats.gs.steps import Ground, Loop, LoopLevel, Slot
from gsymex.formats.gs.syntax import Node, Token
from gsymex.model.domain import Domain
from gsymex.model.written import Axis

# Takes a body, and perhaps the connective that joins its values.
Looping = Callable[..., Loop]

_BITS_OF_A_COUNT = 100_000


class _Subsets:
    """The subsets that a loop runs over, each as a set or as its members."""

    def __init__(self, axis: Axis, convert: Callable[[tuple[int, ...]], Any]) -> None:
        self.size = axis.size
        self._axis = axis
        self._convert = convert

    def __iter__(self) -> Iterator[Any]:
        return map(self._convert, combinations(self._axis.indices, self._axis.subset_size) if self.size else ())


def looping(context: Context, generators: Sequence[Node]) -> Looping:
    """Compiles generators to a loop that awaits its body. Call this, and compile the body, inside `scope.nested()`."""
    scope = context.scope
    levels: list[LoopLevel] = []
    for generator in generators:
        *targets, set_node, condition_node = generator.children
        uses = scope.local_uses
        source = context.compile(set_node)
        is_fixed = uses == scope.local_uses
        if isinstance(targets[0], str):
            is_of_sets = source.sort is Sort.SUBSETS
            values = _as_sets(context, set_node, source.ground) if is_of_sets else context.set(set_node, source)
            groups = [[slot] for slot in bind(context, targets, Sort.SET if is_of_sets else Sort.NUMBER)]
        else:
            names = pattern_names(context, targets[0])
            values = _as_members(context, targets[0], set_node, source)
            groups = [bind(context, names, Sort.NUMBER)]
        condition = None
        if condition_node is not None:
            condition = context.constant(condition_node, context.truth(condition_node))
        levels += [LoopLevel(slots, values, is_fixed, condition if slots is groups[-1] else None) for slots in groups]
    return partial(Loop, levels, partial(context.spend, generators[0]))


def bind(context: Context, names: Sequence[Token], sort: Sort) -> list[Slot]:
    """Brings counters into scope, and gives the slots that will hold their values."""
    refuse_repeats(context, names)
    slots = [Slot() for _ in names]
    context.scope.locals += [
        (str(name), Value(sort, slot, is_subset_counter=sort is Sort.SET)) for name, slot in zip(names, slots)
    ]
    return slots


def refuse_repeats(context: Context, names: Sequence[Token]) -> None:
    for position, name in enumerate(names):
        if name in names[:position]:
            raise context.error(name, f"'{name}' is bound twice", "give one of the two another name")


def pattern_names(context: Context, pattern: Node) -> list[Token]:
    members = pattern.children[1:]
    if pattern.data != "set_literal" or not members or any(member.data != "name" for member in members):
        raise context.error(pattern, "names belong before 'in'", "write 'i in S', or '{i, j} in subsets(S, 2)'")
    return [member.children[0] for member in members]


def check_pattern(context: Context, pattern: Node, axis: Axis) -> None:
    count = len(pattern.children) - 1
    if not axis.subset_size:
        hint = f"drop the braces, or take the members of subsets(S, {count})"
        raise context.error(pattern, "braces stand for a subset, but this set holds integers", hint)
    if axis.subset_size != count:
        message = f"these subsets have {brief(axis.subset_size)} members, not {count}"
        raise context.error(pattern, message, "give a name to each member, or one name to the subset, as in 's in ...'")


def _as_sets(context: Context, where: Node, subsets: Ground) -> Ground:
    def values() -> _Subsets:
        axis = subsets()
        context.spend(where, 0, axis.size * axis.subset_size)
        return _Subsets(axis, Domain.of)

    return values


def _as_members(context: Context, pattern: Node, set_node: Node, source: Value) -> Ground:
    if source.sort is not Sort.SUBSETS:
        context.set(set_node, source)
        check_pattern(context, pattern, Axis(Domain()))

    def values() -> _Subsets:
        axis = source.ground()
        check_pattern(context, pattern, axis)
        return _Subsets(axis, tuple if axis.subset_size > 1 else min)

    return values


def subsets(context: Context, token: Token, args: Sequence[Node]) -> Value:
    members, size = context.set(args[0]), context.constant(args[1])
    name = set_name(context, args[0])

    def ground() -> Axis:
        axis = Axis(members(), name, size())
        if axis.subset_size < 1:
            message = f"the subsets need at least one member, not {brief(axis.subset_size)}"
            raise context.error(args[1], message, "check the data")
        count = axis.indices.size
        if min(axis.subset_size, count - axis.subset_size) * count.bit_length() > _BITS_OF_A_COUNT:
            raise context.error(token, "there are too many of these subsets even to count them", "check the sizes")
        return axis

    return Value(Sort.SUBSETS, ground)


def set_name(context: Context, node: Node) -> str:
    """The declared set that the node names, if any."""
    is_named = node.data == "name" and isinstance(context.scope.find(node.children[0]), Domain)
    return str(node.children[0]) if is_named else ""
