"""Conditionals and powers on variables, in the operators that every later stage knows.

An operand that is undefined makes a sum undefined. So a branch that is not taken is first given harmless divisors and
indices, and then weighted with zero.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from gsymex.formats.gs.folding import TRUTH_OPERATORS, apply, is_plainly_truth, possible_values
from gsymex.model.domain import BOOLEAN, Domain
from gsymex.model.terms import Lookup, Operand, Term

_CONSTANT_BITS = 2**20
_VARIABLE_BITS = 2**10


class TooLarge(Exception):
    """A power could have more bits than the argument says."""


def defined_if(term: Operand, condition: Operand) -> Term:
    """The term, but undefined unless the condition, which depends on a variable, holds."""
    return Term("+", (term, Term("*", (0, Term("/", (1, condition))))))


def is_single(term: Operand) -> bool:
    return isinstance(term, int) or term.op == "var"


def conditional(condition: Term, then: Operand, otherwise: Operand, domains: Sequence[Domain]) -> Term:
    if not _is_total_truth(condition):
        condition = Term("&&", (condition,))
    contrary = Term("!", (condition,))
    if isinstance(then, int) and isinstance(otherwise, int) and not {then, otherwise} <= {0, 1}:
        return Term("+", (otherwise, Term("*", (then - otherwise, condition))))
    if is_plainly_truth(then, domains) and is_plainly_truth(otherwise, domains):
        result = _either(condition, contrary, then, otherwise)
        if _is_total_truth(then) and _is_total_truth(otherwise):
            return result
        # A term equals itself just where it is defined.
        return defined_if(result, _either(condition, contrary, *(apply("==", (t, t)) for t in (then, otherwise))))
    if is_single(then) and is_single(otherwise) and 0 not in (then, otherwise):
        return Term("element", (condition,), Lookup((BOOLEAN,), (otherwise, then)))
    return cases([(condition, then), (contrary, otherwise)], domains)


def _is_total_truth(truth: Operand) -> bool:
    return isinstance(truth, int) or truth.op == "var" or truth.op in TRUTH_OPERATORS


def _either(condition: Term, contrary: Term, then: Operand, otherwise: Operand) -> Term:
    return Term("&&", (Term("||", (contrary, then)), Term("||", (condition, otherwise))))


def cases(branches: Iterable[tuple[Term, Operand]], domains: Sequence[Domain]) -> Term:
    """The branch whose condition holds, or else 0. No two conditions hold at once."""
    return Term("+", tuple(Term("*", (_guarded(term, taken, domains, {}), taken)) for taken, term in branches))


def _guarded(term: Operand, taken: Term, domains: Sequence[Domain], known: dict[Term, Term]) -> Operand:
    """The term where the branch is taken, and elsewhere something that is defined."""
    if isinstance(term, int) or term.op == "var" or term.op in TRUTH_OPERATORS:
        return term
    if term in known:
        return known[term]

    def or_else(operand: Operand, harmless: int) -> Term:
        return Term("+", (harmless, Term("*", (apply("+", (operand, -harmless)), taken))))

    args = [_guarded(arg, taken, domains, known) for arg in term.args]
    if term.op in ("/", "%") and 0 in possible_values(args[1], domains):
        args[1] = or_else(args[1], 1)
    elif term.op == "element" and not term.data.entries:
        return Term("/", (0, Term("!", (taken,))))
    elif term.op == "element":
        for k, axis in enumerate(term.data.axes):
            if possible_values(args[k], domains) - axis:
                args[k] = or_else(args[k], axis.lo)
    known[term] = term if tuple(args) == term.args else Term(term.op, tuple(args), term.data)
    return known[term]


def power(base: Operand, exponent: Operand, domains: Sequence[Domain]) -> Operand:
    """A constant exponent is not negative. Where a variable one is, the power is undefined."""
    if isinstance(base, int) and isinstance(exponent, int):
        if (abs(base).bit_length() - 1) * exponent > _CONSTANT_BITS:
            raise TooLarge(_CONSTANT_BITS)
        result: int = base**exponent
        return result
    bases, exponents = possible_values(base, domains), possible_values(exponent, domains)
    largest = max(-bases.lo, bases.hi, 1)
    if largest == 1 and isinstance(exponent, int):
        return _repeated(base, exponent and 2 - exponent % 2)
    if exponents.hi > 2 and max(largest.bit_length() - 1, 1) * exponents.hi > _VARIABLE_BITS:
        raise TooLarge(_VARIABLE_BITS)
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
