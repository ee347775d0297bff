"""Encodes the relations between numbers."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from gsymex.backends.sat.encoding import words
from gsymex.backends.sat.encoding.formula import FALSE, TRUE
from gsymex.backends.sat.encoding.gates import Gates
from gsymex.backends.sat.encoding.integers import Number, Unary, from_literal
from gsymex.backends.sat.encoding.sums import Addends

_MOST_VALUES_OF_A_WORD = 256


def _by_values(left: Number, right: Number) -> Sequence[int] | None:
    """The values over which two numbers are best compared, if not bit by bit."""
    if isinstance(left, Unary) and isinstance(right, Unary):
        return sorted({*left.values, *right.values})
    return None


def equal(gates: Gates, left: Number, right: Number) -> int:
    values = _by_values(left, right)
    if values is None:
        return words.equal(gates, left.word(), right.word())
    if len(values) == 2:
        return -gates.xor(left.at_least(values[1]), right.at_least(values[1]))
    result = gates.fresh()
    for value in values:
        a, b = left.equals(value), right.equals(value)
        for clause in ([-a, -b, result], [-a, b, -result], [a, -b, -result]):
            gates.add_clause(clause)
    return result


def require_equal(gates: Gates, left: Number, right: Number, holds: bool, unless: Sequence[int] = ()) -> None:
    values = _by_values(left, right)
    if values is None:
        gates.add_clause([*unless, equal(gates, left, right) * (1 if holds else -1)])
    for value in values or ():
        a, b = left.equals(value), right.equals(value)
        for clause in ([-a, b], [a, -b]) if holds else ([-a, -b],):
            gates.add_clause([*unless, *clause])


def at_most(gates: Gates, left: Number, right: Number) -> int:
    values = _by_values(left, right)
    if values is None:
        return words.at_most(gates, left.word(), right.word())
    if len(values) <= 2:
        return gates.any([-left.at_least(values[-1]), right.at_least(values[-1])])
    result = gates.fresh()
    require_at_most(gates, left, right, [-result])
    require_at_most(gates, right, left, [result], gap=1)
    return result


def require_at_most(gates: Gates, left: Number, right: Number, unless: Sequence[int] = (), gap: int = 0) -> None:
    """left + gap <= right, for a gap of 0 or 1, unless one of the literals holds."""
    if isinstance(left, Unary) and isinstance(right, Unary):
        for value in left.values:
            gates.add_clause([*unless, -left.at_least(value), right.at_least(value + gap)])
    else:
        gates.add_clause([*unless, -at_most(gates, right, left) if gap else at_most(gates, left, right)])


def lex_at_most(gates: Gates, pairs: Sequence[tuple[Number, Number]]) -> int:
    result = TRUE
    for left, right in reversed(pairs):
        result = gates.all([at_most(gates, left, right), gates.any([-at_most(gates, right, left), result])])
    return result


def require_lex_at_most(gates: Gates, pairs: Sequence[tuple[Number, Number]]) -> None:
    """A chain of literals that say "equal so far"."""
    tied = TRUE
    for position, (left, right) in enumerate(pairs, 1):
        require_at_most(gates, left, right, [-tied])
        if position < len(pairs):
            still_tied = gates.fresh()
            require_at_most(gates, left, right, [-tied, still_tied], gap=1)
            tied = still_tied


def _takers(numbers: Sequence[Number]) -> list[list[int]] | None:
    """For each value, the literals of the numbers taking it; None if there are too many values."""
    if any(not isinstance(number, Unary) and number.hi - number.lo > _MOST_VALUES_OF_A_WORD for number in numbers):
        return None
    takers: dict[int, list[int]] = {}
    for number in numbers:
        for value in number.possible():
            takers.setdefault(value, []).append(number.equals(value))
    return list(takers.values())


def all_different(gates: Gates, numbers: Sequence[Number]) -> int:
    return -gates.any([equal(gates, left, right) for left, right in combinations(numbers, 2)])


def require_all_different(gates: Gates, numbers: Sequence[Number]) -> None:
    takers = _takers(numbers)
    if takers is None:
        for left, right in combinations(numbers, 2):
            require_equal(gates, left, right, holds=False)
        return
    if len(takers) < len(numbers):
        gates.add_clause([])
    for literals in takers:
        gates.at_most_one(literals)
        if len(takers) == len(numbers):
            gates.add_clause(literals)


def distinct_values(gates: Gates, numbers: Sequence[Number]) -> Addends:
    takers = _takers(numbers)
    if takers is None:
        firsts = [
            -gates.any([equal(gates, earlier, number) for earlier in numbers[:position]])
            for position, number in enumerate(numbers)
        ]
    else:
        firsts = [gates.any(literals) for literals in takers]
    return Addends([(1, from_literal(gates, literal)) for literal in firsts])


def table_rows(gates: Gates, numbers: Sequence[Number], rows: Sequence[Sequence[int]]) -> list[int]:
    return [gates.all([number.equals(value) for number, value in zip(numbers, row)]) for row in rows]


def require_table(gates: Gates, numbers: Sequence[Number], rows: Sequence[Sequence[int]]) -> None:
    chosen = table_rows(gates, numbers, rows)
    gates.add_clause(chosen)
    for column, number in enumerate(numbers):
        if isinstance(number, Unary):
            supports: dict[int, list[int]] = {value: [] for value in number.values}
            for literal, row in zip(chosen, rows):
                if literal != FALSE:
                    supports[row[column]].append(literal)
            for value, literals in supports.items():
                gates.add_clause([-number.equals(value), *literals])
