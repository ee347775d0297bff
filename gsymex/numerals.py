"""Decimal text for integers of any size. Python's own conversions refuse more than 4,300 digits."""

from __future__ import annotations

_SAFE_DIGITS = 600
_BITS_TO_DIVIDE = 20_000


def decimal(number: int) -> str:
    if number < 0:
        return "-" + decimal(-number)
    if number.bit_length() < 3 * _SAFE_DIGITS:
        return str(number)
    if number.bit_length() > _BITS_TO_DIVIDE:
        return _by_multiplying(number)
    digits = number.bit_length() * 3 // 20
    high, low = divmod(number, 10**digits)
    return decimal(high) + decimal(low).zfill(digits)


def _by_multiplying(number: int) -> str:
    """Dividing integers takes quadratic time, and multiplying decimals does not."""
    from decimal import MAX_EMAX, MAX_PREC, Context, Decimal

    exact = Context(prec=MAX_PREC, Emax=MAX_EMAX)

    def converted(part: int) -> Decimal:
        if (half := part.bit_length() // 2) < _SAFE_DIGITS:
            return Decimal(part)
        return exact.fma(converted(part >> half), exact.power(2, half), converted(part & (1 << half) - 1))

    return str(converted(number))


def integer(text: str) -> int:
    if len(text) <= _SAFE_DIGITS:
        return int(text)
    if text[0] in "+-":
        return integer(text[1:]) * (-1 if text[0] == "-" else 1)
    digits = len(text) // 2
    shift: int = 10**digits
    return integer(text[:-digits]) * shift + integer(text[-digits:])


def counted(number: int, noun: str) -> str:
    return f"{decimal(number)} {noun}{'' if number == 1 else 's'}"


def brief(number: int) -> str:
    """Exact up to twelve digits, and rounded down beyond."""
    digits = decimal(number)
    return digits if len(digits) <= 12 else f"about {digits[0]}.{digits[1:3]}e{len(digits) - 1}"
