"""The meaning of CPMpy's global constraints and functions, from arguments that are already terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations, pairwise
from typing import Any

from cpmpy.expressions.utils import STAR

from gsymex.bridges.terms import (
    Activity,
    all_of,
    any_of,
    comparison,
    cumulative,
    implies,
    inverse,
    membership,
    negation,
    reservoir,
    shifted,
    table,
    times,
    total,
    xor,
)
from gsymex.model.constraints.all_different import AllDifferent, AllDifferentExcept0
from gsymex.model.constraints.all_equal import AllEqual
from gsymex.model.constraints.circuit import Circuit
from gsymex.model.constraints.disjunctive import Disjunctive
from gsymex.model.constraints.increasing import Increasing
from gsymex.model.constraints.lex import LexLess, LexLessEqual
from gsymex.model.constraints.value_precede_chain import ValuePrecedeChain
from gsymex.model.domain import Domain
from gsymex.model.terms import Lookup, Operand, Term

Terms = Sequence[Operand]


def zero_if_defined(term: Operand) -> Operand:
    return total([term, times(-1, term)])


def _different_except(terms: Terms, free: Sequence[int]) -> Operand:
    if len(set(free)) == 1:
        return AllDifferentExcept0.term(shifted(terms, -free[0]))
    values = Domain.of(free)
    return all_of(
        any_of([comparison(a, "!=", b), membership(a, values), membership(b, values)])
        for a, b in combinations(terms, 2)
    )


def _values_except(terms: Terms, free: Sequence[int]) -> Operand:
    return total([Term("nvalue", (*terms, *free))], -len(set(free)))


def short_table(terms: Terms, rows: Sequence[Sequence[Any]]) -> Operand:
    return any_of(all_of(comparison(x, "==", int(v)) for x, v in zip(terms, row) if v != STAR) for row in rows)


def cardinality(terms: Terms, values: Sequence[int], counts: Terms, is_closed: bool) -> Operand:
    counted = (comparison(Term("count", (*terms, value)), "==", count) for value, count in zip(values, counts))
    return all_of([*counted, *(membership(term, Domain.of(values)) for term in terms if is_closed)])


def _tasks(
    starts: Terms, sizes: Terms, ends: Terms | None, present: Terms | None
) -> tuple[list[Activity], list[Operand]]:
    """The tasks, and what ties them to their ends."""
    tasks = list(map(Activity, starts, sizes, present or [1] * len(starts)))
    rules = [
        implies([t.is_present], comparison(total([t.start, t.size]), "==", end)) for t, end in zip(tasks, ends or ())
    ]
    return tasks, rules


def _no_overlap(starts: Terms, sizes: Terms, ends: Terms | None = None, *, present: Terms | None = None) -> Operand:
    tasks, rules = _tasks(starts, sizes, ends, present)
    return all_of([*rules, Disjunctive.term(starts, [task.size_if_present for task in tasks])])


def _cumulative(starts: Terms, sizes: Terms, *rest: Any, present: Terms | None = None) -> Operand:
    *ends, demands, capacity = rest
    tasks, rules = _tasks(starts, sizes, ends[0] if ends else None, present)
    needs = [times(demand, task.is_present) for demand, task in zip(demands, tasks)]
    return all_of([*rules, cumulative(tasks, needs, capacity)])


def _reservoir(moments: Terms, changes: Terms, lo: int, hi: int, present: Terms | None = None) -> Operand:
    return reservoir(moments, list(map(times, changes, present)) if present else changes, Domain.range(lo, hi))


def _element(entries: Any, *indices: Operand) -> Operand:
    """Undefined for an index out of range, and, as in CPMpy, if any entry is undefined."""
    axes, cells = [], [entries]
    for _ in indices:
        axes.append(Domain.range(0, len(cells[0]) - 1))
        cells = [cell for row in cells for cell in row]

    def chosen(choices: Sequence[Operand]) -> Term:
        return Term("element", indices, Lookup(tuple(axes), tuple(choices)))

    if all(isinstance(cell, int) or cell.op == "var" for cell in cells):
        return chosen(cells)
    place = chosen(range(len(cells)))
    picks = (Term("*", (cell, comparison(place, "==", number))) for number, cell in enumerate(cells))
    return total([*picks, zero_if_defined(place)])


def _chain(relation: Callable[[Any, Any], Operand], *items: Any) -> Operand:
    return all_of(relation(first, second) for first, second in pairwise(items))


# By the name of the class; each takes the expression's `args`.
MEANINGS: dict[str, Callable[..., Operand]] = {
    "AllDifferent": lambda *x: AllDifferent.term(x),
    "AllDifferentExcept0": _different_except,
    "AllDifferentExceptN": _different_except,
    "AllEqual": lambda *x: AllEqual.term(x),
    "AllEqualExceptN": lambda x, free: comparison(_values_except(x, free), "<=", 1),
    "Circuit": lambda *x: Circuit.term(shifted(x, 1)),
    "Inverse": inverse,
    "Table": table,
    "NegativeTable": lambda x, rows: negation(table(x, rows)),
    "IfThenElse": lambda test, then, otherwise: all_of([implies([test], then), any_of([test, otherwise])]),
    "InDomain": lambda x, values: membership(x, Domain.of(values)),
    "Xor": lambda *x: xor(x),
    "Cumulative": _cumulative,
    "CumulativeOptional": lambda *args: _cumulative(*args[:-1], present=args[-1]),
    "NoOverlap": _no_overlap,
    "NoOverlapOptional": lambda *args: _no_overlap(*args[:-1], present=args[-1]),
    "Reservoir": _reservoir,
    "ReservoirOptional": _reservoir,
    "Precedence": lambda x, chain: ValuePrecedeChain.term(chain, x),
    "Increasing": lambda *x: Increasing.term(x),
    "Decreasing": lambda *x: Increasing.term(x[::-1]),
    "IncreasingStrict": partial(_chain, lambda a, b: comparison(a, "<", b)),
    "DecreasingStrict": partial(_chain, lambda a, b: comparison(a, ">", b)),
    "LexLess": LexLess.term,
    "LexLessEq": LexLessEqual.term,
    "LexChainLess": partial(_chain, LexLess.term),
    "LexChainLessEq": partial(_chain, LexLessEqual.term),
    "Minimum": lambda *x: Term("min", x),
    "Maximum": lambda *x: Term("max", x),
    "Abs": lambda x: Term("abs", (x,)),
    "Multiplication": times,
    "Division": lambda *x: Term("/", x),
    "Modulo": lambda *x: Term("%", x),
    "Power": lambda x, n: Term("*", (1, *(x,) * n)) if n else total([zero_if_defined(x)], 1),
    "Element": _element,
    "NDElement": _element,
    "Count": lambda x, value: Term("count", (*x, value)),
    "Among": lambda x, values: total(Term("count", (*x, value)) for value in dict.fromkeys(values)),
    "NValue": lambda *x: Term("nvalue", x),
    "NValueExcept": lambda x, free: _values_except(x, [free]),
}
