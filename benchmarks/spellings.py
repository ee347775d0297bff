"""Kinds of constraint, each with its meaning and the ways in which people write it. Values count from 0."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, pairwise, product
from random import Random
from typing import NamedTuple


class Kind(NamedTuple):
    # The numbers of variables that it may take.
    arities: Sequence[int]
    # Of the values and a parameter.
    holds: Callable[[Sequence[int], int], bool]
    # Of the names, the parameter and the greatest value. The first is the plain one.
    spellings: Callable[[Sequence[str], int, int], list[str]]
    # Whether the order of the variables is of no account, and whether values are only told apart.
    is_unordered: bool = True
    is_blind: bool = False
    # Whether it keeps the sum of the values from passing the parameter.
    bounds_a_sum: bool = False


def _listed(names: Sequence[str]) -> str:
    return f"[{', '.join(names)}]"


def _joined(word: str, template: str, items: Iterable[Sequence[object]]) -> str:
    return "(" + f" {word} ".join(template.format(*item) for item in items) + ")"


def _different(v: Sequence[str], _: int, top: int) -> list[str]:
    pairs = list(combinations(v, 2))
    return [
        f"alldifferent({_listed(v)})",
        _joined("&&", "{} != {}", pairs),
        "!" + _joined("||", "{} == {}", pairs),
        _joined("&&", "({0} < {1} || {0} > {1})", pairs),
        _joined("&&", "abs({} - {}) >= 1", pairs),
        f"nvalue({_listed(v)}) == {len(v)}",
        _joined("&&", f"count({_listed(v)}, {{}}) <= 1", zip(range(top + 1))),
    ]


def _not_all_equal(v: Sequence[str], _: int, top: int) -> list[str]:
    star = [(v[0], other) for other in v[1:]]
    return [
        f"nvalue({_listed(v)}) > 1",
        "!" + _joined("&&", "{} == {}", pairwise(v)),
        _joined("||", "{} != {}", star),
        f"({_joined('&&', '{} == {}', star[1:])} -> {v[0]} != {v[1]})",
        f"max({_listed(v)}) > min({_listed(v)})",
        f"count({_listed(v)}, {v[0]}) < {len(v)}",
        _joined("&&", "!" + _joined("&&", "{} == {{0}}", zip(v)), zip(range(top + 1))),
    ]


def _equal_pairs(v: Sequence[str], _: int, __: int) -> list[str]:
    a, b, c, d = v
    return [
        f"({a} == {b} -> {c} != {d})",
        f"({a} != {b} || {c} != {d})",
        f"!({d} == {c} && {b} == {a})",
        f"({a} == {b}) + ({c} == {d}) <= 1",
        f"abs({a} - {b}) + abs({c} - {d}) > 0",
    ]


def _at_most(v: Sequence[str], k: int, top: int) -> list[str]:
    spellings = [
        f"{' + '.join(v)} <= {k}",
        f"{v[0]} <= {k} - {' - '.join(v[1:])}",
        f"!(sum({_listed(v)}) > {k})",
        f"2 * sum({_listed(v)}) < {2 * k + 1}",
        f"{_joined('+', f'({top} - {{}})', zip(v))} >= {top * len(v) - k}",
    ]
    if top == 1 and 0 < k < len(v) <= 5:
        spellings.append(_joined("&&", "!(" + " && ".join(["{}"] * (k + 1)) + ")", combinations(v, k + 1)))
    return spellings


def _total(v: Sequence[str], k: int, _: int) -> list[str]:
    whole = " + ".join(v)
    return [f"{whole} == {k}", f"({whole} <= {k} && {whole} >= {k})", f"{v[-1]} == {k} - sum({_listed(v[:-1])})"]


def _few_zeros(v: Sequence[str], k: int, _: int) -> list[str]:
    return [
        f"count({_listed(v)}, 0) <= {k}",
        f"{_joined('+', '({} == 0)', zip(v))} <= {k}",
        f"{_joined('+', '({} > 0)', zip(v))} >= {len(v) - k}",
        f"{_joined('+', 'min([{}, 1])', zip(v))} >= {len(v) - k}",
    ]


def _apart(v: Sequence[str], k: int, _: int) -> list[str]:
    a, b = v
    return [
        f"abs({a} - {b}) != {k}",
        f"({a} != {b} + {k} && {b} != {a} + {k})",
        f"({a} - {b}) * ({a} - {b}) != {k * k}",
        f"max([{a}, {b}]) - min([{a}, {b}]) != {k}",
    ]


def _below_one(v: Sequence[str], _: int, __: int) -> list[str]:
    a, b, c = v
    return [
        f"{a} <= max([{b}, {c}])",
        f"({a} <= {b} || {a} <= {c})",
        f"({a} > {b} -> {c} >= {a})",
        f"({a} > {b}) + ({a} > {c}) < 2",
    ]


def _even(v: Sequence[str], _: int, top: int) -> list[str]:
    whole = " + ".join(v)
    evens = ", ".join(map(str, range(0, top * len(v) + 1, 2)))
    return [f"({whole}) % 2 == 0", f"({whole}) in {{{evens}}}", f"({' + '.join(v[1:])}) % 2 == {v[0]} % 2"]


KINDS = [
    Kind((2, 2, 3), lambda v, _: len(set(v)) == len(v), _different, is_blind=True),
    Kind((3, 3, 4), lambda v, _: len(set(v)) > 1, _not_all_equal, is_blind=True),
    Kind((4,), lambda v, _: v[0] != v[1] or v[2] != v[3], _equal_pairs, is_unordered=False, is_blind=True),
    Kind((2, 3, 4, 9), lambda v, k: sum(v) <= k, _at_most, bounds_a_sum=True),
    Kind((3, 4, 9), lambda v, k: sum(v) == k, _total, bounds_a_sum=True),
    Kind((3, 4, 9), lambda v, k: v.count(0) <= k, _few_zeros),
    Kind((2,), lambda v, k: abs(v[0] - v[1]) != k, _apart),
    Kind((3,), lambda v, _: v[0] <= max(v[1:]), _below_one, is_unordered=False),
    Kind((3, 4), lambda v, _: sum(v) % 2 == 0, _even),
]
_MOST_CELLS_FOR_A_TABLE = 27


def respelt(rng: Random, kind: Kind, names: Sequence[str], parameter: int, top: int) -> str:
    """One of its spellings, with the variables in any order that keeps the meaning; or a table."""
    names = rng.sample(names, len(names)) if kind.is_unordered else names
    spellings = kind.spellings(names, parameter, top)
    if (top + 1) ** len(names) <= _MOST_CELLS_FOR_A_TABLE:
        rows = [list(row) for row in product(range(top + 1), repeat=len(names)) if kind.holds(row, parameter)]
        spellings += [f"table({_listed(names)}, {rows})"] * bool(rows)
    return rng.choice(spellings)
