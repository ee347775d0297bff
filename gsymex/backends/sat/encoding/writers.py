"""A formula as DIMACS CNF or as OPB."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from gsymex.backends.sat.encoding.clause_store import opb_sum
from gsymex.backends.sat.encoding.formula import Formula, LinearConstraint, Terms, Weighted
from gsymex.numerals import decimal

_PIECE = 10_000


def formula_lines(
    formula: Formula,
    comments: Iterable[str] = (),
    units: Sequence[int] = (),
    with_objective: bool = True,
    directives: Iterable[str] = (),
) -> Iterator[str]:
    """OPB for a formula that allows linear constraints, else CNF. The `units` are stated too.

    The `directives` are comments that name variables, and so follow the header.
    """
    if not formula.allows_linear:
        return _cnf(formula, units, comments, directives)
    objective = formula.objective.terms if formula.objective and with_objective else []
    return _opb(formula, units, [*directives, *comments], objective)


def _cnf(formula: Formula, units: Sequence[int], comments: Iterable[str], directives: Iterable[str]) -> Iterator[str]:
    yield from (f"c {comment}\n" for comment in comments)
    yield f"p cnf {formula.variable_count} {len(formula.bulk or ()) + len(formula.clauses) + len(units)}\n"
    yield from (f"c {directive}\n" for directive in directives)
    for clauses in (formula.bulk, formula.clauses) if formula.bulk else (formula.clauses,):
        yield from (clauses.text(start, start + _PIECE) for start in range(0, len(clauses), _PIECE))
    yield from (f"{literal} 0\n" for literal in units)


def clause_as_linear(clause: Iterable[int]) -> LinearConstraint:
    terms, offset = Weighted([(1, literal) for literal in clause]).over_variables()
    return LinearConstraint(terms, 1 - offset)


def _opb(formula: Formula, units: Sequence[int], comments: Iterable[str], objective: Terms) -> Iterator[str]:
    count = len(formula.linear) + len(formula.clauses) + len(units)
    # Later competitions add fields to this header, but clasp refuses them.
    yield f"* #variable= {max(1, formula.variable_count)} #constraint= {max(1, count)}\n"
    yield from (f"* {comment}\n" for comment in comments)
    if objective:
        yield f"min: {_sum(objective)} ;\n"
    yield from map(_row, formula.linear)
    yield from (formula.clauses.opb_text(start, start + _PIECE) for start in range(0, len(formula.clauses), _PIECE))
    yield from (_row(clause_as_linear([literal])) for literal in units)
    # The format wants at least one constraint.
    if not count:
        yield "+1 x1 >= 0 ;\n"


def _row(constraint: LinearConstraint) -> str:
    return f"{_sum(constraint.terms)} {'=' if constraint.is_equality else '>='} {decimal(constraint.bound)} ;\n"


def _sum(terms: Terms) -> str:
    try:
        return opb_sum(terms)
    except OverflowError:
        return " ".join([f"{signed(weight)} x{variable}" for weight, variable in terms])


@lru_cache(maxsize=1024)
def signed(weight: int) -> str:
    return "+" * (weight > 0) + decimal(weight)
