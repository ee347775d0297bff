# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""Normal forms of conditions that must hold. They would cost too much, or stop sharing, inside other expressions."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable
from itertools import accumulate

from gsymex.model.domain import Domain
from gsymex.model.expr import And, Expr, In, Max, Min, Not, Pool, Sum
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
        plain = known.get(constraint)
        if plain is None:
            plain = known[constraint] = _plain_parts(pool, constraint)
        parts += plain
    return constraints if parts == constraints else top_level(pool, parts)


def _plain_parts(pool: Pool, condition: Expr) -> list[Expr]:
    parts: Iterable[Expr] | None = None
    core = condition.args[0] if type(condition) is Not else condition
    if type(core) is And:
        parts = core.args if core is condition else _distributed(pool, core)
    elif type(core) is In and _may_split(core.args[0]) and (membership := as_membership(condition)):
        subject, values = membership
        if type(subject) is Sum:
            parts = _tightened(pool, subject, values) if len(values.intervals) == 1 else None
        else:
            parts = _bounded_arguments(pool, subject, values)
    return [condition] if parts is None else [plain for part in parts for plain in _plain_parts(pool, part)]


def _may_split(subject: Expr) -> bool:
    if type(subject) is Sum:
        first = subject.args[0]
        return first.is_boolean and subject.hi - subject.lo > len(subject.args)
    return type(subject) in (Min, Max)


def _distributed(pool: Pool, forbidden: And) -> list[Expr] | None:
    """a -> (b && c) is a -> b and a -> c."""
    if len(forbidden.args) > _MOST_REPEATED_PARTS + 1:
        return None
    nested = [arg for arg in forbidden.args if type(arg) is Not and type(arg.args[0]) is And]
    if len(nested) != 1:
        return None
    others = [pool.negate(arg) for arg in forbidden.args if arg is not nested[0]]
    return [disjunction(pool, [*others, part]) for part in nested[0].args[0].args]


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
