# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""Expressions in normal form. A `Pool` makes each one once, so equal expressions are one object.

Every expression is total and has bounds. One with bounds 0..1 is a truth value, whatever its class.
The classes of the integer functions are in `functions/`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any, TypeVar

from gsymex.budgets import give_way
from gsymex.model.domain import Domain

_NARROW_SUPPORT = 3
_LEVELS_AT_ONCE = 8
_FEW_TO_SORT = 8
_NODES_BETWEEN_PAUSES = 4096
_ID = attrgetter("id")


class Expr:
    """A node of the shared graph of expressions. Only a `Pool` makes one."""

    def _fill(self, number: int, args: tuple[Expr, ...], data: Any, lo: int, hi: int) -> None:
        # Arguments have smaller ids than what is made of them. Unordered arguments are sorted by id.
        self.id = number
        self.args = args
        self.data = data
        self.lo = lo
        self.hi = hi
        self.is_boolean = lo >= 0 and hi <= 1
        self._support: tuple[Var, ...] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _new, (type(self), self.id, self.args, self.data, self.lo, self.hi)

    @property
    def support(self) -> tuple[Var, ...]:
        """The variables that it depends on, by id. Empty for a constant, and where there are more than three."""
        return self._narrow_support()

    def _narrow_support(self) -> tuple[Var, ...]:
        """Arguments first, with little recursion: a definition can be as deep as its constraint is long."""
        if self._support is None:
            self._support = _joint_support(self.args, _LEVELS_AT_ONCE)
        if self._support is None:
            pending = _unasked(self.args)
            while pending:
                expr = pending[-1]
                if expr._support is None:
                    expr._support = expr.support if isinstance(expr, Relation) else _joint_support(expr.args, 0)
                if expr._support is None:
                    pending += _unasked(expr.args)
                else:
                    pending.pop()
            return self._narrow_support()
        return self._support


def _unasked(exprs: tuple[Expr, ...]) -> list[Expr]:
    """Those whose support is not known yet. The first few often show that the whole is wide."""
    first = [expr for expr in exprs[: _NARROW_SUPPORT + 1] if expr._support is None]
    return first or [expr for expr in exprs if expr._support is None]


def _joint_support(exprs: tuple[Expr, ...], levels: int) -> tuple[Var, ...] | None:
    """None if it takes a support that is not known yet, and lies more than this many levels down."""
    found: tuple[Var, ...] = ()
    for expr in exprs:
        if type(expr) is not Const:
            if expr._support is None and levels and not isinstance(expr, Relation):
                expr._support = _joint_support(expr.args, levels - 1)
            support = expr._support
            if not support:
                return support
            if not found:
                found = support
            elif support is not found:
                found = _united(found, support)
                if len(found) > _NARROW_SUPPORT:
                    return ()
    return found


def _united(first: tuple[Var, ...], second: tuple[Var, ...]) -> tuple[Var, ...]:
    variables = None
    for var in second:
        for other in first:
            if var is other:
                break
        else:
            variables = variables or list(first)
            variables.append(var)
    return first if variables is None else _in_order(variables)


class Const(Expr):
    """The integer `lo`."""


class Var(Expr):
    """A declared variable, with at least two values left."""

    index: int
    domain: Domain
    data: tuple[int, Domain]


class Sum(Expr):
    """A constant plus weighted arguments, none of them a Const, a Sum or a Not."""

    data: tuple[tuple[int, ...], int]

    @property
    def terms(self) -> Iterator[tuple[Expr, int]]:
        return zip(self.args, self.data[0])

    @property
    def constant(self) -> int:
        return self.data[1]

    @property
    def is_of_bits(self) -> bool:
        """Whether its arguments are all 0-1 variables."""
        return _are_bits(self.args)


def _are_bits(exprs: tuple[Expr, ...]) -> bool:
    for expr in exprs:  # noqa: SIM110
        if type(expr) is not Var or not expr.is_boolean:
            return False
    return True


class Not(Expr):
    """The negation of a truth value."""


class And(Expr):
    """A disjunction is Not(And(...)) of the negations."""


class Xor(Expr):
    """An odd number of the arguments hold; none is a Not."""


class In(Expr):
    """The argument's value is in `data`, which never holds its lower bound. Every comparison is an In."""

    data: Domain


class Relation(Expr):
    """The base of the global constraints, by which compiled code knows them. `constraints/` has them all."""

    __slots__ = ()


E = TypeVar("E", bound=Expr)


def _blank(kind: type[Expr]) -> Expr:
    """With the commonest classes spelt out, as the compiler then allocates them directly."""
    if kind is Not:
        return Not.__new__(Not)
    if kind is And:
        return And.__new__(And)
    if kind is In:
        return In.__new__(In)
    return Sum.__new__(Sum) if kind is Sum else kind.__new__(kind)


def _new(kind: type[E], number: int, args: tuple[Expr, ...], data: Any, lo: int, hi: int) -> E:
    expr: Any = _blank(kind)
    expr._fill(number, args, data, lo, hi)
    if type(expr) is Var:
        var: Any = expr
        var.index, var.domain = data
        var._support = (var,)
    return expr  # type: ignore[no-any-return]


class Pool:
    """The shared graph of expressions. It only ever grows, and never changes an expression."""

    def __init__(self) -> None:
        # The commonest kinds have short keys: a constant's is its value, a Not's its argument, a Var's its data.
        self._made: dict[object, Any] = {}
        # What `logic.simplest` has given, as it takes a table to find.
        self.simplified: dict[Expr, Expr] = {}
        # Whatever else is costly to normalise and often met again, under keys that each user chooses.
        self.remembered: dict[object, Any] = {}
        self.false = self.const(0)
        self.true = self.const(1)

    def __reduce__(self) -> tuple[Any, ...]:
        """In the order of making, so that no expression is met before its arguments."""
        return Pool, (), list(self._made.items())

    def __setstate__(self, made: list[tuple[object, Expr]]) -> None:
        self._made = dict(made)
        self.false, self.true = self.const(0), self.const(1)

    def copy(self) -> Pool:
        pool = Pool()
        pool._made, pool.false, pool.true = self._made.copy(), self.false, self.true
        return pool

    def make(self, kind: type[E], args: tuple[Expr, ...], data: Any = None, lo: int = 0, hi: int = 1) -> E:
        """For every kind but Const, Var and Not."""
        key = (kind, args, data)
        expr: E | None = self._made.get(key)
        if expr is None:
            expr = self._add(key, kind, args, data, lo, hi)
        return expr

    def _add(self, key: object, kind: type[E], args: tuple[Expr, ...], data: Any, lo: int, hi: int) -> E:
        number = len(self._made)
        expr = self._made[key] = _new(kind, number, args, data, lo, hi)
        if number % _NODES_BETWEEN_PAUSES == 0:
            give_way()
        return expr

    def const(self, value: int) -> Expr:
        value = int(value)
        constant: Expr | None = self._made.get(value)
        if constant is None:
            constant = self._add(value, Const, (), value, value, value)
        return constant

    def var(self, index: int, domain: Domain) -> Expr:
        if domain.size <= 1:
            return self.const(domain.lo)
        data = index, domain
        var: Expr | None = self._made.get(data)
        return self._add(data, Var, (), data, domain.lo, domain.hi) if var is None else var

    def helper(self, domain: Domain) -> Expr:
        """A new variable that the model does not declare. Its index is negative."""
        return self.var(-len(self._made), domain)

    def bounded(self, kind: type[Expr], args: tuple[Expr, ...], lo: int, hi: int) -> Expr:
        return self.const(lo) if lo == hi else self.make(kind, args, None, lo, hi)

    def negate(self, expr: Expr) -> Expr:
        if type(expr) is Not:
            return expr.args[0]
        if type(expr) is Const:
            return self.const(1 - expr.lo)
        negation: Expr | None = self._made.get(expr)
        if negation is None:
            negation = self._add(expr, Not, (expr,), None, 0, 1)
        return negation


def by_id(exprs: Iterable[E]) -> tuple[E, ...]:
    return _in_order(list(exprs))


def _in_order(exprs: list[E]) -> tuple[E, ...]:
    """By insertion, as most lists are short or sorted already."""
    for at in range(1, len(exprs)):
        expr, earlier = exprs[at], exprs[at - 1]
        if earlier.id > expr.id and at > _FEW_TO_SORT:
            exprs.sort(key=_ID)
            break
        place = at
        while place and earlier.id > expr.id:
            exprs[place - 1], exprs[place] = expr, earlier
            place -= 1
            earlier = exprs[place - 1]
    return tuple(exprs)


def without_constants(exprs: tuple[Expr, ...]) -> list[Expr]:
    return [expr for expr in exprs if type(expr) is not Const]


def joint_bounds(exprs: Sequence[Expr]) -> tuple[int, int]:
    """The least and the greatest of the bounds of one expression or more."""
    expr = exprs[0]
    lo, hi = expr.lo, expr.hi
    for expr in exprs:
        if expr.lo < lo:
            lo = expr.lo
        if expr.hi > hi:
            hi = expr.hi
    return lo, hi


def possible_values(expr: Expr) -> Domain:
    return expr.domain if type(expr) is Var else Domain.range(expr.lo, expr.hi)


def reachable(roots: Iterable[Expr]) -> tuple[Expr, ...]:
    """The roots and all that they are made of, arguments first."""
    seen = set(roots)
    pending = list(seen)
    while pending:
        expr = pending.pop()
        for arg in expr.args:
            if arg not in seen:
                seen.add(arg)
                pending.append(arg)
    return by_id(seen)
