"""Making ground terms, with operations on constants carried out, and what can be seen of their values."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from gsymex.model.domain import Domain
from gsymex.model.expr import Expr, Pool
from gsymex.model.meaning import RELATIONS, meaning
from gsymex.model.normalise import Normaliser
from gsymex.model.operators import CONNECTIVES
from gsymex.model.tabulate import cell_count, tabulate
from gsymex.model.terms import Operand, Term

_TABULATED_CELLS = 1024
# Their value is 0 or 1, and always defined.
TRUTH_OPERATORS = CONNECTIVES | RELATIONS


def apply(op: str, args: tuple[Any, ...], data: Any = None) -> Operand:
    for arg in args:
        if type(arg) is Term:
            return Term(op, args, data)
    result = meaning(op, data)(args)
    assert result is not None, "callers refuse division by a constant zero"
    return int(result)


def is_plainly_truth(term: Operand, domains: Sequence[Domain]) -> bool:
    if isinstance(term, int):
        return term in (0, 1)
    if term.op == "var":
        domain: Domain = domains[term.data]
        return domain.lo >= 0 and domain.hi <= 1
    if term.op == "element":
        return all(is_plainly_truth(entry, domains) for entry in term.data.entries)
    return term.op in TRUTH_OPERATORS


def is_truth_value(term: Operand, domains: Sequence[Domain]) -> bool:
    """Whether a term can be seen to take no value but 0 and 1."""
    if is_plainly_truth(term, domains):
        return True
    if isinstance(term, int) or term.op == "var":
        return False
    expr = _normal_form(term, domains)
    if expr.is_boolean or not expr.support or cell_count(expr.support) > _TABULATED_CELLS:
        return expr.is_boolean
    return set(tabulate(expr, expr.support)) <= {0, 1}


def possible_values(term: Operand, domains: Sequence[Domain]) -> Domain:
    """A set that holds the term's value wherever that is defined."""
    if isinstance(term, int):
        return Domain.range(term, term)
    if term.op == "var":
        domain: Domain = domains[term.data]
        return domain
    expr = _normal_form(term, domains)
    return Domain.range(expr.lo, expr.hi)


def _normal_form(term: Term, domains: Sequence[Domain]) -> Expr:
    pool = Pool()
    return Normaliser(pool, lambda index: pool.var(index, domains[index])).partial(term)[0]
