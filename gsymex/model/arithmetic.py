"""Normal forms of the integer functions."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import groupby, product

from gsymex.model import expr as x
from gsymex.model.expr import Const, Expr, Pool, by_id
from gsymex.model.linear import Linear, from_pair_table, relate, total
from gsymex.model.logic import conjunction, disjunction, is_boolean_pair, parity
from gsymex.model.operators import divide, remainder
from gsymex.model.tabulate import tabulate

_MULTIPLIED_OUT_TERMS = 16


def multiply(pool: Pool, operands: Sequence[Expr]) -> Expr:
    if all(operand.is_boolean for operand in operands):
        return conjunction(pool, operands)
    if all(operand.is_boolean or type(operand) is Const for operand in operands):
        weight = math.prod([operand.lo for operand in operands if not operand.is_boolean])
        return Linear([(conjunction(pool, [o for o in operands if o.is_boolean]), weight)]).expr(pool)
    factors = [factor for o in operands for factor in (o.args if isinstance(o, x.Product) else (o,))]
    truths = conjunction(pool, (factor for factor in factors if factor.is_boolean))
    sums = [Linear([(factor, 1)]) for factor in (truths, *(f for f in factors if not f.is_boolean))]
    choices = [[*s.weights.items(), *([(pool.true, s.constant)] if s.constant else [])] for s in sums]
    sizes = [len(terms) for terms in choices]
    is_scaled_sum = sum(bool(s.weights) for s in sums) <= 1
    if not is_scaled_sum and math.prod(sizes) > _MULTIPLIED_OUT_TERMS:
        choices = [[_factored(pool, s)] for s in sums]
    result = Linear()
    for chosen in product(*choices):
        result.add(_monomial(pool, [expr for expr, _ in chosen]), math.prod(weight for _, weight in chosen))
    return total(pool, result)


def _factored(pool: Pool, linear: Linear) -> tuple[Expr, int]:
    """A sum as an expression times a number, the same expression for all its multiples."""
    if not linear.weights:
        return pool.true, linear.constant
    factor, _ = linear.primitive()
    factor = math.gcd(factor, linear.constant) * (1 if factor > 0 else -1)
    terms = ((expr, weight // factor) for expr, weight in linear.weights.items())
    return Linear(terms, linear.constant // factor).expr(pool), factor


def _monomial(pool: Pool, operands: Sequence[Expr]) -> Expr:
    factors = [factor for o in operands for factor in (o.args if isinstance(o, x.Product) else (o,))]
    truths = conjunction(pool, (factor for factor in factors if factor.is_boolean))
    numbers = [factor for factor in factors if not factor.is_boolean]
    if truths is pool.false or not numbers:
        return truths
    args = by_id(numbers if truths is pool.true else [truths, *numbers])
    if len(args) == 1:
        return args[0]
    lo = hi = 1
    for factor, repeats in groupby(args):
        power = len(list(repeats))
        powers = [factor.lo**power, factor.hi**power, *([0] if factor.lo < 0 < factor.hi else [])]
        corners = [bound * value for bound in (lo, hi) for value in powers]
        lo, hi = min(corners), max(corners)
    return pool.bounded(x.Product, args, lo, hi)


def quotient(pool: Pool, dividend: Expr, divisor: Expr) -> Expr:
    if isinstance(divisor, Const) and abs(divisor.lo) == 1:
        return Linear([(dividend, divisor.lo)]).expr(pool)
    divisors = [d for d in (divisor.lo, -1, 0, 1, divisor.hi) if divisor.lo <= d <= divisor.hi]
    corners = [divide(n, d) or 0 for n in (dividend.lo, dividend.hi) for d in divisors]
    return _simplest(pool, pool.bounded(x.Div, (dividend, divisor), min(corners), max(corners)))


def modulo(pool: Pool, dividend: Expr, divisor: Expr) -> Expr:
    if isinstance(dividend, Const) and isinstance(divisor, Const):
        return pool.const(remainder(dividend.lo, divisor.lo) or 0)
    if divisor.lo == divisor.hi == 2 and dividend.lo >= 0 and isinstance(dividend, x.Sum) and dividend.is_of_bits:
        return parity(pool, (arg for arg, weight in dividend.terms if weight % 2), odd=dividend.constant % 2 == 0)
    largest = max(-divisor.lo, divisor.hi, 1) - 1
    lo, hi = max(-largest, min(dividend.lo, 0)), min(largest, max(dividend.hi, 0))
    return _simplest(pool, pool.bounded(x.Mod, (dividend, divisor), lo, hi))


def absolute(pool: Pool, operand: Expr) -> Expr:
    if operand.lo >= 0 or operand.hi <= 0:
        return Linear([(operand, 1 if operand.lo >= 0 else -1)]).expr(pool)
    inner, factor = _factored(pool, Linear([(operand, 1)]))
    magnitude = _simplest(pool, pool.bounded(x.Abs, (inner,), 0, max(-inner.lo, inner.hi)))
    return Linear([(magnitude, abs(factor))]).expr(pool)


def extreme(pool: Pool, operands: Sequence[Expr], largest: bool) -> Expr:
    kind, pick = (x.Max, max) if largest else (x.Min, min)
    args = {arg for operand in operands for arg in (operand.args if isinstance(operand, kind) else (operand,))}
    if all(arg.is_boolean for arg in args):
        return (disjunction if largest else conjunction)(pool, by_id(args))
    lo, hi = pick(arg.lo for arg in args), pick(arg.hi for arg in args)
    contenders = by_id(arg for arg in args if arg.hi >= lo and arg.lo <= hi)
    return contenders[0] if len(contenders) == 1 else _simplest(pool, pool.bounded(kind, contenders, lo, hi))


def element(pool: Pool, index: Expr, entries: Sequence[Expr]) -> Expr:
    first = max(index.lo, 0)
    reached = tuple(entries[first : max(index.hi + 1, 0)])
    results = reached if len(reached) == index.hi - index.lo + 1 else (*reached, pool.false)
    if all(result is results[0] for result in results):
        return results[0]
    args = (Linear([(index, 1)], -first).expr(pool), *reached)
    return _simplest(pool, pool.bounded(x.Element, args, *x.joint_bounds(results)))


def distinct_values(pool: Pool, operands: Sequence[Expr]) -> Expr:
    args = by_id(set(operands))
    if len(args) <= 1 or all(isinstance(arg, Const) for arg in args):
        return pool.const(len(args))
    if len(args) == 2:
        return Linear([(relate(pool, args[0], "!=", args[1]), 1)], 1).expr(pool)
    span = max(arg.hi for arg in args) - min(arg.lo for arg in args) + 1
    return pool.bounded(x.NValue, args, 1, min(len(args), span))


def _simplest(pool: Pool, expr: Expr) -> Expr:
    """One spelling for each function of one or two 0-1 variables."""
    support = expr.support
    if is_boolean_pair(support):
        return from_pair_table(pool, support, tabulate(expr, support)).expr(pool)
    if len(support) == 1 and support[0].is_boolean:
        low, high = tabulate(expr, support)
        return Linear([(support[0], high - low)], low).expr(pool)
    return expr
