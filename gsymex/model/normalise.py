"""From ground terms to expressions in normal form."""

from __future__ import annotations

from collections.abc import Callable

from gsymex.model import arithmetic
from gsymex.model.constraints import GLOBALS
from gsymex.model.domain import Domain
from gsymex.model.expr import Expr, Pool, Var
from gsymex.model.linear import Linear, compare, member, relate, total
from gsymex.model.logic import conjunction, disjunction, parity, simplest
from gsymex.model.meaning import RELATIONS
from gsymex.model.operators import COMPARISONS, CONNECTIVES
from gsymex.model.terms import Lookup, Operand, Term


class Normaliser:
    """`define` gives the expression that stands for each declared variable."""

    def __init__(self, pool: Pool, define: Callable[[int], Expr]) -> None:
        self._pool = pool
        self._define = define
        # What must hold for the integers under the nearest truth value to be defined.
        self._defined: list[Expr] = []

    def truth(self, term: Operand) -> Expr:
        value, defined = self.partial(term, self._truth)
        return value if defined is self._pool.true else conjunction(self._pool, [defined, value])

    def partial(self, term: Operand, convert: Callable[[Operand], Expr] | None = None) -> tuple[Expr, Expr]:
        """A term's value, and the condition under which it is defined."""
        outer, self._defined = self._defined, []
        value = (convert or self._number)(term)
        defined, self._defined = self._defined, outer
        return value, conjunction(self._pool, defined) if defined else self._pool.true

    def _truth(self, term: Operand) -> Expr:
        if isinstance(term, Term):
            if term.op in CONNECTIVES:
                return self._connective(term)
            if term.op in RELATIONS:
                return self._relation(term)
        value = self._number(term)
        return value if isinstance(value, Var) else relate(self._pool, value, "!=", self._pool.false)

    def _connective(self, term: Term) -> Expr:
        pool, op = self._pool, term.op
        args = [self.truth(arg) for arg in term.args]
        if op == "!":
            return pool.negate(args[0])
        if op == "&&":
            return conjunction(pool, args)
        if op == "||":
            return disjunction(pool, args)
        if op == "->":
            return disjunction(pool, [*map(pool.negate, args[:-1]), args[-1]])
        return parity(pool, args, odd=len(args) % 2 == 1)

    def _relation(self, term: Term) -> Expr:
        pool, op = self._pool, term.op
        if op in COMPARISONS or op == "in":
            difference = Linear()
            for arg, sign in zip(term.args, (1, -1)):
                self._collect(arg, sign, difference)
            return member(pool, difference, term.data) if op == "in" else compare(pool, difference, op)
        args = [self._number(arg) for arg in term.args]
        constraint = GLOBALS[op]
        return constraint.normal(pool, *constraint.unpacked(args, term.data))

    def _collect(self, term: Operand, weight: int, linear: Linear) -> None:
        """Add a term to a sum. Nested sums are opened first, so that brackets make no difference."""
        if isinstance(term, int):
            linear.constant += weight * term
        elif term.op == "+":
            for arg in term.args:
                self._collect(arg, weight, linear)
        elif term.op == "neg":
            self._collect(term.args[0], -weight, linear)
        elif term.op == "*" and len(term.args) == 2 and isinstance(term.args[0], int):
            self._collect(term.args[1], weight * term.args[0], linear)
        else:
            linear.add(self._number(term), weight)

    def _number(self, term: Operand) -> Expr:
        pool = self._pool
        if isinstance(term, int):
            return pool.const(term)
        op = term.op
        if op == "var":
            return self._define(term.data)
        if op == "*":
            return arithmetic.multiply(pool, self._factors(term))
        if op in ("+", "neg"):
            linear = Linear()
            self._collect(term, 1, linear)
            return total(pool, linear)
        if op in CONNECTIVES or op in RELATIONS:
            return self.truth(term)
        args = [self._number(arg) for arg in term.args]
        if op in ("/", "%"):
            self._defined.append(relate(pool, args[1], "!=", pool.false))
            return (arithmetic.quotient if op == "/" else arithmetic.modulo)(pool, *args)
        if op == "abs":
            return arithmetic.absolute(pool, args[0])
        if op in ("min", "max"):
            return arithmetic.extreme(pool, args, largest=op == "max")
        if op == "count":
            return total(pool, Linear((relate(pool, arg, "==", args[-1]), 1) for arg in args[:-1]))
        if op == "nvalue":
            return arithmetic.distinct_values(pool, args)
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
        entry = arithmetic.element(pool, offset.expr(pool), [self._number(entry) for entry in lookup.entries])
        return simplest(pool, entry) if entry.is_boolean else entry
