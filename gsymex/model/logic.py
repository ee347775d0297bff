# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""Normal forms of the connectives, and of conditions on one variable or two 0-1 variables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import compress

from gsymex.model.domain import Domain
from gsymex.model.expr import And, Const, Expr, In, Not, Pool, Sum, Var, Xor, by_id, possible_values
from gsymex.model.tabulate import tabulate

_TABULATED_VALUES = 1024


def value_in(pool: Pool, expr: Expr, values: Domain) -> Expr:
    """`expr in values`, for an expression that needs no more normalising."""
    lo, hi = expr.lo, expr.hi
    if len(values.intervals) == 1 and values.lo > lo and values.hi <= hi and not _has_holes(expr):
        return expr if expr.is_boolean else pool.make(In, (expr,), values)
    if values.lo <= lo and values.hi >= hi and len(values.intervals) <= 2:
        # The gap of a != is quicker to meet with a domain that has many holes.
        return pool.negate(value_in(pool, expr, values.complement(lo, hi)))
    possible = possible_values(expr)
    values &= possible
    if not values.intervals or values.size == possible.size:
        return pool.true if values.intervals else pool.false
    if values.lo == lo:
        return pool.negate(expr if expr.is_boolean else pool.make(In, (expr,), possible - values))
    return expr if expr.is_boolean else pool.make(In, (expr,), values)


def _has_holes(expr: Expr) -> bool:
    if type(expr) is not Var:
        return False
    var = expr
    return len(var.domain.intervals) > 1


def as_membership(condition: Expr) -> tuple[Expr, Domain] | None:
    """The expression and the set, if the condition is an In or its negation."""
    if type(condition) is In:
        return condition.args[0], condition.data
    if type(condition) is Not and type(inner := condition.args[0]) is In:
        return inner.args[0], possible_values(inner.args[0]) - inner.data
    return None


def is_difference(expr: Expr) -> bool:
    """Whether the expression is x - y, for two variables."""
    return type(expr) is Sum and expr.data == ((1, -1), 0) and type(expr.args[0]) is type(expr.args[1]) is Var


def different_pair(condition: Expr) -> tuple[Var, ...]:
    """The two variables, if the condition is x != y."""
    core = core_of(condition)
    if type(core) is not In or not is_difference(subject := core.args[0]):
        return ()
    refused = core.data.complement(subject.lo, subject.hi) if core is condition else core.data
    return subject.support if refused.intervals == ((0, 0),) else ()


def core_of(expr: Expr) -> Expr:
    """The expression without its negation, if it has one."""
    return expr.args[0] if type(expr) is Not else expr


def is_literal(expr: Expr) -> bool:
    return type(core_of(expr)) is Var


def conjunction(pool: Pool, operands: Iterable[Expr]) -> Expr:
    parts: dict[Expr, None] = {}
    for operand in operands:
        if type(operand) is And:
            for arg in operand.args:
                parts[arg] = None
        elif operand is pool.false:
            return operand
        elif operand is not pool.true:
            parts[operand] = None
    if len(parts) <= 1:
        return next(iter(parts), pool.true)
    # Of the comparisons: what they are about, and whether two are about the same.
    subjects: set[Expr] | None = None
    can_merge, are_literals = False, True
    for core in parts:
        if type(core) is Not:
            core = core.args[0]
            if core in parts:
                return pool.false
        if type(core) is not Var:
            are_literals = False
            if type(core) is In:
                subjects = subjects or set()
                can_merge = can_merge or core.args[0] in subjects
                subjects.add(core.args[0])
    if can_merge:
        return conjunction(pool, merge_memberships(pool, parts))
    result = pool.make(And, by_id(parts))
    return result if are_literals else simplest(pool, result)


def disjunction(pool: Pool, operands: Iterable[Expr]) -> Expr:
    return pool.negate(conjunction(pool, [pool.negate(operand) for operand in operands]))


def merge_memberships(pool: Pool, conditions: Iterable[Expr]) -> list[Expr]:
    """Conditions that all hold, with those on the value of one expression made one."""
    merged: list[Expr] = []
    # For each subject, the position of the first condition on it; and all the conditions, where there are several.
    firsts: dict[Expr, int] = {}
    alike: dict[int, list[Expr]] = {}
    for condition in conditions:
        core = core_of(condition)
        if type(core) is In and (position := firsts.setdefault(core.args[0], len(merged))) < len(merged):
            alike.setdefault(position, [merged[position]]).append(condition)
        else:
            merged.append(condition)
    for subject, position in firsts.items() if alike else ():
        if position in alike:
            refused = Domain([interval for condition in alike[position] for interval in _refused(condition).intervals])
            merged[position] = pool.negate(value_in(pool, subject, refused))
    return merged


def _refused(membership: Expr) -> Domain:
    """Unlike `as_membership`, this takes no time for the holes in the subject's domain."""
    core = core_of(membership)
    values: Domain = core.data
    return values.complement(core.args[0].lo, core.args[0].hi) if core is membership else values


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
    if not support:
        return condition
    var = support[0]
    is_single = len(support) == 1 and var.domain.size <= _TABULATED_VALUES
    if not (is_single or is_boolean_pair(support)):
        return condition
    result = pool.simplified.get(condition)
    if result is None:
        truth = tabulate(condition, support) if is_single else pair_table(condition, support)
        if is_single:
            result = value_in(pool, var, Domain.of(compress(var.domain, truth)))
        else:
            result = pair_function(pool, support, truth)
        pool.simplified[condition] = result
    return result


def is_boolean_pair(support: Sequence[Var]) -> bool:
    return len(support) == 2 and support[0].is_boolean and support[1].is_boolean


def pair_table(expr: Expr, pair: tuple[Var, ...]) -> Sequence[int]:
    """What `tabulate` gives for two 0-1 variables, with a short way for connectives of them, sums and comparisons."""
    if type(core := core_of(expr)) is In:
        return [int((value in core.data) == (core is expr)) for value in pair_table(core.args[0], pair)]
    if type(expr) is not Sum:
        cells = _true_cells(expr, pair)
        return tabulate(expr, pair) if cells < 0 else [cells >> cell & 1 for cell in range(4)]
    table = [expr.data[1]] * 4
    for arg, weight in zip(expr.args, expr.data[0]):
        cells = _true_cells(arg, pair)
        if cells < 0:
            return tabulate(expr, pair)
        for cell in range(4):
            if cells >> cell & 1:
                table[cell] += weight
    return table


def _true_cells(expr: Expr, pair: tuple[Var, ...]) -> int:
    """A bit for each cell of the table, or -1 unless it is a literal or one connective of literals."""
    core = core_of(expr)
    if type(core) is Var:
        cells = 0b1100 if core is pair[0] else 0b1010
    elif type(core) is And or type(core) is Xor:
        cells = 0b1111 if type(core) is And else 0
        for arg in core.args:
            if not is_literal(arg):
                return -1
            cells = cells & _true_cells(arg, pair) if type(core) is And else cells ^ _true_cells(arg, pair)
    else:
        return -1
    return cells if core is expr else cells ^ 0b1111


def pair_function(pool: Pool, pair: Sequence[Expr], truth: Sequence[int]) -> Expr:
    """The function of two 0-1 variables with this truth table."""
    true_cells = [divmod(cell, 2) for cell in range(4) if truth[cell]]
    if not true_cells:
        return pool.false
    if truth[0] if len(true_cells) == 2 else len(true_cells) > 2:
        return pool.negate(pair_function(pool, pair, [not value for value in truth]))
    if len(true_cells) == 1:
        return conjunction(pool, [var if value else pool.negate(var) for var, value in zip(pair, true_cells[0])])
    if not truth[3]:
        return pool.make(Xor, by_id(pair))
    return pair[0] if truth[2] else pair[1]
