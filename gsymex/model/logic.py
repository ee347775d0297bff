"""Normal forms of the connectives, and of conditions on one variable or two 0-1 variables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from gsymex.model.domain import Domain
from gsymex.model.expr import And, Const, Expr, In, Not, Pool, Sum, Var, Xor, by_id, possible_values
from gsymex.model.tabulate import tabulate

_TABULATED_VALUES = 1024


def value_in(pool: Pool, expr: Expr, values: Domain) -> Expr:
    """`expr in values`, for an expression that needs no more normalising."""
    if len(values.intervals) <= 2 and values.lo <= expr.lo and values.hi >= expr.hi:
        # The gap of a != is quicker to meet with a domain that has many holes.
        return pool.negate(value_in(pool, expr, values.complement(expr.lo, expr.hi)))
    possible = possible_values(expr)
    values &= possible
    if not values or values == possible:
        return pool.const(bool(values))
    if values.lo == expr.lo:
        return pool.negate(value_in(pool, expr, possible - values))
    return expr if expr.is_boolean else pool.make(In, (expr,), values)


def as_membership(condition: Expr) -> tuple[Expr, Domain] | None:
    """The expression and the set, if the condition is an In or its negation."""
    if isinstance(condition, In):
        return condition.args[0], condition.data
    if isinstance(condition, Not) and isinstance(inner := condition.args[0], In):
        return inner.args[0], possible_values(inner.args[0]) - inner.data
    return None


def is_difference(expr: Expr) -> bool:
    """Whether the expression is x - y, for two variables."""
    return isinstance(expr, Sum) and expr.data == ((1, -1), 0) and all(isinstance(arg, Var) for arg in expr.args)


def different_pair(condition: Expr) -> tuple[Var, ...]:
    """The two variables, if the condition is x != y."""
    subject, values = as_membership(condition) or (condition, None)
    if values and is_difference(subject) and values.complement(subject.lo, subject.hi).intervals == ((0, 0),):
        return subject.support
    return ()


def is_literal(expr: Expr) -> bool:
    return isinstance(expr, Var) or (isinstance(expr, Not) and isinstance(expr.args[0], Var))


def conjunction(pool: Pool, operands: Iterable[Expr]) -> Expr:
    parts: dict[Expr, None] = {}
    for operand in operands:
        if isinstance(operand, And):
            parts.update(dict.fromkeys(operand.args))
        elif operand is pool.false:
            return operand
        elif operand is not pool.true:
            parts[operand] = None
    if any(isinstance(part, Not) and part.args[0] in parts for part in parts):
        return pool.false
    if len(parts) <= 1:
        return next(iter(parts), pool.true)
    if all(map(is_literal, parts)):
        return pool.make(And, by_id(parts))
    merged = merge_memberships(pool, parts)
    if len(merged) < len(parts):
        return conjunction(pool, merged)
    return simplest(pool, pool.make(And, by_id(parts)))


def disjunction(pool: Pool, operands: Iterable[Expr]) -> Expr:
    return pool.negate(conjunction(pool, map(pool.negate, operands)))


def merge_memberships(pool: Pool, conditions: Iterable[Expr]) -> list[Expr]:
    """Conditions that all hold, with those on the value of one expression made one."""
    merged: list[Expr] = []
    alike: dict[Expr, tuple[int, list[Expr]]] = {}
    for condition in conditions:
        core = condition.args[0] if isinstance(condition, Not) else condition
        if isinstance(core, In):
            _, earlier = alike.setdefault(core.args[0], (len(merged), []))
            earlier.append(condition)
            if len(earlier) > 1:
                continue
        merged.append(condition)
    for subject, (position, memberships) in alike.items():
        if len(memberships) > 1:
            refused = Domain(interval for condition in memberships for interval in _refused(condition).intervals)
            merged[position] = pool.negate(value_in(pool, subject, refused))
    return merged


def _refused(membership: Expr) -> Domain:
    """Unlike `as_membership`, this takes no time for the holes in the subject's domain."""
    if isinstance(membership, Not):
        values: Domain = membership.args[0].data
    else:
        values = membership.data.complement(membership.args[0].lo, membership.args[0].hi)
    return values


def parity(pool: Pool, operands: Iterable[Expr], odd: bool) -> Expr:
    """Whether the number of operands that hold is odd, or even."""
    parts: set[Expr] = set()
    for operand in operands:
        if isinstance(operand, Not):
            operand, odd = operand.args[0], not odd
        if isinstance(operand, Const):
            odd ^= bool(operand.lo)
        else:
            parts ^= set(operand.args) if isinstance(operand, Xor) else {operand}
    if len(parts) <= 1:
        result = next(iter(parts), pool.false)
    else:
        result = pool.make(Xor, by_id(parts))
        if not all(map(is_literal, parts)):
            result = simplest(pool, result)
    return result if odd else pool.negate(result)


def simplest(pool: Pool, condition: Expr) -> Expr:
    """One spelling for each condition on a single small variable, or on two 0-1 variables."""
    support = condition.support
    if len(support) == 1 and support[0].domain.size <= _TABULATED_VALUES:
        truth = tabulate(condition, support)
        return value_in(pool, support[0], Domain.of(v for v, holds in zip(support[0].domain, truth) if holds))
    if is_boolean_pair(support):
        return pair_function(pool, support, tabulate(condition, support))
    return condition


def is_boolean_pair(support: Sequence[Var]) -> bool:
    return len(support) == 2 and support[0].is_boolean and support[1].is_boolean


def pair_function(pool: Pool, pair: Sequence[Expr], truth: Sequence[int]) -> Expr:
    """The function of two 0-1 variables with this truth table."""
    true_cells = [divmod(cell, 2) for cell in range(4) if truth[cell]]
    if not true_cells:
        return pool.false
    if truth[0] if len(true_cells) == 2 else len(true_cells) > 2:
        return pool.negate(pair_function(pool, pair, [not value for value in truth]))
    if len(true_cells) == 1:
        return conjunction(pool, (var if value else pool.negate(var) for var, value in zip(pair, true_cells[0])))
    if not truth[3]:
        return pool.make(Xor, by_id(pair))
    return pair[0] if truth[2] else pair[1]
