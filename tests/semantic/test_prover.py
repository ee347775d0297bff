import math
from random import Random

import pytest
from support.helpers import seeds
from support.random_models import random_case, symmetric_case
from support.symmetries import keeps_solutions
from support.value_models import value_case

import gsymex
from gsymex.detection.detect import detect, points_of
from gsymex.detection.options import Detection
from gsymex.permgroups.permutation import compose, exchange
from gsymex.semantic.prover import Outcome, Prover


def swapping(points, first, second):
    variables = points.model.variables
    return exchange(points.of[variables[first]], points.of[variables[second]])


def judged(text, first, second, work=math.inf):
    points = points_of(gsymex.parse(text))
    return Prover(points).judge(swapping(points, first, second), work)


def test_an_implied_constraint_hides_nothing():
    text = "int a, b, c, d in 0..20;\na + b + c + d == 30;\na + b + c >= 10;"
    assert judged(text, 0, 3).outcome is Outcome.PROVED
    assert judged(text, 0, 3, work=10).outcome is Outcome.UNKNOWN


def test_a_refutation_names_the_line():
    found = judged("int a, b, c, d in 0..20;\na + b + c + d == 30;\na + b + c >= 11;", 0, 3)
    assert (found.outcome, found.place.line) == (Outcome.REFUTED, 3)
    found = judged("int a, b in 0..20;\na + b >= 7;\n\nminimize a;", 0, 1)
    assert (found.outcome, found.place.line) == (Outcome.REFUTED, 4)


@pytest.mark.parametrize(
    ("clauses", "outcome"), [("1 2 0 -2 3 0 -3 2 0 1 3 4 0", "proved"), ("1 2 0 3 4 0", "refuted")]
)
def test_clauses(clauses, outcome, tmp_path):
    (tmp_path / "f.cnf").write_text(f"p cnf 4 {clauses.split().count('0')}\n{clauses}\n")
    points = points_of(gsymex.load(tmp_path / "f.cnf"))
    assert Prover(points).judge(swapping(points, 1, 2), math.inf).outcome.value == outcome


def random_permutation(rng, points):
    """It exchanges or reflects variables, or exchanges two points, which may tear variables apart."""
    first, second = (points.of[rng.choice(points.model.variables)] for _ in range(2))
    kind = rng.randrange(4)
    if kind == 0 and len(first) == len(second) and first != second:
        return exchange(first, second)
    if kind == 1:
        return {point: image for point, image in zip(first, first[::-1]) if point != image}
    one, other = rng.choice(first), rng.choice(first if kind == 2 else second)
    return exchange([one], [other]) if one != other else {}


@seeds(24)
def test_judgements_agree_with_brute_force(seed):
    rng = Random(seed)
    case = [random_case, symmetric_case, value_case][seed % 3](rng, optimise=seed % 4 == 0)
    model = gsymex.parse(case.text)
    if not model.variables or model.is_contradictory:
        return
    group = detect(model, Detection())
    points, prover = group.points, Prover(group.points)
    for permutation in [*group.generators, *(random_permutation(rng, points) for _ in range(12))]:
        if group.generators and rng.random() < 0.3:
            permutation = compose(permutation, rng.choice(group.generators))
        found = prover.judge(permutation, math.inf)
        if "another can have" not in found.reason:
            truth = keeps_solutions(points, permutation, case.solutions)
            assert found.outcome is (Outcome.PROVED if truth else Outcome.REFUTED), (case.text, permutation)
