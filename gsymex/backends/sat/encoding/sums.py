"""Encodings of sums. To add one, subclass SumEncoding and enter it in SUM_ENCODINGS."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

from gsymex.backends.sat.encoding import totalizer, words
from gsymex.backends.sat.encoding.formula import FALSE, TRUE, Weighted
from gsymex.backends.sat.encoding.gates import Gates
from gsymex.backends.sat.encoding.integers import Binary, Number, Order, Unary
from gsymex.errors import InputError
from gsymex.model.domain import Domain

_MOST_UNARY_CLAUSES = 30_000
_MOST_UNARY_CLAUSES_PER_LITERAL = 40
_MOST_FORCED_UNARY_CLAUSES = 20_000_000
_MOST_REPEATED_LITERALS = 2_000


class Addends(NamedTuple):
    """The sum of (weight, number) terms and a constant."""

    terms: Sequence[tuple[int, Number]]
    constant: int = 0

    def bounds(self) -> tuple[int, int]:
        lo = hi = self.constant
        for weight, number in self.terms:
            lo += weight * (number.lo if weight > 0 else number.hi)
            hi += weight * (number.hi if weight > 0 else number.lo)
        return lo, hi

    def negated(self) -> Addends:
        return Addends([(-weight, number) for weight, number in self.terms], -self.constant)

    def weighted(self) -> Weighted:
        parts = [(weight, number.weighted()) for weight, number in self.terms]
        terms = [(weight * inner, literal) for weight, part in parts for inner, literal in part.terms]
        return Weighted(terms, self.constant + sum(weight * part.offset for weight, part in parts))

    def cardinality(self) -> Weighted:
        """The sum with positive weights only."""
        terms, offset = self.weighted().over_variables()
        positive = [(weight, literal) if weight > 0 else (-weight, -literal) for weight, literal in terms]
        return Weighted(positive, offset + sum(weight for weight, _ in terms if weight < 0))


class SumEncoding(ABC):
    """Only `number` is needed. The other methods let an encoding do better with the bounds in hand."""

    def __init__(self, gates: Gates) -> None:
        self.gates = gates

    @abstractmethod
    def number(self, addends: Addends) -> Number: ...

    def member(self, addends: Addends, values: Domain) -> int:
        """The literal for the sum being one of the values."""
        return self.number(addends).member(values)

    def require(self, addends: Addends, values: Domain) -> None:
        self.gates.add_clause([self.member(addends, values)])

    def require_count(self, literals: Sequence[int], counts: Domain) -> bool:
        """A chance to state how many of the literals hold without making a number of each."""
        return False


class Adders(SumEncoding):
    """A balanced tree of ripple-carry adders. Its size follows the number of bits, not of values."""

    def number(self, addends: Addends) -> Number:
        gates = self.gates

        def combine(left: Number, right: Number, sign: int = 1) -> Number:
            lo, hi = Addends([(1, left), (sign, right)]).bounds()
            circuit = words.add if sign > 0 else words.subtract
            return Binary.of_word(gates, circuit(gates, left.word(), right.word(), words.width_for(lo, hi)), lo, hi)

        def side(sign: int) -> Number:
            numbers = [number.scaled(abs(weight)) for weight, number in addends.terms if weight * sign > 0]
            return totalizer.fold_balanced(numbers or [Order(gates, [0], [])], combine)

        return combine(side(1), side(-1), -1).scaled(1, addends.constant)


class UnarySums(SumEncoding):
    """A totalizer, counting from whichever end of the range is nearer to the bounds asked for."""

    def number(self, addends: Addends) -> Number:
        lo, hi = addends.bounds()
        return self._total(addends, hi - lo)

    def member(self, addends: Addends, values: Domain) -> int:
        addends, values, cap = self._from_nearer_end(addends, values)
        return self._total(addends, cap).member(values)

    def require(self, addends: Addends, values: Domain) -> None:
        addends, values, cap = self._from_nearer_end(addends, values)
        least = addends.bounds()[0]
        is_upper_bound = values.intervals == ((least, least + cap - 1),)
        total = self._total(addends, cap, exact=not is_upper_bound)
        for lo, hi in values.complement(total.lo, total.hi).intervals:
            self.gates.add_clause([-total.at_least(lo), total.at_least(hi + 1)])

    def size(self, addends: Addends, values: Domain | None, budget: float) -> float:
        """About how many clauses the sum takes, or infinity if that is over the budget."""
        lo, hi = addends.bounds()
        cap = hi - lo
        if values is not None:
            addends, _, cap = self._from_nearer_end(addends, values)
        spreads = [_spread(tuple(number.values), weight) for weight, number in self._unary(addends)]
        return totalizer.size_of_total(spreads or [(0,)], cap, budget)

    @staticmethod
    def _from_nearer_end(addends: Addends, values: Domain) -> tuple[Addends, Domain, int]:
        """Also gives the distance from the least value past which membership no longer changes."""
        lo, hi = addends.bounds()
        changes = [end for a, b in values.intervals for end in (a, b + 1) if lo < end <= hi] or [lo + 1]
        if max(changes) - lo <= hi + 1 - min(changes):
            return addends, values, max(changes) - lo
        return addends.negated(), values.preimage(-1, 0), hi + 1 - min(changes)

    def _unary(self, addends: Addends) -> list[tuple[int, Unary]]:
        terms: list[Any] = list(addends.terms)
        others = [
            at for at, (_, number) in enumerate(terms) if type(number) is not Order and not isinstance(number, Unary)
        ]
        if any(terms[at][1].hi - terms[at][1].lo > _MOST_UNARY_CLAUSES for at in others):
            raise _too_large()
        for at in others:
            terms[at] = terms[at][0], self._as_order(terms[at][1])
        # Equal weights side by side keep the number of partial sums small.
        return sorted(terms, key=lambda term: abs(term[0]))

    def _as_order(self, number: Number) -> Order:
        values = range(number.lo, number.hi + 1)
        return Order(self.gates, values, [number.at_least(value) for value in values[1:]])

    def _total(self, addends: Addends, cap: int, exact: bool = True) -> Order:
        orders = [
            n if weight == 1 and type(n) is Order else Order(self.gates, n.values, n.ladder[1:-1]).scaled(weight)
            for weight, n in self._unary(addends)
        ]
        spreads = [tuple(order.values) for order in orders]
        if totalizer.size_of_total(spreads or [(0,)], cap, _MOST_FORCED_UNARY_CLAUSES) == math.inf:
            raise _too_large()
        return totalizer.total(self.gates, orders or [Order(self.gates, [0], [])], cap, exact).scaled(
            1, addends.constant
        )


@lru_cache(maxsize=256)
def _spread(values: tuple[int, ...], weight: int) -> tuple[int, ...]:
    return tuple(sorted(weight * value for value in values))


def _too_large() -> InputError:
    return InputError("a sum has too many values for the unary encoding", hint="use --sum-encoding auto or adder")


class _Bounding(SumEncoding):
    """An encoding that states one bound at a time, each under a guard."""

    @abstractmethod
    def bound(self, total: Weighted, least: int, guard: int) -> None:
        """If the guard holds, a sum of positive weights without offset is at least `least`, which it can fail."""

    def member(self, addends: Addends, values: Domain) -> int:
        ranges = [[self._at_least(addends, lo), -self._at_least(addends, hi + 1)] for lo, hi in values.intervals]
        return self.gates.any(map(self.gates.all, ranges))

    def require(self, addends: Addends, values: Domain) -> None:
        if len(values.intervals) == 1:
            self._bound(addends, values.lo, TRUE)
            self._bound(addends.negated(), -values.hi, TRUE)
        else:
            super().require(addends, values)

    def _at_least(self, addends: Addends, least: int) -> int:
        lo, hi = addends.bounds()
        if not lo < least <= hi:
            return TRUE if least <= lo else FALSE
        holds = self.gates.fresh()
        self._bound(addends, least, holds)
        self._bound(addends.negated(), 1 - least, -holds)
        return holds

    def _bound(self, addends: Addends, least: int, guard: int) -> None:
        if least <= addends.bounds()[0]:
            return
        terms, offset = addends.cardinality()
        if least - offset > sum(weight for weight, _ in terms):
            self.gates.add_clause([-guard])
        elif least > offset:
            self.bound(Weighted(terms), least - offset, guard)


class LinearSums(_Bounding):
    """Pseudo-Boolean constraints, for solvers that take them."""

    def number(self, addends: Addends) -> Number:
        result = Binary.declare(self.gates, Domain.range(*addends.bounds()))
        self.require(Addends([*addends.terms, (-1, result)], addends.constant), Domain.of([0]))
        return result

    def require(self, addends: Addends, values: Domain) -> None:
        if values.size == 1:
            self.gates.formula.add_linear(addends.weighted(), values.lo, is_equality=True)
        else:
            super().require(addends, values)

    def bound(self, total: Weighted, least: int, guard: int) -> None:
        self.gates.formula.add_linear(Weighted([*total.terms, (least, -guard)]), least)


class PysatSums(_Bounding):
    """One of PySAT's cardinality encodings. A weight repeats its literal; heavy sums are left to adders."""

    def __init__(self, name: str, gates: Gates) -> None:
        super().__init__(gates)
        self._name = name

    def number(self, addends: Addends) -> Number:
        return Adders(self.gates).number(addends)

    def bound(self, total: Weighted, least: int, guard: int) -> None:
        from pysat.card import CardEnc, EncType

        if sum(weight - 1 for weight, _ in total.terms) > _MOST_REPEATED_LITERALS:
            bits = Addends([(weight, Order(self.gates, (0, 1), (literal,))) for weight, literal in total.terms])
            self.gates.add_clause([-guard, self.number(bits).at_least(least)])
            return
        formula = self.gates.formula
        literals = [literal for weight, literal in total.terms for _ in range(weight)]
        encoded = CardEnc.atleast(literals, least, formula.variable_count, encoding=getattr(EncType, self._name))
        formula.variable_count = max(formula.variable_count, encoded.nv)
        for clause in encoded.clauses:
            formula.add_clause([-guard, *clause])


class SumsBySize(SumEncoding):
    """Unary while that stays small; then a modulo totalizer for cardinalities, and adders for the rest."""

    def number(self, addends: Addends) -> Number:
        return self._choice(addends, None).number(addends)

    def member(self, addends: Addends, values: Domain) -> int:
        return self._choice(addends, values).member(addends, values)

    def require(self, addends: Addends, values: Domain) -> None:
        lo, hi = addends.bounds()
        if hi - lo == len(addends.terms) and _is_cardinality(addends):
            counts = values.preimage(1, lo)
            if _is_near_an_end(counts, hi - lo):
                self.require_count([n.at_least(n.hi) * weight for weight, n in addends.terms], counts)
                return
        self._choice(addends, values).require(addends, values)

    def require_count(self, literals: Sequence[int], counts: Domain) -> bool:
        if not _is_near_an_end(counts, len(literals)):
            return False
        if counts.hi != 1:
            literals, counts = [-literal for literal in literals], counts.preimage(-1, len(literals))
        self.gates.at_most_one(literals)
        if counts.lo > 0:
            self.gates.add_clause(literals)
        return True

    def _choice(self, addends: Addends, values: Domain | None) -> SumEncoding:
        if all(isinstance(number, Unary) for _, number in addends.terms):
            unary = UnarySums(self.gates)
            budget = max(_MOST_UNARY_CLAUSES, _MOST_UNARY_CLAUSES_PER_LITERAL * len(addends.terms))
            if unary.size(addends, values, budget) <= budget:
                return unary
        if _is_cardinality(addends) and len(addends.terms) <= _MOST_REPEATED_LITERALS:
            return PysatSums("kmtotalizer", self.gates)
        return Adders(self.gates)


def _is_near_an_end(counts: Domain, total: int) -> bool:
    """Whether at most one literal may hold, or at most one may fail."""
    return len(counts.intervals) == 1 and (counts.hi == 1 or counts.lo == total - 1)


def _is_cardinality(addends: Addends) -> bool:
    return all(abs(weight) == 1 and number.hi - number.lo == 1 for weight, number in addends.terms)


SUM_ENCODINGS: dict[str, Callable[[Gates], SumEncoding]] = {
    "adder": Adders,
    "unary": UnarySums,
    **{
        name: partial(PysatSums, name)
        for name in ("seqcounter", "sortnetwrk", "cardnetwrk", "totalizer", "mtotalizer", "kmtotalizer")
    },
}
