"""Makes ground terms: folds constants, and states conditionals and powers in the operators that later stages know.

An operand that is undefined makes a sum undefined. So each branch of a conditional is split into a term that is always
defined, and the condition under which the branch is. Only the condition of the branch that is taken has to hold.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from gsymex.model.domain import BOOLEAN, Domain
from gsymex.model.expr import Expr, Pool
from gsymex.model.meaning import RELATIONS, meaning
from gsymex.model.normalise import Normaliser
from gsymex.model.operators import CONNECTIVES
from gsymex.model.tabulate import cell_count, tabulate
from gsymex.model.terms import Lookup, Operand, Term

_TABULATED_CELLS = 1024
# Their value is 0 or 1, and always defined.
_TRUTH_OPERATORS = CONNECTIVES | RELATIONS

_CONSTANT_BITS = 2**20
_VARIABLE_BITS = 2**10


def apply(op: str, args: tuple[Any, ...], data: Any = None) -> Operand:
    for arg in args:
        if type(arg) is Term:
            return Term(op, args, data)
    result = meaning(op, data)(args)
    assert result is not None, "callers refuse division by a constant zero"
    return int(result)


def _is_plainly_truth(term: Operand, domains: Sequence[Domain]) -> bool:
    if isinstance(term, int):
        return term in (0, 1)
    if term.op == "var":
        domain: Domain = domains[term.data]
        return domain.lo >= 0 and domain.hi <= 1
    if term.op == "element":
        return all(_is_plainly_truth(entry, domains) for entry in term.data.entries)
    return term.op in _TRUTH_OPERATORS


def is_truth_value(term: Operand, domains: Sequence[Domain]) -> bool:
    """Whether a term can be seen to take no value but 0 and 1."""
    if _is_plainly_truth(term, domains):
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


class PowerTooLarge(Exception):
    """A power could have more bits than the argument says."""


class _Split(NamedTuple):
    """A term as a total one, and the condition under which the two agree."""

    # Always defined, and equal to the term where that is.
    total: Operand
    # Where the term is defined, unless that is everywhere.
    condition: Term | None


def defined_if(term: Operand, condition: Operand) -> Term:
    """The term, but undefined unless the condition, which depends on a variable, holds."""
    return Term("+", (term, Term("*", (0, Term("/", (1, condition))))))


def is_single(term: Operand) -> bool:
    return isinstance(term, int) or term.op == "var"


class Cases:
    """Makes the terms that choose among branches."""

    def __init__(self, domains: Sequence[Domain]) -> None:
        self._domains = domains
        self._splits: dict[Term, _Split] = {}

    def conditional(self, condition: Term, then: Operand, otherwise: Operand) -> Term:
        if condition.op != "var" and condition.op not in _TRUTH_OPERATORS:
            condition = Term("&&", (condition,))
        contrary = Term("!", (condition,))
        branches = [(condition, self._split(then)), (contrary, self._split(otherwise))]
        then, otherwise = (split.total for _, split in branches)
        if _is_plainly_truth(then, self._domains) and _is_plainly_truth(otherwise, self._domains):
            total = Term("&&", (Term("||", (contrary, then)), Term("||", (condition, otherwise))))
        elif isinstance(then, int) and isinstance(otherwise, int):
            total = Term("+", (otherwise, Term("*", (then - otherwise, condition))))
        elif is_single(then) and is_single(otherwise) and 0 not in (then, otherwise):
            total = Term("element", (condition,), Lookup((BOOLEAN,), (otherwise, then)))
        else:
            total = _weighted(branches)
        return self._joined(total, branches)

    def among(self, cases: Iterable[tuple[Term, Operand]]) -> Term:
        """The branch whose condition holds, or else 0. No two conditions hold at once."""
        branches = [(taken, self._split(term)) for taken, term in cases]
        return self._joined(_weighted(branches), branches)

    def _joined(self, total: Term, branches: Iterable[tuple[Term, _Split]]) -> Term:
        needs = [Term("->", (taken, split.condition)) for taken, split in branches if split.condition]
        condition = _all_of(needs)
        term = defined_if(total, condition) if condition else total
        self._splits[term] = _Split(total, condition)
        return term

    def _split(self, term: Operand) -> _Split:
        if isinstance(term, int) or term.op == "var" or term.op in _TRUTH_OPERATORS:
            return _Split(term, None)
        if term in self._splits:
            return self._splits[term]
        parts = [self._split(arg) for arg in term.args]
        args, needs = [part.total for part in parts], [part.condition for part in parts if part.condition]
        total: Operand = term
        if term.op in ("/", "%") and 0 in possible_values(args[1], self._domains):
            needs.append(Term("!=", (args[1], 0)))
            args[1] = Term("+", (args[1], Term("==", (args[1], 0))))
        for k, axis in enumerate(term.data.axes) if term.op == "element" else ():
            if not axis or possible_values(args[k], self._domains) - axis:
                needs.append(Term("in", (args[k],), axis))
                args[k] = _inside(args[k], axis)
        if needs:
            total = 0 if term.op == "element" and not term.data.entries else Term(term.op, tuple(args), term.data)
        self._splits[term] = _Split(total, _all_of(needs))
        return self._splits[term]


def _all_of(conditions: Sequence[Term]) -> Term | None:
    return Term("&&", tuple(conditions)) if len(conditions) > 1 else next(iter(conditions), None)


def _weighted(branches: Iterable[tuple[Term, _Split]]) -> Term:
    return Term("+", tuple(Term("*", (split.total, taken)) for taken, split in branches))


def _inside(index: Operand, axis: Domain) -> Term:
    """The index where the axis has it, and elsewhere one that it has."""
    if len(axis.intervals) == 1:
        return Term("min", (Term("max", (index, axis.lo)), axis.hi))
    return Term("+", (axis.lo, Term("*", (Term("+", (index, -axis.lo)), Term("in", (index,), axis)))))


def power(base: Operand, exponent: Operand, domains: Sequence[Domain]) -> Operand:
    """A constant exponent is not negative. Where a variable one is, the power is undefined."""
    if isinstance(base, int) and isinstance(exponent, int):
        if (abs(base).bit_length() - 1) * exponent > _CONSTANT_BITS:
            raise PowerTooLarge(_CONSTANT_BITS)
        result: int = base**exponent
        return result
    bases, exponents = possible_values(base, domains), possible_values(exponent, domains)
    largest = max(-bases.lo, bases.hi, 1)
    if largest == 1 and isinstance(exponent, int):
        return _repeated(base, exponent and 2 - exponent % 2)
    if exponents.hi > 2 and max(largest.bit_length() - 1, 1) * exponents.hi > _VARIABLE_BITS:
        raise PowerTooLarge(_VARIABLE_BITS)
    if isinstance(exponent, int):
        return _repeated(base, exponent)
    exponents = (exponents & Domain.range(0, exponents.hi)) or Domain.range(0, 0)
    if isinstance(base, int):
        return Term("element", (exponent,), Lookup((exponents,), tuple(base**value for value in exponents)))
    terms = (Term("*", (_repeated(base, value), Term("==", (exponent, value)))) for value in exponents)
    return defined_if(Term("+", tuple(terms)), Term(">=", (exponent, 0)))


def _repeated(base: Operand, count: int) -> Operand:
    if count == 0:
        # This is undefined where the base is.
        return Term("+", (1, Term("*", (0, base))))
    return base if count == 1 else Term("*", (base,) * count)
