"""What the global constraints imply for the bounds of their arguments."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any

from gsymex.model.constraints import GLOBALS
from gsymex.model.domain import Domain
from gsymex.model.terms import Operand, Term


def _within(values: Iterable[Operand], lo: int, hi: int) -> list[Term]:
    domain = Domain.range(lo, hi)
    return [Term("in", (value,), domain) for value in values]


def _chain(op: str, values: Iterable[Operand]) -> list[Term]:
    return [Term(op, pair) for pair in pairwise(values)]


def _ascending(values: Sequence[Operand]) -> list[Term]:
    """The ends bound all the rest at once, where a chain would take a round for each link."""
    ends = [term for value in values for term in _chain("<=", (values[0], value, values[-1]))]
    return ends + _chain("<=", values)


def _loads(loads: Sequence[Operand], bins: Sequence[Operand], weights: Sequence[int]) -> list[Term]:
    lightest, heaviest = (sum(pick(weight, 0) for weight in weights) for pick in (min, max))
    return _within(bins, 1, len(loads)) + _within(loads, lightest, heaviest)


def _resource(_: Any, durations: Sequence[Operand], demands: Sequence[Operand], capacity: Operand) -> list[Term]:
    if not durations:
        return []
    fits = [Term("->", (Term(">", (d, 0)), Term("<=", (r, capacity)))) for d, r in zip(durations, demands)]
    return [Term(">=", (amount, 0)) for amount in (*durations, *demands, capacity)] + fits


_RULES: dict[str, Callable[..., Iterable[Term]]] = {
    "table": lambda x, rows: [Term("in", (value,), Domain.of(set(column))) for value, column in zip(x, zip(*rows))],
    "inverse": lambda f, g: _within(f, 1, len(g)) + _within(g, 1, len(f)),
    "circuit": lambda x: _within(x, 1, len(x)),
    "subcircuit": lambda x: _within(x, 1, len(x)),
    "regular": lambda x, _, symbols, *__: _within(x, 1, symbols),
    "bin_packing_load": _loads,
    "cumulative": _resource,
    "all_equal": lambda x: [Term("<=", (Term("max", x), Term("min", x)))] if x else [],
    "increasing": _ascending,
    "lex_le": lambda left, right: _chain("<=", left[:1] + right[:1]),
    "lex_lt": lambda left, right: _chain("<=", left[:1] + right[:1]),
}


def implied_by(term: Term) -> Iterable[Term]:
    """Nothing for a constraint that leaves its arguments free to be as large as they like."""
    rule = _RULES.get(term.op)
    return rule(*GLOBALS[term.op].unpacked(term.args, term.data)) if rule else ()
