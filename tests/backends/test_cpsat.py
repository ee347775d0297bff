from random import Random

import pytest
from support.helpers import example, listed, seeds
from support.random_models import random_case
from support.value_models import value_case

import gsymex
from gsymex.backends.cpsat import variables
from gsymex.breaking.options import METHOD_NAMES


@seeds(15)
def test_against_brute_force(seed, monkeypatch):
    monkeypatch.setattr(variables, "_MOST_VALUES", [128, 2][seed // 2 % 2])
    case = random_case(Random(seed), optimise=seed % 2 == 0)
    model = gsymex.parse(case.text)
    assert listed(model, solver="cpsat") == sorted(case.solutions), case.text
    result = gsymex.solve(model, solver="cpsat", breaking="none")
    assert (result.status, result.objective) == (case.status, case.optimum), case.text


@pytest.mark.parametrize("method", METHOD_NAMES)
@seeds(2)
def test_every_static_method_leaves_what_it_leaves_to_cadical(method, seed):
    case = value_case(Random(f"{method} {seed}"), optimise=True)
    model = gsymex.parse(case.text)
    assert listed(model, method, solver="cpsat") == listed(model, method, solver="cadical"), case.text
    result = gsymex.solve(model, solver="cpsat", breaking=method, lex="min")
    assert (result.status, result.objective) == (case.status, case.optimum), case.text


def test_a_listing_does_not_walk_the_hidden_variables():
    hidden = "".join(f"var 0..9: h{k};" for k in range(30))
    model = gsymex.parse(f"var 1..3: x :: output_var; {hidden} solve satisfy;", format="fzn")
    assert [values[0] for values in listed(model, solver="cpsat")] == [1, 2, 3]


def test_its_own_workers_and_a_limit():
    result = gsymex.solve(example("concert", "concert-30-1.json"), solver="cpsat", jobs=2)
    assert (result.status, result.objective) == ("OPTIMAL", 3282)
    hard = example("hamming", n=12, b=20, d=12)
    assert gsymex.solve(hard, solver="cpsat", breaking="none", time_limit=0.5).status == "UNKNOWN"


@pytest.mark.parametrize("text", ["int64 x, y; x + y == 5 && x > y + 3;", "int40 x, y; x * y == 5 && x > y;"])
def test_a_model_beyond_64_bits_is_refused_but_not_under_auto(text):
    with pytest.raises(gsymex.InputError, match="64 bits"):
        gsymex.solve(gsymex.parse(text), solver="cpsat")
    assert gsymex.solve(gsymex.parse(text)).solution["x"] == 5
