"""Encodings of integers. To add one, subclass Number and enter a function that declares it in INTEGER_ENCODINGS."""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

from gsymex.backends.sat.encoding import words
from gsymex.backends.sat.encoding.formula import FALSE, TRUE, Weighted
from gsymex.backends.sat.encoding.gates import Gates
from gsymex.backends.sat.encoding.words import Word
from gsymex.caching import cached_property
from gsymex.model.domain import Domain


class Number(ABC):
    """An integer in lo..hi, seen in whichever way a constraint needs. Each view is built on first use."""

    def __init__(self, gates: Gates, lo: int, hi: int) -> None:
        self.gates = gates
        self.lo = lo
        self.hi = hi

    @abstractmethod
    def at_least(self, value: int) -> int: ...

    @abstractmethod
    def equals(self, value: int) -> int: ...

    @abstractmethod
    def weighted(self) -> Weighted: ...

    @abstractmethod
    def word(self) -> Word: ...

    @abstractmethod
    def scaled(self, factor: int, offset: int = 0) -> Number:
        """factor * self + offset, for a factor other than zero."""

    def other_than(self, value: int) -> list[int]:
        """A clause that excludes one value, and needs no new variable."""
        return [-self.equals(value)]

    def possible(self) -> Domain:
        return Domain.range(self.lo, self.hi)

    def between(self, lo: int, hi: int) -> int:
        return self.equals(lo) if lo == hi else self.gates.all([self.at_least(lo), -self.at_least(hi + 1)])

    def member(self, values: Domain) -> int:
        inside, outside = values & self.possible(), self.possible() - values
        if (len(outside.intervals), outside.size) < (len(inside.intervals), inside.size):
            return -self.gates.any([self.between(lo, hi) for lo, hi in outside.intervals])
        return self.gates.any([self.between(lo, hi) for lo, hi in inside.intervals])


class Binary(Number):
    """The log encoding: offset + the unsigned number that the bits spell."""

    def __init__(self, gates: Gates, bits: Sequence[int], offset: int, lo: int, hi: int) -> None:
        super().__init__(gates, lo, hi)
        self._unsigned = [*bits, FALSE]
        self._offset = offset
        self._word: Word | None = None

    @staticmethod
    def of_word(gates: Gates, word: Word, lo: int, hi: int) -> Binary:
        *bits, sign = word = words.narrowed(word, lo, hi)
        number = Binary(gates, bits, 0, lo, hi) if lo >= 0 else Binary(gates, [*bits, -sign], -(1 << len(bits)), lo, hi)
        number._word = word
        return number

    @staticmethod
    def declare(gates: Gates, domain: Domain) -> Binary:
        bits = [gates.fresh() for _ in range((domain.hi - domain.lo).bit_length())]
        spelt = Binary(gates, bits, domain.lo, domain.lo, domain.lo + 2 ** len(bits) - 1)
        gates.add_clause([spelt.member(domain)])
        return Binary(gates, bits, domain.lo, domain.lo, domain.hi)

    def at_least(self, value: int) -> int:
        if not self.lo < value <= self.hi:
            return TRUE if value <= self.lo else FALSE
        return words.at_most(self.gates, words.constant(value - self._offset), self._unsigned)

    def equals(self, value: int) -> int:
        return self.gates.all([-literal for literal in self.other_than(value)])

    def other_than(self, value: int) -> list[int]:
        if not self.lo <= value <= self.hi:
            return [TRUE]
        return [-bit if (value - self._offset) >> place & 1 else bit for place, bit in enumerate(self._unsigned)]

    def weighted(self) -> Weighted:
        return Weighted([(1 << place, bit) for place, bit in enumerate(self._unsigned[:-1])], self._offset)

    def word(self) -> Word:
        if self._word is None:
            total = words.add(
                self.gates, self._unsigned, words.constant(self._offset), words.width_for(self.lo, self.hi)
            )
            self._word = words.narrowed(total, self.lo, self.hi)
        return self._word

    def scaled(self, factor: int, offset: int = 0) -> Number:
        lo, hi = sorted((factor * self.lo + offset, factor * self.hi + offset))
        bits, base = self._unsigned[:-1], factor * self._offset + offset
        largest = 2 ** len(bits) - 1
        if factor < 0:
            bits, base = [-bit for bit in bits], base + factor * largest
        if abs(factor) > 1:
            width = words.width_for(0, abs(factor) * largest)
            bits = words.multiply(self.gates, [*bits, FALSE], words.constant(abs(factor)), width)[:-1]
        return Binary(self.gates, bits, base, lo, hi)


class Unary(Number):
    """An encoding with a literal for each of its ascending `values`."""

    def __init__(self, gates: Gates, values: Sequence[int]) -> None:
        Number.__init__(self, gates, values[0], values[-1])
        self.values = values
        self._possible: Domain | None = None

    @property
    @abstractmethod
    def ladder(self) -> Sequence[int]:
        """For each value, the literal for being at least that; then FALSE."""

    def at_least(self, value: int) -> int:
        return TRUE if value <= self.lo else FALSE if value > self.hi else self.ladder[bisect_left(self.values, value)]

    def possible(self) -> Domain:
        self._possible = self._possible or Domain.of(self.values)
        return self._possible

    def word(self) -> Word:
        if len(self.values) == 1:
            return words.constant(self.lo)
        return [
            self.gates.any([self.equals(value) for value in self.values if value >> place & 1])
            if any(not value >> place & 1 for value in self.values)
            else TRUE
            for place in range(words.width_for(self.lo, self.hi))
        ]


class Order(Unary):
    """The order encoding: a literal for being at least each value but the least."""

    def __init__(self, gates: Gates, values: Sequence[int], steps: Sequence[int]) -> None:
        Unary.__init__(self, gates, values)
        self._ladder = [TRUE, *steps, FALSE]

    @staticmethod
    def declare(gates: Gates, domain: Domain) -> Order:
        steps = [gates.fresh() for _ in range(domain.size - 1)]
        for lower, higher in pairwise(steps):
            gates.add_clause([-higher, lower])
        return Order(gates, list(domain), steps)

    @property
    def ladder(self) -> Sequence[int]:
        return self._ladder

    @cached_property
    def _equalities(self) -> dict[int, int]:
        return {}

    def equals(self, value: int) -> int:
        if value not in self._equalities:
            self._equalities[value] = self.gates.all([self.at_least(value), -self.at_least(value + 1)])
        return self._equalities[value]

    def other_than(self, value: int) -> list[int]:
        return [-self.at_least(value), self.at_least(value + 1)]

    def weighted(self) -> Weighted:
        return Weighted([(b - a, step) for (a, b), step in zip(pairwise(self.values), self._ladder[1:])], self.lo)

    def scaled(self, factor: int, offset: int = 0) -> Order:
        values, steps = [factor * value + offset for value in self.values], self._ladder[1:-1]
        if factor < 0:
            values, steps = values[::-1], [-step for step in reversed(steps)]
        return Order(self.gates, values, steps)


class Direct(Unary):
    """The direct encoding: a literal for each value, of which exactly one holds."""

    def __init__(self, gates: Gates, literals: Mapping[int, int]) -> None:
        super().__init__(gates, sorted(literals))
        self._literals = literals

    @staticmethod
    def declare(gates: Gates, domain: Domain) -> Direct:
        literals = {value: gates.fresh() for value in domain}
        gates.add_clause(literals.values())
        gates.at_most_one(list(literals.values()))
        return Direct(gates, literals)

    @cached_property
    def ladder(self) -> Sequence[int]:
        steps = [FALSE]
        for value in reversed(self.values[1:]):
            self.gates.add_clause([-self._literals[value], -steps[-1]])
            steps.append(self.gates.any([self._literals[value], steps[-1]]))
        self.gates.add_clause([-self._literals[self.lo], -steps[-1]])
        return [TRUE, *reversed(steps)]

    def equals(self, value: int) -> int:
        return self._literals.get(value, FALSE)

    def weighted(self) -> Weighted:
        return Weighted([(value - self.lo, self._literals[value]) for value in self.values[1:]], self.lo)

    def scaled(self, factor: int, offset: int = 0) -> Direct:
        return Direct(self.gates, {factor * value + offset: literal for value, literal in self._literals.items()})


def from_literal(gates: Gates, literal: int) -> Order:
    return Order(gates, (0, 1), (literal,))


INTEGER_ENCODINGS: dict[str, Callable[[Gates, Domain], Number]] = {
    "binary": Binary.declare,
    "order": Order.declare,
    "direct": Direct.declare,
}
