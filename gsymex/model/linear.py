# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""Normal forms of sums, and of the comparisons between them."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import Any

from gsymex.model.domain import Domain
from gsymex.model.expr import And, Const, Expr, Not, Pool, Sum, Var, Xor, by_id
from gsymex.model.logic import conjunction, disjunction, is_literal, pair_function, pair_table, simplest, value_in
from gsymex.model.operators import COMPARISONS

_ID = attrgetter("id")


class Linear:
    """A sum under construction."""

    def __init__(self, terms: Iterable[tuple[Expr, int]] = (), constant: int = 0) -> None:
        self.weights: dict[Expr, int] = {}
        self.constant = constant
        for expr, weight in terms:
            self.add(expr, weight)

    def __reduce__(self) -> tuple[Any, ...]:
        return Linear, (list(self.weights.items()), self.constant)

    def add(self, expr: Expr, weight: int) -> None:
        if type(expr) is Const:
            self.constant += weight * expr.lo
        elif type(expr) is Not:
            self.constant += weight
            self.add(expr.args[0], -weight)
        elif type(expr) is Sum:
            self.constant += weight * expr.data[1]
            weights = expr.data[0]
            for at in range(len(weights)):
                self.add(expr.args[at], weight * weights[at])
        elif total := self.weights.get(expr, 0) + weight:
            self.weights[expr] = total
        else:
            self.weights.pop(expr, None)

    def bounds(self) -> tuple[int, int]:
        lo = hi = self.constant
        for expr, weight in self.weights.items():
            if weight > 0:
                lo += weight * expr.lo
                hi += weight * expr.hi
            else:
                lo += weight * expr.hi
                hi += weight * expr.lo
        return lo, hi

    def primitive(self) -> tuple[int, Linear]:
        """A factor, and the terms divided by it: coprime weights, of which the first is positive."""
        factor = math.gcd(*self.weights.values())
        if self.weights[min(self.weights, key=_ID)] < 0:
            factor = -factor
        reduced = Linear()
        if factor == 1:
            reduced.weights = self.weights.copy()
        else:
            reduced.weights = {expr: weight // factor for expr, weight in self.weights.items()}
        return factor, reduced

    def expr(self, pool: Pool) -> Expr:
        if not self.weights:
            return pool.const(self.constant)
        args = by_id(self.weights)
        weights = tuple([self.weights[arg] for arg in args])
        if weights == (1,) and self.constant == 0:
            return args[0]
        if weights == (-1,) and self.constant == 1 and args[0].is_boolean:
            return pool.negate(args[0])
        lo, hi = self.bounds()
        return pool.make(Sum, args, (weights, self.constant), lo, hi)


def total(pool: Pool, linear: Linear) -> Expr:
    return _fuse_pairs(pool, linear).expr(pool)


def member(pool: Pool, linear: Linear, values: Domain) -> Expr:
    """`linear in values`."""
    linear = _fuse_pairs(pool, linear)
    if not linear.weights:
        return pool.const(linear.constant in values)
    factor, subject = _factored(pool, linear)
    return _subject_in(pool, subject, values.preimage(factor, linear.constant))


def compare(pool: Pool, difference: Linear, op: str) -> Expr:
    """`difference op 0`."""
    difference = _fuse_pairs(pool, difference)
    if not difference.weights:
        return pool.const(COMPARISONS[op](difference.constant, 0))
    factor, subject = _factored(pool, difference)
    return _subject_in(pool, subject, _solutions(factor, subject, op, -difference.constant))


def _solutions(factor: int, subject: Expr, op: str, constant: int) -> Domain:
    """A set that has, within the subject's bounds, just its values with `factor * subject op constant`."""
    if op in ("==", "!="):
        value = constant // factor
        equal = Domain.range(value, value if value * factor == constant else value - 1)
        return equal if op == "==" else equal.complement(subject.lo, subject.hi)
    if op in (">", ">="):
        factor, constant = -factor, -constant
    elif op not in ("<", "<="):
        raise NotImplementedError(f"'{op}' is no comparison")
    most = constant - 1 if op in ("<", ">") else constant
    return Domain.range(subject.lo, most // factor) if factor > 0 else Domain.range(-(most // -factor), subject.hi)


def compare_variable(pool: Pool, var: Var, op: str, constant: int) -> Expr:
    """`var op constant`: a short way to what `compare` gives."""
    return value_in(pool, var, _solutions(1, var, op, constant))


def relate(pool: Pool, left: Expr, op: str, right: Expr) -> Expr:
    if op == "<=" and left.is_boolean and right.is_boolean and is_literal(left) and is_literal(right):
        return pool.negate(conjunction(pool, (left, pool.negate(right))))
    if type(left) is Var and type(right) is Const:
        return compare_variable(pool, left, op, right.lo)
    return compare(pool, Linear([(left, 1), (right, -1)]), op)


def _subject_in(pool: Pool, subject: Expr, values: Domain) -> Expr:
    if type(subject) is Var:
        return value_in(pool, subject, values)
    if type(subject) is Sum and are_truths(subject.args):
        connective = _as_connective(pool, subject, values)
        if connective is not None:
            return connective
    return simplest(pool, value_in(pool, subject, values))


def are_truths(exprs: tuple[Expr, ...]) -> bool:
    for expr in exprs:  # noqa: SIM110
        if not expr.is_boolean:
            return False
    return True


def _factored(pool: Pool, linear: Linear) -> tuple[int, Expr]:
    """`primitive` and `expr` in one pass. The constant is left out."""
    if len(linear.weights) == 1:
        [(arg, factor)] = linear.weights.items()
        return factor, arg
    args = by_id(linear.weights)
    weights = [linear.weights[arg] for arg in args]
    factor = weights[0]
    if factor not in (1, -1):
        factor = math.gcd(*weights) if factor > 0 else -math.gcd(*weights)
    if factor != 1:
        weights = [weight // factor for weight in weights]
    lo = hi = 0
    for at in range(len(args)):
        arg, weight = args[at], weights[at]
        if weight > 0:
            lo, hi = lo + weight * arg.lo, hi + weight * arg.hi
        else:
            lo, hi = lo + weight * arg.hi, hi + weight * arg.lo
    return factor, pool.make(Sum, args, (tuple(weights), 0), lo, hi)


def _as_connective(pool: Pool, subject: Sum, values: Domain) -> Expr | None:
    """A condition on a sum of truth values that only tells one extreme from the rest is a conjunction or a clause."""
    least = min(map(abs, subject.data[0]))
    for sign in (1, -1):
        extreme = subject.hi if sign > 0 else subject.lo
        rest = Domain.range(subject.lo, extreme - least) if sign > 0 else Domain.range(extreme + least, subject.hi)
        holds_there = extreme in values
        if (values & rest).size == (0 if holds_there else rest.size):
            join, side = (conjunction, sign) if holds_there else (disjunction, -sign)
            return join(pool, [arg if weight * side > 0 else pool.negate(arg) for arg, weight in subject.terms])
    return None


def boolean_pair(expr: Expr) -> tuple[Expr, ...]:
    """The two 0-1 variables, if the expression is a product or an exclusive or of two literals."""
    if len(expr.args) == 2 and (type(expr) is And or type(expr) is Xor):
        first, second = expr.args
        if type(first) is Var and type(second) is Var:
            return expr.args
        if is_literal(first) and is_literal(second):
            return expr.support
    return ()


def has_entangled_pairs(linear: Linear) -> bool:
    """Whether a term on a pair of 0-1 variables shares one with another such term, or with a plain variable."""
    members = None
    for expr in linear.weights:
        for var in boolean_pair(expr):
            members = members or set()
            if var in members or var in linear.weights:
                return True
            members.add(var)
    return False


def from_pair_table(pool: Pool, pair: Sequence[Expr], table: Sequence[int]) -> Linear:
    """The function of two 0-1 variables with these values, as a sum over its levels."""
    if table[0] + table[3] == table[1] + table[2]:
        return Linear([(pair[0], table[2] - table[0]), (pair[1], table[1] - table[0])], table[0])
    least, *levels = sorted(set(table))
    return Linear([(pair_function(pool, pair, [v == level for v in table]), level - least) for level in levels], least)


def _fuse_pairs(pool: Pool, linear: Linear) -> Linear:
    """Give one spelling to the terms on a pair of 0-1 variables: a * b' + a' * b and a + b - 2 * a * b are a != b."""
    if len(linear.weights) < 2 or not has_entangled_pairs(linear):
        return linear
    terms_on: dict[tuple[Expr, ...], list[Expr]] = {}
    for expr in linear.weights:
        if pair := boolean_pair(expr):
            terms_on.setdefault(pair, []).append(expr)
    pairs_with = Counter([var for pair in terms_on for var in pair])
    for pair, terms in terms_on.items():
        terms += [var for var in pair if var in linear.weights and pairs_with[var] == 1]
        if len(terms) > 1:
            part = Linear([(term, linear.weights.pop(term)) for term in terms]).expr(pool)
            linear.add(from_pair_table(pool, pair, pair_table(part, part.support)).expr(pool), 1)
    return linear
