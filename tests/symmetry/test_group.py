from random import Random

import pytest
from support.helpers import example, listed
from support.random_models import as_tuple

import gsymex


def test_the_images_of_a_unique_design_are_all_solutions():
    model = example("bibd", v=4, k=2)
    images = gsymex.detect(model).images(gsymex.solve(model).solution)
    assert sorted(map(as_tuple, images)) == listed(model)


def test_orbits():
    model = gsymex.parse("int8 a, b, c, d, e, f; a + b + 2 * c + 3 * d <= 9; e == c; f == 1;")
    assert gsymex.detect(model).orbits() == [["a", "b"], ["c", "e"], ["d"], ["f"]]


def test_membership():
    group = gsymex.detect(
        gsymex.parse("bool x[1..3], y; x[1] + x[2] + x[3]' + 3 * y <= 3 + (x[1] + x[2] + x[3]' == 1);")
    )
    assert {"x[1]": "x[2]", "x[2]": "x[1]"} in group
    assert {"x[1]": "x[3]'", "x[3]": "x[1]'"} in group
    assert {"x[1]": "x[3]", "x[3]": "x[1]"} not in group
    assert {"y": "y'"} not in group
    with pytest.raises(gsymex.InputError, match="no permutation"):
        assert {"x[1]": "x[2]"} in group


def test_random_elements_compose_and_keep_solutions():
    model = example("golfers", g=3, s=3, w=3)
    group, solution, rng = gsymex.detect(model), gsymex.solve(model).solution, Random(0)
    first, second = group.random_element(rng), group.random_element(rng)
    assert first != second
    assert first * second in group
    assert (first * second).apply(solution) == second.apply(first.apply(solution))
    assert first.inverse().apply(first.apply(solution)) == solution
    assert model.is_solution(first.apply(solution))
    assert group.random_element(5) == group.random_element(5)


@pytest.mark.parametrize(
    ("text", "cycles"),
    [
        ("int3 x1, x2; x1 * x1 + x2 * x2 == 25;", "(x1 x2)"),
        ("bool a, b; a -> b;", "(a b')"),
        ("int32 x;", "(x x')"),
        ("int x in 1..3; minimize x == 3;", "(x=1 x=2)"),
    ],
)
def test_generators_are_spelt_in_the_users_names(text, cycles):
    assert [str(generator) for generator in gsymex.detect(gsymex.parse(text)).generators] == [cycles]


def test_a_reflection_of_a_wide_variable():
    (reflection,) = gsymex.detect(gsymex.parse("int x in -500000000..500000000; x != 0;")).generators
    assert reflection.apply({"x": 1234}) == {"x": -1234}


def test_symmetries_of_different_models_do_not_mix():
    first, second = (gsymex.detect(example("queens", n=n)) for n in (4, 5))
    with pytest.raises(gsymex.InputError, match="another model"):
        first.generators[0] * second.generators[0]
