"""Objectives with floats."""

import math
import re
from fractions import Fraction
from itertools import pairwise, permutations, product
from random import Random

import pytest
from ortools.sat.python import cp_model
from support.helpers import seeds

import gsymex


def factor_and_loss(model):
    (warning,) = model.warnings
    loss = re.search(r"by up to (\S+)", warning)
    return int(re.search(r"times (\d+)", warning)[1]), Fraction(loss[1] if loss else 0)


@seeds(3)
def test_cpsat_solves_a_tour_with_lengths_as_floats(seed):
    rng, model = Random(seed), cp_model.CpModel()
    towns = [(rng.random() * 10 ** (3 * seed % 9), rng.random()) for _ in range(6)]
    arcs = [(i, j, model.new_bool_var(f"arc_{i}_{j}")) for i, j in permutations(range(6), 2)]
    model.add_circuit(arcs)
    model.minimize(sum(math.dist(towns[i], towns[j]) * arc for i, j, arc in arcs))
    best = min(sum(math.dist(*leg) for leg in pairwise([towns[0], *t, towns[0]])) for t in permutations(towns[1:]))
    result = gsymex.solve(converted := gsymex.convert(model), solver="cpsat")
    assert result.status == "OPTIMAL"
    assert result.objective / factor_and_loss(converted)[0] == pytest.approx(best, rel=1e-9)


@seeds(8)
def test_the_optimum_is_within_the_stated_loss(seed):
    rng, model = Random(seed), cp_model.CpModel()
    unit = 10.0 ** rng.choice([-12, -3, 0, 6])
    weights = [unit * rng.choice([rng.uniform(-1, 1), 0.1 + 0.2, 0.3, 1e-17]) for _ in range(4)] + [unit / 3] * 2
    x = [model.new_int_var(-1, 1, f"x_{i}") for i in range(6)]
    model.add(sum(x) == 1)
    model.maximize(sum(w * var for w, var in zip(weights, x)) + unit / 7)

    def worth(values):
        return sum(Fraction(repr(w)) * value for w, value in zip(weights, values))

    best = max(worth(values) for values in product((-1, 0, 1), repeat=6) if sum(values) == 1)
    converted = gsymex.convert(model)
    _, loss = factor_and_loss(converted)
    assert best - worth(gsymex.solve(converted, solver="cpsat").solution["x"]) <= loss < 1e-9 * unit


def test_rounding_keeps_unequal_weights_apart():
    model = cp_model.CpModel()
    weights = [math.pi, math.pi, math.nextafter(math.pi, 4), 0.1 + 0.2, 0.3, 1e-30, 0.0, 1000 / 3]
    x = [model.new_bool_var(f"x_{i}") for i in range(len(weights))]
    model.add(sum(x) == 3)
    model.minimize(sum(w * var for w, var in zip(weights, x)))
    assert "rounded" in gsymex.convert(model).warnings[0]
    assert gsymex.detect(gsymex.convert(model)).order == gsymex.break_symmetry(model).order == 2


@pytest.mark.parametrize(("most", "weight", "factor"), [(10, 0.125, 8), (2**58, 0.123456789, 10**9)])
def test_short_decimals_and_what_cannot_be_rounded_stay_exact(most, weight, factor):
    model = cp_model.CpModel()
    model.maximize(weight * model.new_int_var(0, most, "x"))
    converted = gsymex.convert(model)
    assert factor_and_loss(converted) == (factor, 0)
    assert gsymex.solve(converted).objective == Fraction(repr(weight)) * most * factor
