import itertools
from random import Random

import pytest
from support.helpers import example, seeds
from support.random_models import random_case

import gsymex
from gsymex.model.domain import Domain
from gsymex.model.evaluator import checked_objectives


@seeds(75)
def test_the_evaluator_agrees_with_python(seed):
    case = random_case(Random(seed), optimise=True)
    model = gsymex.parse(case.text)
    for values in itertools.product(*model.written.domains):
        assert model.is_solution(model.written.solution(values)) == (values in case.solutions), case.text
    if case.solutions:
        assert checked_objectives(model.written, list(case.solutions)) == list(case.solutions.values())


def test_a_wrong_answer_names_the_statement():
    with pytest.raises(gsymex.SolverError, match=r"circle.gs:4:1 does not hold"):
        checked_objectives(example("circle").written, [[3, 4], [3, 3]])


def test_a_value_outside_its_domain_is_no_solution():
    assert not example("circle").is_solution({"x1": -3, "x2": 4})


@pytest.mark.parametrize("solution", [{"x1": 3}, {"x1": 3, "x2": [4]}, {"x1": 3, "x2": 4, "x3": 0}])
def test_a_solution_of_the_wrong_shape_is_refused(solution):
    with pytest.raises(gsymex.InputError):
        example("circle").is_solution(solution)


def test_a_model_is_immutable():
    with pytest.raises(AttributeError):
        example("circle").constraints = ()


@seeds(30)
def test_domains_agree_with_sets(seed):
    rng = Random(seed)
    first, second = (set(rng.sample(range(-8, 9), rng.randint(0, 12))) for _ in range(2))
    domain, other = Domain.of(first), Domain.of(second)
    factor, offset = rng.choice([-3, -1, 1, 2]), rng.randint(-3, 3)
    assert set(domain & other) == first & second
    assert set(domain - other) == first - second
    assert set(domain.complement(-3, 4)) == set(range(-3, 5)) - first
    assert set(domain.preimage(factor, offset)) == {v for v in range(-20, 20) if factor * v + offset in first}
    assert [domain.position(value) for value in sorted(first)] == list(range(domain.size))
    assert {value for value in range(-10, 10) if value in domain} == first
