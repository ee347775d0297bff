"""Builds terms for the operators and global constraints that CP-SAT and CPMpy share.

Their lists count from 0, and those of our global constraints from 1.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from gsymex.model.constraints.cumulative import Cumulative
from gsymex.model.constraints.inverse import Inverse
from gsymex.model.constraints.regular import Regular
from gsymex.model.constraints.table import Table
from gsymex.model.domain import Domain
from gsymex.model.terms import Operand, Term

# An automaton's table gets a column for each number between its labels, unless that makes it this many times wider.
_MOST_SPREAD = 8


def all_of(conditions: Iterable[Operand]) -> Operand:
    parts = tuple(condition for condition in conditions if condition != 1)
    return Term("&&", parts) if len(parts) > 1 else parts[0] if parts else 1


def any_of(conditions: Iterable[Operand]) -> Operand:
    parts = tuple(conditions)
    return Term("||", parts) if len(parts) > 1 else parts[0] if parts else 0


def negation(condition: Operand) -> Operand:
    return 1 - condition if isinstance(condition, int) else Term("!", (condition,))


def implies(conditions: Iterable[Operand], consequence: Operand) -> Operand:
    premises = tuple(condition for condition in conditions if condition != 1)
    return Term("->", (*premises, consequence)) if premises else consequence


def xor(conditions: Sequence[Operand]) -> Operand:
    if len(conditions) < 2:
        return any_of(conditions)
    chain = Term("<->", tuple(conditions))
    return chain if len(conditions) % 2 else negation(chain)


def comparison(left: Operand, op: str, right: Operand) -> Term:
    return Term(op, (left, right))


def membership(term: Operand, values: Domain) -> Term:
    return Term("in", (term,), values)


def total(terms: Iterable[Operand], constant: int = 0) -> Operand:
    parts = (*terms, constant) if constant else tuple(terms)
    if all(isinstance(part, int) for part in parts):
        return sum(part for part in parts if isinstance(part, int))
    return Term("+", parts) if len(parts) > 1 else parts[0]


def times(left: Operand, right: Operand) -> Operand:
    if isinstance(left, int) and isinstance(right, int):
        return left * right
    return right if left == 1 else left if right == 1 else Term("*", (left, right))


def shifted(terms: Iterable[Operand], offset: int) -> list[Operand]:
    return [total([term], offset) for term in terms]


def table(terms: Sequence[Operand], rows: Sequence[Sequence[int]]) -> Operand:
    return Table.term(terms, rows) if terms and rows else int(bool(rows))


def inverse(forward: Sequence[Operand], backward: Sequence[Operand]) -> Operand:
    return Inverse.term(shifted(forward, 1), shifted(backward, 1)) if forward or backward else 1


def automaton(
    word: Sequence[Operand],
    moves: Mapping[tuple[Hashable, int], Hashable],
    start: Hashable,
    accepting: Iterable[Hashable],
) -> Operand:
    """A deterministic automaton accepts the word. `moves` leads from a state and a label to a state."""
    if not word or not moves:
        return int(not word and start in accepting)
    states = dict.fromkeys([start, *(state for state, _ in moves), *moves.values()])
    numbers = {state: number for number, state in enumerate(states, 1)}
    labels: Sequence[int] = sorted({label for _, label in moves})
    if labels[-1] - labels[0] < _MOST_SPREAD * len(labels):
        labels = range(labels[0], labels[-1] + 1)
        symbols = shifted(word, 1 - labels[0])
    else:
        symbols = [total(times(n, comparison(x, "==", label)) for n, label in enumerate(labels, 1)) for x in word]
    rows = [[numbers[moves[state, label]] if (state, label) in moves else 0 for label in labels] for state in states]
    final = Domain.of(numbers[state] for state in accepting if state in numbers)
    return Regular.term(symbols, len(states), len(labels), rows, 1, final)


def reservoir(moments: Sequence[Operand], changes: Sequence[Operand], levels: Domain) -> Operand:
    """The sum of the changes so far stays within `levels`. It is checked at each event."""
    return all_of(
        membership(total(times(change, comparison(at, "<=", now)) for at, change in zip(moments, changes)), levels)
        for now in moments
    )


class Activity(NamedTuple):
    """An interval of a schedule, which may be optional."""

    start: Operand
    size: Operand
    is_present: Operand = 1

    @property
    def size_if_present(self) -> Operand:
        return times(self.size, self.is_present)

    def ends_before(self, other: Activity) -> Term:
        return comparison(total([self.start, self.size]), "<=", other.start)


def cumulative(tasks: Sequence[Activity], demands: Sequence[Operand], capacity: Operand) -> Operand:
    if not tasks:
        return comparison(capacity, ">=", 0)
    return Cumulative.term([task.start for task in tasks], [task.size_if_present for task in tasks], demands, capacity)


def pairwise_no_overlap(boxes: Sequence[Sequence[Activity]]) -> Operand:
    """Of any two boxes that are present, one ends by the other's start along some axis."""
    return all_of(
        implies(
            (task.is_present for task in (*first, *second)),
            any_of(order for a, b in zip(first, second) for order in (a.ends_before(b), b.ends_before(a))),
        )
        for first, second in combinations(boxes, 2)
    )
