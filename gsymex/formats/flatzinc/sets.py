"""FlatZinc's constraints on sets, as terms over one 0-1 variable for each possible member."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

from gsymex.formats.flatzinc.values import OpenSet, SetVariable
from gsymex.model.constraints import GLOBALS
from gsymex.model.domain import Domain
from gsymex.model.terms import Lookup, Operand, Term

Set: TypeAlias = Domain | SetVariable


def holds(values: Set, member: int) -> Operand:
    return int(member in values) if isinstance(values, Domain) else values.members.get(member, 0)


def universe(values: Set) -> Domain:
    return values if isinstance(values, Domain) else values.universe


def _telling(sets: Iterable[Set]) -> list[int]:
    """The values that a variable may hold, and the first of each run of others that all the sets treat alike."""
    found: set[int] = set()
    for values in sets:
        found.update(end for lo, hi in universe(values).intervals for end in (lo, hi + 1))
        found.update(values.members if isinstance(values, SetVariable) else ())
    return sorted(found)


def _memberwise(relation: Callable[..., Term], *sets: Set) -> Term:
    rows = ([holds(values, member) for values in sets] for member in _telling(sets))
    return Term("&&", tuple(relation(*row) for row in rows if any(row)))


def equal(left: Set, right: Set) -> Term:
    return _memberwise(lambda a, b: Term("==", (b, a)), left, right)


def subset(part: Set, whole: Set) -> Term:
    return _memberwise(lambda a, b: Term("->", (a, b)), part, whole)


def operation(combine: Callable[[Operand, Operand], Operand]) -> Callable[[Set, Set, Set], Term]:
    return lambda *sets: _memberwise(lambda a, b, result: Term("==", (result, combine(a, b))), *sets)


def inside(part: Set, whole: Domain | OpenSet) -> Operand:
    if isinstance(whole, OpenSet):
        bounds = universe(part)
        whole = Domain((max(lo, bounds.lo), min(hi, bounds.hi)) for lo, hi in whole.intervals)
    return subset(part, whole) if universe(part) - whole else 1


def cardinality(values: Set) -> Operand:
    return values.size if isinstance(values, Domain) else Term("+", tuple(values.members.values()))


def contains(value: Operand, values: Set | OpenSet) -> Operand:
    if isinstance(values, Domain):
        return Term("in", (value,), values)
    if isinstance(values, OpenSet):
        return Term("||", tuple(_between(value, lo, hi) for lo, hi in values.intervals))
    if isinstance(value, int):
        return holds(values, value)
    implied = (Term("->", (Term("==", (value, member)), held)) for member, held in values.members.items())
    return Term("&&", (Term("in", (value,), values.universe), *implied))


def _between(value: Operand, lo: int, hi: int) -> Term:
    ends = ((">=", lo), ("<=", hi))
    return Term("&&", tuple(Term(op, (value, end)) for op, end in ends if abs(end) != math.inf))


def greatest(values: SetVariable) -> Term:
    below = values.universe.lo - 1
    heights = tuple(Term("*", (member - below, held)) for member, held in values.members.items())
    return Term("+", (Term("max", heights), below))


def ordered(left: Set, right: Set, strictly: bool) -> Term:
    """Sets compare as their sorted lists do.

    At the first value where two differ, one that has ended comes first, then one that holds the value, and last one
    that goes on to a greater value.
    """

    def rank(values: Set, member: int) -> Operand:
        if not universe(values):
            return 0
        last = values.hi if isinstance(values, Domain) else values.last
        goes_on = Term("&&", (Term(">=", (last, member)), Term(">=", (last, universe(values).lo))))
        return Term("+", (Term("*", (2, goes_on)), Term("neg", (holds(values, member),))))

    members = _telling((left, right))
    ranks = ([rank(values, member) for member in members] for values in (left, right))
    return GLOBALS["lex_lt" if strictly else "lex_le"].term(*ranks)


def chosen(indices: Sequence[Operand], axes: Sequence[Domain], entries: Sequence[Set], result: Set) -> Term:
    """The result is the entry at the indices."""
    parts = [Term("in", (index,), axis) for index, axis in zip(indices, axes)]
    for member in _telling([*set(entries), result]):
        column, held = tuple(holds(entry, member) for entry in entries), holds(result, member)
        if len(axes) == 1 and all(isinstance(cell, int) for cell in column):
            value = Term("in", tuple(indices), Domain.of(index for index, cell in zip(axes[0], column) if cell))
        else:
            value = Term("element", tuple(indices), Lookup(tuple(axes), column))
        if held or any(column):
            parts.append(Term("==", (held, value)))
    return Term("&&", tuple(parts))
