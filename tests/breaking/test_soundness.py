from random import Random

import pytest
from support.helpers import classes, example, listed, seeds
from support.random_models import as_tuple, random_case, symmetric_case
from support.value_models import value_case

import gsymex
from gsymex.breaking.lex_symmetries import SMALL_GROUP
from gsymex.breaking.options import METHOD_NAMES

METHODS = [name for name in METHOD_NAMES if name != "none"]


def some_case(rng, optimise=False):
    return rng.choice([symmetric_case, symmetric_case, value_case, value_case, random_case])(rng, optimise)


@seeds(13)
def test_generators_map_solutions_to_solutions_of_the_same_value(seed):
    case = some_case(Random(seed), optimise=seed % 3 == 0)
    model = gsymex.parse(case.text)
    for generator in gsymex.detect(model).generators:
        images = {as_tuple(generator.apply(model.written.solution(s))): value for s, value in case.solutions.items()}
        assert images == case.solutions, (case.text, str(generator))


@seeds(10)
def test_breaking_leaves_a_solution_in_every_class(seed):
    rng = Random(seed)
    case = some_case(rng)
    model = gsymex.parse(case.text)
    group = gsymex.detect(model)
    every_class = classes(model, group, case.solutions)
    for method in METHODS:
        options = {
            "lex": rng.choice(["min", "max"]),
            "lex_depth": rng.choice([None, None, 1, 2]),
            "int_encoding": rng.choice(["auto", "binary", "direct"]),
        }
        left = set(listed(model, method, **options))
        assert left <= case.solutions.keys()
        assert all(left & members for members in every_class), (case.text, method, options)
        if method == "lex" and group.order <= SMALL_GROUP and options["lex_depth"] is None:
            assert left == set(map(min if options["lex"] == "min" else max, every_class)), case.text


@seeds(4)
def test_breaking_keeps_the_optimum(seed):
    rng = Random(seed)
    case = some_case(rng, optimise=True)
    for method in METHODS:
        result = gsymex.solve(gsymex.parse(case.text), breaking=method, lex=rng.choice(["min", "max"]))
        assert (result.status, result.objective) == (case.status, case.optimum), (case.text, method)


@seeds(5)
def test_a_model_written_with_its_predicates_has_the_same_solutions(seed):
    rng = Random(seed)
    model = gsymex.parse(some_case(rng).text)
    method = rng.choice(METHODS)
    assert listed("".join(gsymex.compile(model, "gs", breaking=method).lines())) == listed(model, method)


@pytest.mark.parametrize(("name", "params", "count"), [("queens", {}, 12), ("all_interval", {"n": 8}, 10)])
def test_lex_on_a_small_group_leaves_one_solution_in_each_class(name, params, count):
    assert len(listed(example(name, **params), "lex")) == count


def test_multi_bit_integers_in_both_directions():
    model = gsymex.parse("int40 x, y, z; x + y + z == 4;")
    assert listed(model, "shatter", lex="min") == [(0, 0, 4), (0, 1, 3), (0, 2, 2), (1, 1, 2)]
    assert listed(model, "lex", lex="max") == [(2, 1, 1), (2, 2, 0), (3, 1, 0), (4, 0, 0)]


def test_the_middle_value_of_a_reflected_variable_does_not_end_the_comparison():
    model = gsymex.parse("int x, y in -300..300; abs(x) + 2 * abs(y) <= 2; x * y >= 0;")
    assert listed(model, "lex", lex="min") == [(-2, 0), (-1, 0), (0, -1), (0, 0)]


@pytest.mark.parametrize(
    ("options", "predicate"),
    [({}, "lex_le([a, c], [b, d]);"), ({"lex_depth": 1}, "lex_le([a], [b]);")],
)
def test_shatter_leaves_out_fixed_points_and_the_last_of_each_cycle(options, predicate):
    model = gsymex.parse("int8 f, a, b, c, d; a + b + 3 * f <= 9; a + 2 * c <= 50; b + 2 * d <= 50;")
    assert list(gsymex.compile(model, "gs", breaking="shatter", lex="min", **options).lines())[2:] == [predicate + "\n"]
