"""Arithmetic circuits on two's-complement words: lists of literals, least significant first, the sign last."""

from __future__ import annotations

from typing import TypeAlias

from gsymex.backends.sat.encoding.formula import FALSE, TRUE
from gsymex.backends.sat.encoding.gates import Gates

Word: TypeAlias = list[int]


def width_for(lo: int, hi: int) -> int:
    return max((bound if bound >= 0 else ~bound).bit_length() for bound in (lo, hi)) + 1


def constant(value: int) -> Word:
    return [TRUE if value >> bit & 1 else FALSE for bit in range(width_for(value, value))]


def resized(word: Word, width: int) -> Word:
    return word[:width] + word[-1:] * (width - len(word))


def narrowed(word: Word, lo: int, hi: int) -> Word:
    """A word whose value is known to lie in lo..hi, without the bits that this makes needless."""
    word = resized(word, width_for(lo, hi))
    return [*word[:-1], FALSE if lo >= 0 else TRUE if hi < 0 else word[-1]]


def add(gates: Gates, left: Word, right: Word, width: int, carry: int = FALSE) -> Word:
    """A ripple-carry adder, modulo 2 ** width."""
    return gates.ripple(resized(left, width), resized(right, width), carry)


def subtract(gates: Gates, left: Word, right: Word, width: int) -> Word:
    return add(gates, left, [-bit for bit in right], width, carry=TRUE)


def negated_if(gates: Gates, condition: int, word: Word, width: int) -> Word:
    return add(gates, [gates.xor(bit, condition) for bit in word], [FALSE], width, carry=condition)


def masked(gates: Gates, condition: int, word: Word) -> Word:
    return [gates.all([condition, bit]) for bit in word]


def choose(gates: Gates, condition: int, then: Word, otherwise: Word) -> Word:
    width = max(len(then), len(otherwise))
    return [gates.choose(condition, a, b) for a, b in zip(resized(then, width), resized(otherwise, width))]


def multiply(gates: Gates, multiplicand: Word, multiplier: Word, width: int) -> Word:
    """Booth's multiplier, modulo 2 ** width: subtract where a run of ones begins, and add where it ends."""
    total = [FALSE] * width
    below = FALSE
    for shift, bit in enumerate(multiplier[:width]):
        changes = gates.xor(bit, below)
        if changes != FALSE:
            row = masked(gates, changes, [gates.xor(digit, bit) for digit in multiplicand])
            total[shift:] = add(gates, total[shift:], row, width - shift, carry=gates.all([bit, -below]))
        below = bit
    return total


def divide(gates: Gates, dividend: Word, divisor: Word) -> tuple[Word, Word]:
    """The quotient and the remainder as C has them, by restoring division. Both are 0 for a divisor of 0."""
    numerator, denominator = (_magnitude(gates, word) for word in (dividend, divisor))
    width = len(denominator) + 1
    remainder, quotient = [FALSE], [FALSE]
    for bit in reversed(numerator[:-1]):
        remainder = [bit, *remainder]
        difference = subtract(gates, remainder, denominator, width)
        quotient.insert(0, -difference[-1])
        kept = min(len(remainder), len(denominator)) - 1
        remainder = [*choose(gates, difference[-1], remainder[:kept], difference[:kept]), FALSE]
    defined = gates.any(divisor)
    signs = gates.xor(dividend[-1], divisor[-1]), dividend[-1]
    quotient, remainder = (
        masked(gates, defined, negated_if(gates, sign, word, len(word)))
        for sign, word in zip(signs, (quotient, remainder))
    )
    return quotient, remainder


def _magnitude(gates: Gates, word: Word) -> Word:
    return word if word[-1] == FALSE else [*negated_if(gates, word[-1], word, len(word)), FALSE]


def at_most(gates: Gates, left: Word, right: Word) -> int:
    """A comparator."""
    width = max(len(left), len(right))
    *pairs, signs = zip(resized(left, width), resized(right, width))
    result = TRUE
    for a, b in [*pairs, signs[::-1]]:
        result = gates.majority(-a, b, result)
    return result


def equal(gates: Gates, left: Word, right: Word) -> int:
    width = max(len(left), len(right))
    return gates.all([-gates.xor(a, b) for a, b in zip(resized(left, width), resized(right, width))])
