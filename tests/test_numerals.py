from random import Random

import pytest

from gsymex.numerals import decimal, integer


@pytest.mark.parametrize("length", [1, 599, 601, 5000, 6100, 40_000])
def test_digits_come_back(length):
    random_digits = "7" + "".join(Random(length).choices("0123456789", k=length - 1))
    for text in (random_digits, "-" + random_digits, "9" * length, "1" + "0" * length):
        assert decimal(integer(text)) == text
    assert decimal(10**length + 1) == "1" + "1".zfill(length)
