"""Groups by meaning, and all that uses them, against brute force."""

from itertools import product
from random import Random

import pytest
from support.helpers import classes, listed, seeds
from support.random_models import Case, random_case, symmetric_case
from support.symmetries import keeps_solutions
from support.value_models import value_case

import gsymex
from benchmarks.respelling import as_text, shows_planted_group, symmetric_model
from gsymex.backends.options import DYNAMIC_METHODS
from gsymex.breaking.options import METHOD_NAMES
from gsymex.permgroups.chain import StabiliserChain


def respelt_case(rng, is_near_miss=False):
    """A near miss lacks one constraint of an orbit, or has it on another variable."""
    model = symmetric_model(rng, most_variables=6, most_values=3)
    count = len(model.planted.generators[0])
    if is_near_miss:
        spoilt = model.wishes or model.constraints
        lost = spoilt.pop(rng.randrange(len(spoilt)))
        others = [index for index in range(count) if index not in lost.scope]
        if not spoilt or (others and rng.random() < 0.5):
            spoilt.append(lost._replace(scope=(*others[:1], *lost.scope[bool(others) :])))
    solutions = {
        values: sum(wish.holds(values) for wish in model.wishes) if model.wishes else None
        for values in product(range(model.top + 1), repeat=count)
        if all(constraint.holds(values) for constraint in model.constraints)
    }
    return Case(as_text(model, rng), solutions, maximize=True)


def check_group(case):
    group = gsymex.detect(gsymex.parse(case.text))._detected
    assert all(keeps_solutions(group.points, g, case.solutions) for g in group.generators), case.text
    assert group.order == StabiliserChain(group.generators).order, case.text


@seeds(15)
def test_generators_keep_the_solutions_of_respelt_models_and_near_misses(seed):
    check_group(respelt_case(Random(seed), is_near_miss=seed % 3 > 0))


@seeds(15)
def test_generators_keep_the_solutions_of_random_models(seed):
    check_group([random_case, symmetric_case, value_case][seed % 3](Random(seed), optimise=seed % 4 == 0))


def test_most_respelt_models_show_their_planted_group():
    models = [(model := symmetric_model(rng := Random(seed), 8), as_text(model, rng))[:2] for seed in range(10)]
    assert sum(shows_planted_group(*pair) for pair in models) >= 9
    assert sum(shows_planted_group(*pair, engine="bliss") for pair in models) < 7


def case_with_meaning(rng):
    while True:
        case = respelt_case(rng)
        model = gsymex.parse(case.text)
        if (group := gsymex.detect(model))._detected.by_meaning:
            return case, model, group


def check_method(method, model, group, case):
    if model.cost:
        assert gsymex.solve(model, breaking=method).objective == case.optimum, case.text
    kept = set(listed(model, method))
    assert kept <= case.solutions.keys(), case.text
    assert all(members & kept for members in classes(model, group, case.solutions)), (method, case.text)


METHODS = [*METHOD_NAMES[1:], *DYNAMIC_METHODS]


@seeds(len(METHODS))
def test_each_method_keeps_a_solution_of_each_class(seed):
    case, model, group = case_with_meaning(Random(seed))
    check_method(METHODS[seed % len(METHODS)], model, group, case)


@seeds(3)
def test_counting(seed):
    case, model, group = case_with_meaning(Random(-1 - seed))
    found = gsymex.count(model)
    assert (found.classes, found.solutions) == (len(classes(model, group, case.solutions)), len(case.solutions))


COSTAS = """
int row[1..5] in 1..5;
alldifferent(row);
forall (gap in 1..3) alldifferent([row[i + gap] - row[i] | i in 1..5 - gap]);
"""


@pytest.fixture(scope="module")
def costas():
    model = gsymex.parse(COSTAS)
    return model, gsymex.detect(model), dict.fromkeys(listed(model))


@pytest.mark.parametrize("method", METHODS)
def test_a_permutation_and_its_inverse(method, costas):
    model, group, solutions = costas
    assert (group.order, len(solutions), len(classes(model, group, solutions))) == (8, 40, 6)
    check_method(method, model, group, Case(COSTAS, solutions))
