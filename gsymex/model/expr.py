"""Expressions in normal form. A `Pool` makes each one once, so equal expressions are one object.

Every expression is total and has bounds. One with bounds 0..1 is a truth value, whatever its class.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any, TypeVar

from gsymex.model.domain import Domain

_NARROW_SUPPORT = 3
_ID = attrgetter("id")


class Expr:
    __slots__ = ("_support", "args", "data", "hi", "id", "is_boolean", "lo")

    def __init__(self, number: int, args: tuple[Expr, ...], data: Any, lo: int, hi: int) -> None:
        # Arguments have smaller ids than what is made of them. Unordered arguments are sorted by id.
        self.id = number
        self.args = args
        self.data = data
        self.lo = lo
        self.hi = hi
        self.is_boolean = lo >= 0 and hi <= 1
        self._support: tuple[Var, ...] | None = None

    @property
    def support(self) -> tuple[Var, ...]:
        """The variables that it depends on, by id. Empty for a constant, and where there are more than three."""
        if self._support is None:
            self._support = joint_support(self.args)
        return self._support


def joint_support(exprs: Iterable[Expr]) -> tuple[Var, ...]:
    found: tuple[Var, ...] = ()
    for expr in exprs:
        if type(expr) is not Const:
            support = expr._support or expr.support
            if not support:
                return ()
            if not found:
                found = support
            elif len(found) == len(support) == 1 and found[0] is not support[0]:
                found = found + support if found[0].id < support[0].id else support + found
            elif support != found:
                found = tuple(sorted({*found, *support}, key=_ID))
                if len(found) > _NARROW_SUPPORT:
                    return ()
    return found


class Const(Expr):
    """The integer `lo`."""

    __slots__ = ()


class Var(Expr):
    """A declared variable, with at least two values left."""

    __slots__ = ("domain", "index")
    data: tuple[int, Domain]

    def __init__(self, number: int, index: int, domain: Domain) -> None:
        Expr.__init__(self, number, (), (index, domain), domain.lo, domain.hi)
        self.index = index
        self.domain = domain
        self._support = (self,)


class Sum(Expr):
    """A constant plus weighted arguments, none of them a Const, a Sum or a Not."""

    __slots__ = ()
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
        return all(isinstance(arg, Var) and arg.is_boolean for arg in self.args)


class Product(Expr):
    """Factors with their repeats; at most one is a truth value."""

    __slots__ = ()


class Div(Expr):
    """The quotient truncated toward zero; 0 for a divisor of 0."""

    __slots__ = ()


class Mod(Expr):
    """The remainder, with the dividend's sign; 0 for a divisor of 0."""

    __slots__ = ()


class Abs(Expr):
    __slots__ = ()


class Min(Expr):
    __slots__ = ()


class Max(Expr):
    __slots__ = ()


class Element(Expr):
    """args[1 + args[0]]; 0 for an index out of range."""

    __slots__ = ()


class NValue(Expr):
    """The number of distinct values."""

    __slots__ = ()


class Not(Expr):
    __slots__ = ()


class And(Expr):
    """A disjunction is Not(And(...)) of the negations."""

    __slots__ = ()


class Xor(Expr):
    """An odd number of the arguments hold; none is a Not."""

    __slots__ = ()


class In(Expr):
    """The argument's value is in `data`, which never holds its lower bound. Every comparison is an In."""

    __slots__ = ()
    data: Domain


class Relation(Expr):
    """A global constraint. `constraints/` has them all."""

    __slots__ = ()

    def evaluate(self, values: Sequence[int]) -> bool:
        """Its truth for these values of `args`."""
        raise NotImplementedError


E = TypeVar("E", bound=Expr)


class Pool:
    """The shared graph of expressions. It only ever grows, and never changes an expression."""

    def __init__(self) -> None:
        # The commonest kinds have short keys: a constant's is its value, a Not's its argument, a Var's its data.
        self._made: dict[object, Any] = {}
        # What `logic.simplest` has given, as it takes a table to find.
        self.simplified: dict[Expr, Expr] = {}
        self.false = self.const(0)
        self.true = self.const(1)

    def copy(self) -> Pool:
        pool = Pool()
        pool._made, pool.false, pool.true = self._made.copy(), self.false, self.true
        return pool

    def make(self, kind: type[E], args: tuple[Expr, ...], data: Any = None, lo: int = 0, hi: int = 1) -> E:
        """For every kind but Const, Var and Not."""
        key = (kind, args, data)
        expr: E | None = self._made.get(key)
        if expr is None:
            expr = self._made[key] = kind(len(self._made), args, data, lo, hi)
        return expr

    def const(self, value: int) -> Expr:
        value = int(value)
        constant: Expr | None = self._made.get(value)
        if constant is None:
            constant = self._made[value] = Const(len(self._made), (), value, value, value)
        return constant

    def var(self, index: int, domain: Domain) -> Expr:
        if domain.size <= 1:
            return self.const(domain.lo)
        new = Var(len(self._made), index, domain)
        var: Expr = self._made.setdefault(new.data, new)
        return var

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
            negation = self._made[expr] = Not(len(self._made), (expr,), None, 0, 1)
        return negation


def by_id(exprs: Iterable[E]) -> tuple[E, ...]:
    return tuple(sorted(exprs, key=_ID))


def possible_values(expr: Expr) -> Domain:
    return expr.domain if type(expr) is Var else Domain.range(expr.lo, expr.hi)


def reachable(roots: Iterable[Expr]) -> tuple[Expr, ...]:
    """The roots and all that they are made of, arguments first."""
    seen = set(roots)
    pending = list(seen)
    while pending:
        for arg in pending.pop().args:
            if arg not in seen:
                seen.add(arg)
                pending.append(arg)
    return by_id(seen)
