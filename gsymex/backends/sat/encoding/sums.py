"""Encodings of sums. To add one, subclass SumEncoding and enter it in SUM_ENCODINGS."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from gsymex.backends.sat.encoding import words
from gsymex.backends.sat.encoding.formula import FALSE, TRUE, Weighted
from gsymex.backends.sat.encoding.gates import Gates
from gsymex.backends.sat.encoding.integers import Binary, Number, Order, Unary
from gsymex.backends.sat.encoding.totalizer import WIDEST, Totalizer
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


class Truths:
    """The sum of the positive weights of the literals that hold."""

    def __init__(self, weights: list[int], literals: list[int]) -> None:
        self.weights = weights
        self.literals = literals


class SumEncoding(ABC):
    """A way to encode sums. Only `number` is needed; the other methods can do better with the bounds in hand."""

    def __init__(self, gates: Gates) -> None:
        self.gates = gates

    @abstractmethod
    def number(self, addends: Addends) -> Number: ...

    def member(self, addends: Addends, values: Domain) -> int:
        """The literal for the sum being one of the values."""
        return self.number(addends).member(values)

    def require(self, addends: Addends, values: Domain) -> None:
        self.gates.add_clause([self.member(addends, values)])

    def require_of_truths(self, truths: Truths, values: Domain) -> bool:
        """A chance to do without a number for each literal. The sum's range holds all the values."""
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
            return _fold_balanced(numbers or [Order(gates, [0], [])], combine)

        return combine(side(1), side(-1), -1).scaled(1, addends.constant)


def _fold_balanced(numbers: Sequence[Number], combine: Callable[[Number, Number], Number]) -> Number:
    if len(numbers) == 1:
        return numbers[0]
    half = len(numbers) // 2
    return combine(_fold_balanced(numbers[:half], combine), _fold_balanced(numbers[half:], combine))


class UnarySums(SumEncoding):
    """A totalizer, counting from whichever end of the range is nearer to the bounds asked for."""

    def number(self, addends: Addends) -> Number:
        lo, hi = addends.bounds()
        if hi - lo >= WIDEST:
            return Adders(self.gates).number(addends)
        return self._total(self._tree(addends, hi - lo), lo)

    def member(self, addends: Addends, values: Domain) -> int:
        lo, hi = addends.bounds()
        if hi - lo >= WIDEST:
            return super().member(addends, values)
        is_negated, values, cap = _from_nearer_end(values.preimage(1, lo), hi - lo)
        return self._total(self._tree(addends.negated() if is_negated else addends, cap)).member(values)

    def require(self, addends: Addends, values: Domain) -> None:
        lo, hi = addends.bounds()
        if hi - lo >= WIDEST:
            super().require(addends, values)
        else:
            is_negated, values, cap = _from_nearer_end(values.preimage(1, lo), hi - lo)
            self._confine(self._tree(addends.negated() if is_negated else addends, cap), values, cap)

    def require_of_truths(self, truths: Truths, values: Domain, most_clauses: int = _MOST_FORCED_UNARY_CLAUSES) -> bool:
        weights, literals = truths.weights, truths.literals
        if (width := sum(weights)) >= WIDEST:
            return False
        is_negated, values, cap = _from_nearer_end(values, width)
        if width > len(weights):
            order = sorted(range(len(weights)), key=weights.__getitem__)
            weights, literals = sorted(weights), [literals[at] for at in order]
        tree = Totalizer(cap)
        tree.add_truths(weights, [-literal for literal in literals] if is_negated else literals)
        if not tree.fits(most_clauses):
            return False
        self._confine(tree, values, cap)
        return True

    def fits(self, addends: Addends, values: Domain | None, most_clauses: int) -> bool:
        """For addends that are all Unary. It makes no literal."""
        lo, hi = addends.bounds()
        if hi - lo >= WIDEST:
            return False
        is_negated, cap = False, hi - lo
        if values is not None:
            is_negated, _, cap = _from_nearer_end(values.preimage(1, lo), hi - lo)
        tree = Totalizer(cap)
        for weight, number in self._unary(addends):
            tree.add(_rises(number.values, -weight if is_negated else weight), [])
        return tree.fits(most_clauses)

    def _unary(self, addends: Addends) -> list[tuple[int, Unary]]:
        if any(n.hi - n.lo > _MOST_UNARY_CLAUSES and not isinstance(n, Unary) for _, n in addends.terms):
            raise _too_large()
        terms = [(w, n if type(n) is Order or isinstance(n, Unary) else self._as_order(n)) for w, n in addends.terms]
        # Equal weights side by side keep the number of partial sums small.
        return sorted(terms, key=lambda term: abs(term[0]))

    def _as_order(self, number: Number) -> Order:
        values = range(number.lo, number.hi + 1)
        return Order(self.gates, values, [number.at_least(value) for value in values[1:]])

    def _tree(self, addends: Addends, cap: int) -> Totalizer:
        tree = Totalizer(cap)
        for weight, number in self._unary(addends) or [(1, Order(self.gates, [0], []))]:
            steps = number.ladder[1:-1]
            tree.add(_rises(number.values, weight), [*steps] if weight > 0 else [-step for step in reversed(steps)])
        if not tree.fits(_MOST_FORCED_UNARY_CLAUSES):
            raise _too_large()
        return tree

    def _total(self, tree: Totalizer, least: int = 0, is_exact: bool = True) -> Order:
        values, steps = tree.encode(self.gates.formula, is_exact)
        return Order(self.gates, [least + value for value in values] if least else values, steps)

    def _confine(self, tree: Totalizer, values: Domain, cap: int) -> None:
        total = self._total(tree, is_exact=values.intervals != ((0, cap - 1),))
        for lo, hi in values.complement(total.lo, total.hi).intervals:
            self.gates.add_clause([-total.at_least(lo), total.at_least(hi + 1)])


def _from_nearer_end(values: Domain, width: int) -> tuple[bool, Domain, int]:
    """For a sum in 0..width: whether to count down from the top, the values as counted, and how far they matter."""
    changes = [end for a, b in values.intervals for end in (a, b + 1) if 0 < end <= width] or [1]
    if changes[-1] <= width + 1 - changes[0]:
        return False, values, changes[-1]
    return True, values.preimage(-1, width), width + 1 - changes[0]


def _rises(values: Sequence[int], weight: int) -> list[int]:
    """The weighted values in ascending order, less the least."""
    least = weight * values[0 if weight > 0 else -1]
    return [weight * value - least for value in (values if weight > 0 else reversed(values))]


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

    def require_of_truths(self, truths: Truths, values: Domain) -> bool:
        if len(values.intervals) != 1:
            return False
        terms, width = list(zip(truths.weights, truths.literals)), sum(truths.weights)
        add_linear = self.gates.formula.add_linear
        if values.size == 1:
            add_linear(Weighted(terms), values.lo, is_equality=True)
        else:
            if values.lo > 0:
                add_linear(Weighted(terms), values.lo)
            if values.hi < width:
                add_linear(Weighted([(-weight, literal) for weight, literal in terms]), -values.hi)
        return True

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
                self._require_near_an_end([n.at_least(n.hi) * weight for weight, n in addends.terms], counts)
                return
        self._choice(addends, values).require(addends, values)

    def require_of_truths(self, truths: Truths, values: Domain) -> bool:
        count = len(truths.weights)
        if sum(truths.weights) == count and _is_near_an_end(values, count):
            self._require_near_an_end(truths.literals, values)
            return True
        return UnarySums(self.gates).require_of_truths(truths, values, _unary_budget(count))

    def _require_near_an_end(self, literals: Sequence[int], counts: Domain) -> None:
        if counts.hi != 1:
            literals, counts = [-literal for literal in literals], counts.preimage(-1, len(literals))
        self.gates.at_most_one(literals)
        if counts.lo > 0:
            self.gates.add_clause(literals)

    def _choice(self, addends: Addends, values: Domain | None) -> SumEncoding:
        if all(isinstance(number, Unary) for _, number in addends.terms):
            unary = UnarySums(self.gates)
            if unary.fits(addends, values, _unary_budget(len(addends.terms))):
                return unary
        if _is_cardinality(addends) and len(addends.terms) <= _MOST_REPEATED_LITERALS:
            return PysatSums("kmtotalizer", self.gates)
        return Adders(self.gates)


def _unary_budget(addends: int) -> int:
    return max(_MOST_UNARY_CLAUSES, _MOST_UNARY_CLAUSES_PER_LITERAL * addends)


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
