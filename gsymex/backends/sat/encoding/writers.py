"""A formula as DIMACS CNF or as OPB."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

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
    return _opb(formula, [*formula.clauses, *([literal] for literal in units)], [*directives, *comments], objective)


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


def _opb(formula: Formula, clauses: Sequence[list[int]], comments: Iterable[str], objective: Terms) -> Iterator[str]:
    # The format wants at least one constraint, and a term in each.
    constraints = [
        constraint if constraint.terms else LinearConstraint([(1, 1)], 2 if constraint.bound > 0 else 0)
        for constraint in [*formula.linear, *map(clause_as_linear, clauses)] or [LinearConstraint([], 0)]
    ]
    # Later competitions add fields to this header, but clasp refuses them.
    yield f"* #variable= {max(1, formula.variable_count)} #constraint= {len(constraints)}\n"
    yield from (f"* {comment}\n" for comment in comments)
    if objective:
        yield f"min: {_sum(objective)} ;\n"
    for terms, bound, is_equality in constraints:
        yield f"{_sum(terms)} {'=' if is_equality else '>='} {decimal(bound)} ;\n"


def _sum(terms: Terms) -> str:
    return " ".join([f"{'+' if weight > 0 else ''}{decimal(weight)} x{variable}" for weight, variable in terms])
