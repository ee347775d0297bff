"""Making ground terms, with operations on constants carried out."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from gsymex.model.domain import Domain
from gsymex.model.expr import Pool
from gsymex.model.meaning import RELATIONS, meaning
from gsymex.model.normalise import Normaliser
from gsymex.model.operators import COMPARISONS, CONNECTIVES
from gsymex.model.tabulate import cell_count, tabulate
from gsymex.model.terms import Operand, Term

_TABULATED_CELLS = 1024
_SETTLING = {"&&": 0, "->": 0, "||": 1}


def apply(op: str, args: tuple[Any, ...], data: Any = None) -> Operand:
    for arg in args:
        if type(arg) is Term:
            return Term(op, args, data)
    result = COMPARISONS[op](*args) if op in COMPARISONS else meaning(op, data)(args)
    assert result is not None, "callers refuse division by a constant zero"
    return int(result)


def connect(op: str, operands: Iterable[Operand], count: int = 0) -> Operand:
    """A connective of `count` operands. As in C, those after a constant that settles it are not evaluated."""
    settling = _SETTLING.get(op)
    args: list[Operand] = []
    for operand in operands:
        args.append(operand)
        if operand == settling:
            if op == "->" and len(args) < count:
                args.append(1)
            break
    return apply(op, tuple(args))


def is_truth_value(term: Operand, domains: Sequence[Domain]) -> bool:
    """Whether a term can be seen to take no value but 0 and 1."""
    if isinstance(term, int):
        return term in (0, 1)
    if term.op == "var":
        domain: Domain = domains[term.data]
        return domain.lo >= 0 and domain.hi <= 1
    if term.op in CONNECTIVES or term.op in RELATIONS:
        return True
    pool = Pool()
    expr, _ = Normaliser(pool, lambda index: pool.var(index, domains[index])).partial(term)
    if expr.is_boolean or not expr.support or cell_count(expr.support) > _TABULATED_CELLS:
        return expr.is_boolean
    return set(tabulate(expr, expr.support)) <= {0, 1}
