# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""From ground terms to expressions in normal form."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from gsymex.budgets import give_way
from gsymex.model.constraints import GLOBALS
from gsymex.model.domain import Domain
from gsymex.model.expr import And, Const, Expr, Pool, Var
from gsymex.model.functions import FUNCTIONS
from gsymex.model.functions.division import Div, Mod
from gsymex.model.functions.element import Element
from gsymex.model.functions.product import Product
from gsymex.model.linear import Linear, compare, compare_variable, member, relate, total
from gsymex.model.logic import conjunction, disjunction, is_literal, parity, simplest
from gsymex.model.meaning import RELATIONS
from gsymex.model.operators import COMPARISONS, CONNECTIVES
from gsymex.model.terms import Lookup, Operand, Term

_STEPS_BETWEEN_PAUSES = 4096


class Normaliser:
    """Puts terms into normal form. `define` gives the expression that stands for each declared variable."""

    def __init__(self, pool: Pool, define: Callable[[int], Expr]) -> None:
        self._pool = pool
        self._define = define
        self._steps = 0
        # What must hold for the integers under the nearest truth value to be defined.
        self._defined: list[Expr] = []
        # A term may be part of many others. An integer comes with what it adds to `_defined`.
        self._truths: dict[Term, Expr] = {}
        self._numbers: dict[Term, tuple[Expr, list[Expr]]] = {}
        # By the identity of a look-up's entries: those, which keeps that identity theirs, and their expressions.
        self._arrays: dict[int, tuple[tuple[Operand, ...], tuple[Expr, ...]]] = {}

    def forget(self, terms: Iterable[Term]) -> None:
        """For all the terms that mention a variable whose definition has changed."""
        self._arrays.clear()
        for term in terms:
            self._truths.pop(term, None)
            self._numbers.pop(term, None)

    def truths(self, terms: Iterable[Operand]) -> list[Expr]:
        return [self.truth(term) for term in terms]

    def truth(self, operand: Operand) -> Expr:
        pool = self._pool
        if isinstance(operand, int):
            return self._nonzero(pool.const(operand))
        self._step()
        term = operand
        op = term.op
        if op == "var":
            value = self._define(term.data)
            return value if type(value) is Var else self._nonzero(value)
        if op == "!":
            return pool.negate(self.truth(term.args[0]))
        known = self._truths.get(term)
        if known is not None:
            return known
        if op in CONNECTIVES:
            value = self._connective(term)
        else:
            outer, self._defined = self._defined, []
            value = self._relation(term) if op in RELATIONS else self._nonzero(self._number(term))
            if self._defined and (defined := conjunction(pool, self._defined)) is not pool.true:
                value = conjunction(pool, [defined, value])
            self._defined = outer
        self._truths[term] = value
        return value

    def partial(self, term: Operand) -> tuple[Expr, Expr]:
        """A term's value, and the condition under which it is defined."""
        outer, self._defined = self._defined, []
        value = self._number(term)
        defined, self._defined = self._defined, outer
        return value, conjunction(self._pool, defined) if defined else self._pool.true

    def _nonzero(self, value: Expr) -> Expr:
        if type(value) is Const:
            return self._pool.true if value.lo else self._pool.false
        return value if is_literal(value) else relate(self._pool, value, "!=", self._pool.false)

    def _connective(self, term: Term) -> Expr:
        pool, op = self._pool, term.op
        args = [self.truth(arg) for arg in term.args]
        if op == "&&":
            return conjunction(pool, args)
        if op == "||":
            return disjunction(pool, args)
        if op == "->":
            return disjunction(pool, [*[pool.negate(arg) for arg in args[:-1]], args[-1]])
        return parity(pool, args, len(args) % 2 == 1)

    def _relation(self, term: Term) -> Expr:
        pool, op = self._pool, term.op
        if op in COMPARISONS:
            left, right = term.args
            if type(right) is int and type(var := self._variable(left)) is Var:
                return compare_variable(pool, var, op, right)
            difference = Linear()
            self._collect(left, 1, difference)
            self._collect(right, -1, difference)
            return compare(pool, difference, op)
        if op == "in":
            subject = Linear()
            self._collect(term.args[0], 1, subject)
            return member(pool, subject, term.data)
        args = [self._number(arg) for arg in term.args]
        constraint = GLOBALS[op]
        return constraint.normal(pool, *constraint.unpacked(args, term.data))

    def _collect(self, operand: Operand, weight: int, linear: Linear) -> None:
        """Add a term to a sum. Nested sums are opened first, so that brackets make no difference."""
        if isinstance(operand, int):
            linear.constant += weight * operand
            return
        term = operand
        op = term.op
        if op == "var":
            linear.add(self._define(term.data), weight)
        elif op in ("+", "neg"):
            self._step()
            for arg in term.args:
                self._collect(arg, weight if op == "+" else -weight, linear)
        elif op == "*" and len(term.args) == 2:
            first, second = term.args
            if isinstance(first, int):
                self._collect(second, weight * first, linear)
            elif (left := self._variable(first)) is not None and (right := self._variable(second)) is not None:
                linear.add(self._times(left, right), weight)
            else:
                linear.add(self._number(term), weight)
        else:
            linear.add(self._number(term), weight)

    def _variable(self, operand: Operand) -> Expr | None:
        """What stands for the operand, if that is a declared variable."""
        if isinstance(operand, int):
            return None
        term = operand
        return self._define(term.data) if term.op == "var" else None

    def _step(self) -> None:
        self._steps += 1
        if self._steps % _STEPS_BETWEEN_PAUSES == 0:
            give_way()

    def _times(self, first: Expr, second: Expr) -> Expr:
        """`Product.normal`, with a short way for two 0-1 variables."""
        if type(first) is Var and type(second) is Var and first.is_boolean and second.is_boolean:
            if first is second:
                return first
            return self._pool.make(And, (first, second) if first.id < second.id else (second, first))
        return Product.normal(self._pool, (first, second))

    def _number(self, operand: Operand) -> Expr:
        if isinstance(operand, int):
            return self._pool.const(operand)
        term = operand
        op = term.op
        if op == "var":
            return self._define(term.data)
        if op in CONNECTIVES or op in RELATIONS:
            return self.truth(term)
        known = self._numbers.get(term)
        if known is None:
            before = len(self._defined)
            known = self._numbers[term] = self._function(term), self._defined[before:]
        else:
            self._defined += known[1]
        return known[0]

    def _function(self, term: Term) -> Expr:
        pool, op = self._pool, term.op
        if op == "*":
            return Product.normal(pool, self._factors(term))
        if op in ("+", "neg"):
            linear = Linear()
            self._collect(term, 1, linear)
            return total(pool, linear)
        args = [self._number(arg) for arg in term.args]
        if op in ("/", "%"):
            self._defined.append(relate(pool, args[1], "!=", pool.false))
            return (Div.normal if op == "/" else Mod.normal)(pool, *args)
        if function := FUNCTIONS.get(op):
            return function.normal(pool, *function.unpacked(args, term.data))
        if op == "element":
            return self._element(term.data, args)
        raise NotImplementedError(f"the operator '{op}' has no normal form")

    def _factors(self, term: Term) -> list[Expr]:
        factors = []
        for arg in term.args:
            if isinstance(arg, Term) and arg.op == "*":
                factors += self._factors(arg)
            else:
                factors.append(self._number(arg))
        return factors

    def _entries(self, entries: tuple[Operand, ...]) -> tuple[Expr, ...]:
        if id(entries) not in self._arrays:
            self._arrays[id(entries)] = entries, tuple([self._number(entry) for entry in entries])
        return self._arrays[id(entries)][1]

    def _element(self, lookup: Lookup, indices: list[Expr]) -> Expr:
        pool = self._pool
        offset = Linear()
        stride = 1
        for axis, index in zip(reversed(lookup.axes), reversed(indices)):
            self._defined.append(member(pool, Linear([(index, 1)]), axis))
            offset.add(index, stride)
            offset.constant -= stride * axis.lo
            for (_, end), (start, _) in zip(axis.intervals, axis.intervals[1:]):
                beyond_gap = member(pool, Linear([(index, 1)]), Domain.range(start, index.hi))
                offset.add(beyond_gap, -stride * (start - end - 1))
            stride *= axis.size
        entry = Element.normal(pool, offset.expr(pool), self._entries(lookup.entries))
        return simplest(pool, entry) if entry.is_boolean else entry
