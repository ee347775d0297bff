from math import factorial
from random import Random

import pytest
from support.helpers import classes, example, seeds
from support.value_models import value_case

import gsymex
from gsymex.detection.detect import detect
from gsymex.detection.options import Detection


@seeds(15)
def test_planted_value_symmetries_are_found(seed):
    case = value_case(Random(seed), optimise=seed % 3 == 0)
    model = gsymex.parse(case.text)
    for members in classes(model, gsymex.detect(model), case.solutions):
        assert len({case.solutions[values] for values in members}) == 1, case.text
        assert all(planted(values) in members for planted in case.planted for values in members), case.text


@pytest.mark.parametrize(
    ("name", "order"),
    [
        ("all_interval", 4),
        ("queens", 8),
        ("magic", 64),
        ("lee_code", factorial(10) * factorial(5) * 8**5),
        ("cover_array", factorial(13) * factorial(4) * 2**4),
    ],
)
def test_orders_of_the_examples(name, order):
    assert gsymex.detect(example(name)).order == order


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("int x[1..3] in 1..200; x[1] != x[2]; x[2] != x[3];", 2 * factorial(200)),
        ("int x[1..3] in 1..5; forall (v in 1..5) count(x, v) <= 2;", 6 * 120),
        ("int x[1..4] in 1..4; forall (i in 1..4) x[x[i]] == i;", 24),
        ("int x[1..3] in 1..6; nvalue(x) == 2; sum (i in 1..3) (x[i] <= 4) == 1;", 6 * 24 * 2),
        ("param w[1..4] = [5, 7, 5, 7]; int x in 1..4; int8 y; w[x] + 3 * y <= 20;", 4),
        ("int q[1..5] in 1..5; forall (i, j in 1..5 where i < j) q[i] != q[j] && abs(q[i] - q[j]) != j - i;", 8),
        ("int x[1..3] in 1..1000000000; alldifferent(x);", 6 * 2),
        ("int x[1..3] in 0..999; x[1] + x[3] == 2 * x[2];", 2 * 2),
    ],
)
def test_orders(text, order):
    assert detect(gsymex.parse(text), Detection()).order == order
