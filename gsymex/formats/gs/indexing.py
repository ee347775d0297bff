"""Compiles a[i, j] and slices, for constant and for variable indices, on plain axes and on those over subsets."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product
from typing import Any, NamedTuple

from gsymex.errors import InputError
from gsymex.formats.gs.context import Context, placeholders
from gsymex.formats.gs.folding import defined_if, is_single, possible_values
from gsymex.formats.gs.scope import Definition, OperandArray, Sort, Value, bindings_text, brief
from gsymex.formats.gs.steps import Entry, Ground, Listed, Slot
from gsymex.formats.gs.syntax import Node, Token, first_token
from gsymex.formats.gs.syntax_hints import is_name
from gsymex.model.domain import Domain
from gsymex.model.terms import Lookup, Operand, Term
from gsymex.model.written import Axis
from gsymex.numerals import counted

_OPEN_RANGES = ("whole", "onward", "up_to")


class _OpenRange(NamedTuple):
    """A range of indices such as `2..`, in which None is the axis's end."""

    lo: int | None
    hi: int | None


def access(context: Context, where: Node | Token, subject: Value, nodes: Sequence[Node]) -> Value:
    name = first_token(where)
    if subject.sort is not Sort.LIST:
        raise _no_array(context, where, subject)
    selector = _Selector(context, name, nodes)
    is_slice = [node.data in _OPEN_RANGES for node in nodes]
    grounds: list[Ground] = []
    for k, node in enumerate(nodes):
        if is_slice[k]:
            grounds.append(_open_range(context, node))
            continue
        value = context.compile(node)
        is_slice[k] = value.sort is Sort.SET
        grounds.append(value.ground if is_slice[k] else context.number(node, value).ground)
    indices, array, of_subject = Listed(grounds), subject.array, subject.ground
    if not any(is_slice):
        if array is None:
            return Value(Sort.NUMBER, lambda: selector.entry(of_subject(), indices()))
        selector.check_count(array, len(nodes))
        entry = Entry(array.grid, grounds, lambda values: selector.entry(array, values))
        return Value(Sort.NUMBER, entry, array.is_boolean)
    selector.are_sets = [is_set and node.data not in _OPEN_RANGES for node, is_set in zip(nodes, is_slice)]
    if array is not None:
        spans = zip(array.axes, selector.spans(array))
        if not any(is_slice[k] and not selector.is_subset(axis, span) for axis, span in spans for k in span):
            return Value(Sort.NUMBER, lambda: selector.slice(array, indices()).entries[0], array.is_boolean)

    def sliced() -> OperandArray:
        part = selector.slice(of_subject(), indices())
        if not part.axes:
            raise context.error(name, "a subset can index only a declared array", "give its members one by one")
        return part

    return Value(Sort.LIST, sliced)


def _no_array(context: Context, where: Node | Token, subject: Value) -> InputError:
    name = first_token(where)
    if subject.sort is Sort.ROWS:
        return context.error(
            where, "a list of lists cannot be indexed", "declare it, as in 'param t[1..2, 1..2] = ...;'"
        )
    if not isinstance(where, str) and where.data == "access":
        return context.error(where, f"this entry of '{name}' is not an array", "drop the second index")
    hint = f"drop the index, or declare {name}[1..n]" if isinstance(where, str) else "drop the index"
    if subject.sort is not Sort.NUMBER:
        hint = "a set has no order of places; take its members with a generator, as in 'forall (i in S)'"
        hint = context.subset_hint(Node("name", [name])) or hint
    return context.error(where, f"'{name}' is not an array" if isinstance(where, str) else "this is not an array", hint)


def refuse_function(context: Context, name: Token) -> None:
    symbol = context.scope.declared(name)
    if isinstance(symbol, Definition) and symbol.parameters and context.scope.find(name) is symbol:
        raise context.error(name, f"'{name}' is not an array", f"call it, as in {name}({', '.join(symbol.parameters)})")


def _open_range(context: Context, node: Node) -> Ground:
    if node.data == "whole":
        return Slot(_OpenRange(None, None))
    end = context.constant(node.children[node.data == "up_to"])
    return (lambda: _OpenRange(None, end())) if node.data == "up_to" else (lambda: _OpenRange(end(), None))


class _Selector:
    """Finds the entry or the slice that one indexing in the text names."""

    def __init__(self, context: Context, name: Token, nodes: Sequence[Node]) -> None:
        self._context = context
        self._name = name
        # A list may also start with a bracket.
        self._label = f"'{name}'" if is_name(name) else "this list"
        self._nodes = nodes
        self._locals = list(context.scope.locals)
        self.are_sets = [False] * len(nodes)

    def _error(self, k: int, problem: str, hint: str) -> InputError:
        return self._context.error(self._nodes[k], f"{problem}, in {self._label}{bindings_text(self._locals)}", hint)

    def check_count(self, array: OperandArray, count: int) -> None:
        rank, width = len(array.axes), sum(axis.width for axis in array.axes)
        if count != width:
            needs = (
                f"has {rank} {'axis' if rank == 1 else 'axes'}" if rank == width else f"takes {brief(width)} indices"
            )
            hint = f"write {self._name if is_name(self._name) else 'LIST'}[{placeholders(width)}]"
            if count < width:
                hint += ", with '..' for all of an axis"
            raise self._context.error(self._name, f"{self._label} {needs}, not {count}", hint)

    def spans(self, array: OperandArray) -> list[range]:
        """For each axis, the positions of its indices. A set, or one '..', may stand for all of a subset."""
        spans, at, count = [], 0, len(self._nodes)
        for axis in array.axes:
            is_one = at < count and (
                self.are_sets[at] or (self._nodes[at].data == "whole" and count == len(array.axes))
            )
            is_one &= count != sum(axis.width for axis in array.axes)
            spans.append(range(at, at + (1 if is_one else axis.width)))
            at = spans[-1].stop
        if at != count:
            self.check_count(array, count)
        return spans

    def is_subset(self, axis: Axis, span: range) -> bool:
        return bool(axis.subset_size) and span.stop == span.start + 1 and self.are_sets[span.start]

    def _check_members(self, axis: Axis, members: Sequence[Any], positions: Sequence[int]) -> None:
        seen = set()
        for k, member in zip(positions, members):
            if not isinstance(member, int):
                continue
            if member not in axis.indices:
                hint = "narrow the range, or add a 'where' condition"
                if member == axis.indices.lo - 1 == 0 or member < 0 <= axis.indices.lo:
                    hint = f"its indices start at {brief(axis.indices.lo)}; {hint}"
                raise self._error(k, f"index {brief(member)} is outside {brief(axis.indices)}", hint)
            if member in seen:
                hint = "the members of a subset differ; add a condition such as 'where i != j'"
                raise self._error(k, f"the member {brief(member)} is repeated", hint)
            seen.add(member)

    def entry(self, array: OperandArray, values: list[Operand]) -> Operand:
        entry: Operand | None = array.grid.entry(values)
        if entry is not None:
            return entry
        key = tuple([value if isinstance(value, int) else None for value in values])
        lookup = array.lookups.get(key)
        if lookup is None:
            self.check_count(array, len(values))
            for axis, span in _plain_spans(array):
                self._check_members(axis, values[span.start : span.stop], span)
            lookup = array.lookups[key] = self._lookup(array, key)
        variables = tuple([value for value in values if not isinstance(value, int)])
        are_single = array.is_declared or all(map(is_single, lookup.entries))
        term = Term("element", variables, lookup) if are_single else self._among_expressions(lookup, variables)
        for _, span in _plain_spans(array) if len(array.axes) < len(values) else ():
            members = tuple([value for value in values[span.start : span.stop] if not isinstance(value, int)])
            if len(members) > 1:
                term = defined_if(term, Term("&&", tuple(Term("!=", pair) for pair in combinations(members, 2))))
        return term

    def _lookup(self, array: OperandArray, key: Sequence[int | None]) -> Lookup:
        free: list[Domain] = []
        choices: list[Any] = []
        for axis, span in _plain_spans(array):
            members = key[span.start : span.stop]
            rest = axis.indices - Domain.of(member for member in members if member is not None)
            free += [rest] * members.count(None)
            choices += [rest if member is None else [member] for member in members]
        count = math.prod(rest.size for rest in free)
        if count > len(array.entries):
            self._context.spend(self._name, count)
        if not count or not array.entries:
            return Lookup(tuple(Domain() for _ in free), ())
        found = [array.grid.entry(list(indices)) for indices in product(*choices)]
        # Where a member is repeated the value is undefined, and any will do.
        filler = possible_values(array.entries[0], self._context.scope.domains).lo if None in found else 0
        return Lookup(tuple(free), tuple(filler if entry is None else entry for entry in found))

    def _among_expressions(self, lookup: Lookup, indices: Sequence[Operand]) -> Term:
        conditions = (
            Term("&&", tuple(Term("==", pair) for pair in zip(indices, cell))) for cell in product(*lookup.axes)
        )
        inside = Term("&&", tuple(Term("in", (index,), axis) for index, axis in zip(indices, lookup.axes)))
        return defined_if(self._context.cases.among(zip(conditions, lookup.entries)), inside)

    def slice(self, array: OperandArray, values: list[Any]) -> OperandArray:
        axes: list[Axis] = []
        # For each index, its values in turn; those of one subset come together.
        choices: list[Iterable[Any]] = []
        for axis, span in zip(array.axes, self.spans(array)):
            members = values[span.start : span.stop]
            if self.is_subset(axis, span):
                choices += zip(self._members_of_subset(axis, members[0], span.start))
                continue
            self._check_members(axis, members, span)
            if all(isinstance(member, int | Term) for member in members):
                choices += zip(members)
                continue
            kept, fixed = self._part(axis, members, span)
            axes.append(kept)
            choices += [*zip(fixed), kept.members if kept.subset_size else kept.indices]
        cells: list[list[Any]] = list(map(list, product(*choices))) if all(axis.size for axis in axes) else []
        if any(axis.subset_size for axis in axes):
            cells = [[i for part in cell for i in (part if isinstance(part, tuple) else [part])] for cell in cells]
        entries = list(map(array.grid.entry, cells))
        return OperandArray(
            [self.entry(array, cell) if entry is None else entry for cell, entry in zip(cells, entries)], tuple(axes)
        )

    def _members_of_subset(self, axis: Axis, subset: Domain, k: int) -> tuple[int, ...]:
        if subset.size != axis.subset_size:
            problem = f"the set {brief(subset)} has {counted(subset.size, 'member')}, not {axis.subset_size}"
            raise self._error(k, problem, f"the axis is {brief(axis)}")
        self._check_members(axis, list(subset), [k] * subset.size)
        return tuple(subset)

    def _part(self, axis: Axis, members: Sequence[Any], span: Sequence[int]) -> tuple[Axis, list[int]]:
        """The axis that a slice keeps of this one, and the members that all of its places have."""
        if axis.width == 1:
            (chosen,), indices = members, axis.indices
            if isinstance(chosen, _OpenRange):
                lo, hi = chosen
                chosen = indices & Domain.range(indices.lo if lo is None else lo, indices.hi if hi is None else hi)
            elif strangers := chosen - indices:
                self._check_members(axis, [strangers.lo], span)
            return Axis(chosen), []
        for k, member in zip(span, members):
            if not isinstance(member, int) and self._nodes[k].data != "whole":
                hint = "use a comprehension, as in [v == w ? 0 : edge[v, w] | w in S]"
                raise self._error(k, "a slice of subsets takes only constant members and '..'", hint)
        fixed = [member for member in members if isinstance(member, int)]
        free = axis.subset_size - len(fixed)
        return Axis(axis.indices - Domain.of(fixed), "", free if free > 1 else 0), fixed


def _plain_spans(array: OperandArray) -> Iterator[tuple[Axis, range]]:
    """Each axis with the positions of its indices, where each is one member."""
    at = 0
    for axis in array.axes:
        yield axis, range(at, at + axis.width)
        at += axis.width
