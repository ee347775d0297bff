import itertools
from random import Random

import pytest
from support.helpers import listed, require, seeds
from support.random_models import random_case

import gsymex
from gsymex.backends.sat.encoding.integers import INTEGER_ENCODINGS
from gsymex.backends.sat.encoding.sums import SUM_ENCODINGS

INTEGERS = ["auto", *INTEGER_ENCODINGS]
SUMS = ["auto", *SUM_ENCODINGS]


@seeds(20)
def test_every_encoding_has_exactly_the_solutions(seed):
    rng = Random(seed)
    case = random_case(rng)
    model = gsymex.parse(case.text)
    for integers, sums in [("auto", "auto"), *((name, rng.choice(SUMS)) for name in INTEGER_ENCODINGS)]:
        assert listed(model, int_encoding=integers, sum_encoding=sums) == sorted(case.solutions), (case.text, sums)


@seeds(10)
def test_opb_has_exactly_the_solutions(seed):
    require(module="exact")
    rng = Random(seed)
    case = random_case(rng)
    for integers in ("auto", rng.choice(INTEGERS)):
        assert listed(case.text, solver="exact", int_encoding=integers) == sorted(case.solutions), case.text


@seeds(10)
def test_the_optimum_is_that_of_brute_force(seed):
    require(module="exact")
    rng = Random(seed)
    case = random_case(rng, optimise=True)
    for options in ({}, {"int_encoding": rng.choice(INTEGERS), "sum_encoding": rng.choice(SUMS)}, {"solver": "exact"}):
        result = gsymex.solve(gsymex.parse(case.text), **options)
        assert (result.status, result.objective) == (case.status, case.optimum), (case.text, options)


@pytest.mark.parametrize("sums", SUMS)
@seeds(2)
def test_sums_of_many_terms(sums, seed):
    rng = Random(seed)
    weights = [rng.choice([1, -1] if seed % 2 else [1, 2, 3, -2, 7, 2100]) for _ in range(8)]
    allowed = rng.choice([range(-9, 2), range(1, 2), range(2, 4500), range(4), (-1, 2, 3)])
    total = " + ".join(f"{weight} * b[{index}]" for index, weight in enumerate(weights))
    values = f"{allowed.start}..{allowed.stop - 1}" if isinstance(allowed, range) else "{-1, 2, 3}"
    rows = [
        (*bits, int(sum(map(int.__mul__, bits, weights)) in allowed)) for bits in itertools.product((0, 1), repeat=8)
    ]
    assert listed(f"bool b[0..7], r; r <-> {total} in {values};", sum_encoding=sums) == rows
    assert listed(f"bool b[0..7]; {total} in {values};", sum_encoding=sums) == [row[:8] for row in rows if row[8]]


@pytest.mark.parametrize("op", ["*", "/", "%", "-"])
def test_circuits_on_all_signed_inputs(op):
    def reference(a, b):
        return {"*": a * b, "-": a - b}[op] if op in "*-" else int(a / b) if op == "/" else a - b * int(a / b)

    text = f"int a in -9..8; int b in -8..7; int c in -99..99; a {op} b == c;"
    expected = [(a, b, reference(a, b)) for a in range(-9, 9) for b in range(-8, 8) if b or op in "*-"]
    assert listed(text, int_encoding="binary", sum_encoding="adder") == expected


@pytest.mark.parametrize("integers", INTEGERS)
def test_variable_indices_into_variables(integers):
    text = "int x[1..3] in 0..2; int i in 0..4; int y in 0..2; x[i] == y || i == 4; x[x[1]] != 2;"
    expected = [
        (*x, i, y)
        for *x, i, y in itertools.product(range(3), range(3), range(3), range(5), range(3))
        if (i == 4 or (1 <= i <= 3 and x[i - 1] == y)) and x[0] and x[x[0] - 1] != 2
    ]
    assert listed(text, int_encoding=integers) == expected


def test_nothing_wraps_at_64_bits():
    model = gsymex.parse("int64 x, y; x + y == 36893488147419103230; x * 3 > 2 * y;")
    assert gsymex.solve(model).solution == {"x": 2**64 - 1, "y": 2**64 - 1}


def test_factoring():
    assert listed("int16 p, q; p * q == 60491; p > 1; q > 1;") == [(241, 251), (251, 241)]


def test_a_unary_encoding_of_a_wide_variable_is_refused():
    with pytest.raises(gsymex.InputError, match="'x' has too many values for the order encoding"):
        gsymex.solve(gsymex.parse("int32 x, y; x < y;"), int_encoding="order")
