# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""Normal forms of conditions that must hold. They would cost too much, or stop sharing, inside other expressions."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable
from itertools import accumulate

from gsymex.model.domain import Domain
from gsymex.model.expr import And, Expr, In, Not, Pool, Sum, Var, Xor
from gsymex.model.functions.min_max import Max, Min
from gsymex.model.linear import Linear, compare, member
from gsymex.model.logic import as_membership, disjunction, merge_memberships, value_in

# Distributing a clause over a conjunction repeats its other parts.
_MOST_REPEATED_PARTS = 4


def top_level(pool: Pool, conditions: Iterable[Expr]) -> list[Expr]:
    """Conditions that all hold, as a list without conjunctions or repeats."""
    parts: dict[Expr, None] = {}
    for condition in conditions:
        if type(condition) is And:
            for arg in condition.args:
                parts[arg] = None
        else:
            parts[condition] = None
    kept = []
    for part in merge_memberships(pool, parts):
        if part is pool.false:
            return [part]
        if part is not pool.true:
            kept.append(part)
    return kept


def requirements(pool: Pool, conditions: Iterable[Expr], known: dict[Expr, list[Expr]]) -> list[Expr]:
    """The top level, with each condition in its plainest parts. Each rule commutes with the symmetries.

    `known` keeps the parts of each condition from one call to the next.
    """
    constraints = top_level(pool, conditions)
    parts: list[Expr] = []
    for constraint in constraints:
        if not _may_split(constraint):
            parts.append(constraint)
            continue
        plain = known.get(constraint)
        if plain is None:
            plain = known[constraint] = _plain_parts(pool, constraint)
        parts += plain
    return constraints if parts == constraints else top_level(pool, parts)


def on_few_variables(constraints: list[Expr]) -> list[Expr]:
    """The literals, the exclusive ors of two parts, and the comparisons of one variable or of a sum of two parts."""
    found = []
    for constraint in constraints:
        core = constraint.args[0] if type(constraint) is Not else constraint
        if type(core) is In:
            core = core.args[0]
        if type(core) is Var or (len(core.args) == 2 and (type(core) is Xor or type(core) is Sum)):
            found.append(constraint)
    return found


def _plain_parts(pool: Pool, condition: Expr) -> list[Expr]:
    if not _may_split(condition):
        return [condition]
    parts: Iterable[Expr] | None
    if membership := as_membership(condition):
        subject, values = membership
        if type(subject) is Sum:
            parts = _tightened(pool, subject, values) if len(values.intervals) == 1 else None
        else:
            parts = _bounded_arguments(pool, subject, values)
    else:
        parts = condition.args if type(condition) is And else _distributed(pool, condition.args[0])
    return [condition] if parts is None else [plain for part in parts for plain in _plain_parts(pool, part)]


def _may_split(condition: Expr) -> bool:
    core = condition.args[0] if type(condition) is Not else condition
    if type(core) is And:
        return core is condition or (len(core.args) <= _MOST_REPEATED_PARTS + 1 and _only_clause_in(core) is not None)
    if type(core) is not In:
        return False
    subject = core.args[0]
    if type(subject) is Sum:
        first = subject.args[0]
        return first.is_boolean and subject.hi - subject.lo > len(subject.args)
    return type(subject) in (Min, Max)


def _only_clause_in(conjunction: Expr) -> Expr | None:
    clause = None
    for arg in conjunction.args:
        if type(arg) is Not and type(arg.args[0]) is And:
            if clause is not None:
                return None
            clause = arg
    return clause


def _distributed(pool: Pool, forbidden: Expr) -> list[Expr]:
    """a -> (b && c) is a -> b and a -> c."""
    nested = _only_clause_in(forbidden)
    assert nested is not None
    others = [pool.negate(arg) for arg in forbidden.args if arg is not nested]
    return [disjunction(pool, [*others, part]) for part in nested.args[0].args]


def _bounded_arguments(pool: Pool, extreme: Expr, values: Domain) -> list[Expr] | None:
    """max(a, b) <= 5 is a <= 5 and b <= 5."""
    is_max = isinstance(extreme, Max)
    beyond = Domain.range(values.hi + 1, extreme.hi) if is_max else Domain.range(extreme.lo, values.lo - 1)
    if not beyond:
        return None
    bounds = [pool.negate(member(pool, Linear([(arg, 1)]), beyond)) for arg in extreme.args]
    return [*bounds, value_in(pool, extreme, Domain([*values.intervals, *beyond.intervals]))]


def _tightened(pool: Pool, subject: Sum, values: Domain) -> list[Expr] | None:
    """An inequality on 0-1 variables with no weight above what it needs, or with unit weights if those will do."""
    sizes = sorted(map(abs, subject.data[0]))
    is_inequality = values.lo == subject.lo or values.hi == subject.hi
    if sizes[-1] == 1 or not is_inequality or not subject.is_of_bits:
        return None
    sign, needed = (1, values.lo - subject.lo) if values.hi == subject.hi else (-1, subject.hi - values.hi)
    fewest, most = [bisect_left(list(accumulate(order)), needed) + 1 for order in (sizes[::-1], sizes)]
    if fewest == most:
        cap, needed = 1, fewest
    elif sizes[-1] > needed:
        cap = needed
    else:
        return None
    terms = [(arg if weight * sign > 0 else pool.negate(arg), min(abs(weight), cap)) for arg, weight in subject.terms]
    return [compare(pool, Linear(terms, -needed), ">=")]
