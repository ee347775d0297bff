import ast
from itertools import combinations, permutations
from math import factorial
from random import Random

import pytest
from support.helpers import ROOT, seeds
from support.random_formulas import dimacs, random_formula
from support.random_globals import CONTEXTS, global_case
from support.random_models import random_case, symmetric_case
from support.symmetries import keeps_solutions
from support.value_models import value_case

import gsymex
from gsymex.budgets import Deadline, OutOfTime
from gsymex.detection import tuning
from gsymex.detection.detect import detect, points_of
from gsymex.detection.options import Detection
from gsymex.detection.verification.verify_generators import ModelVerifier
from gsymex.model.constraints import GLOBALS
from gsymex.permgroups.permutation import compose, exchange, sparse


def random_permutation(rng, points):
    """A few variables trade places, with their values in order, reversed or shuffled; or any two points do."""
    if rng.random() < 0.2:
        return exchange(*([point] for point in rng.sample(range(len(points)), 2)))
    spans = list(points.of.values())
    size = len(rng.choice(spans))
    alike = [span for span in spans if len(span) == size]
    sources = rng.sample(alike, rng.randint(1, len(alike)))
    order = rng.choice([range(size), range(size)[::-1], rng.sample(range(size), size)])
    pairs = zip(sources, rng.sample(sources, len(sources)))
    return compose({source[at]: target[to] for source, target in pairs for at, to in enumerate(order)}, {})


def any_global_case(rng, optimise):
    return global_case(rng, rng.choice(list(GLOBALS.values())), rng.choice(list(CONTEXTS)))


@seeds(40)
def test_it_accepts_the_whole_group_and_nothing_that_changes_the_solutions(seed):
    rng = Random(seed)
    case = (random_case, symmetric_case, value_case, any_global_case)[seed % 4](rng, optimise=seed % 3 == 0)
    group = detect(gsymex.parse(case.text), Detection())
    assert group.complete, case.text
    points, members = group.points, [{}]
    for _ in range(5 if group.generators else 0):
        members.append(compose(members[-1], rng.choice(group.generators)))
    guesses = [compose(random_permutation(rng, points), rng.choice(members)) for _ in range(30 if points.of else 0)]
    verifier = ModelVerifier(points, [*members, *guesses], Deadline())
    assert all(map(verifier.is_symmetry, members)), case.text
    for guess in filter(verifier.is_symmetry, guesses):
        assert keeps_solutions(points, guess, case.solutions), case.text


@pytest.mark.parametrize(
    ("text", "accepted"),
    [
        ("int x, y in 1..3; x != y;", 12),
        ("int x, y in 1..3; x != y; minimize x;", 1),
        ("int x in 1..4; int y in 1..2; x != y;", 4),
        ("int x, y, z in 1..2; x != y; y != z;", 4),
        ("int x in {0, 1, 500}; int y in {0, 499, 500}; int z in 0..500; x - y + 2 * z <= 700;", 2),
    ],
)
def test_every_permutation_of_six_points(text, accepted):
    points = points_of(gsymex.parse(text))
    candidates = list(map(sparse, permutations(range(6))))
    assert len(points) == 6
    assert sum(map(ModelVerifier(points, candidates, Deadline()).is_symmetry, candidates)) == accepted


@seeds(20)
def test_a_formula_against_mapping_its_clauses(seed):
    rng = Random(seed)
    while not (model := gsymex.parse(dimacs(*random_formula(rng)), format="cnf")).clauses:
        pass
    group = detect(model, Detection())
    points = group.points
    clauses = {frozenset(points.firsts[abs(n) - 1] + (n > 0) for n in clause) for clause in model.clauses.lists()}
    shuffles = [random_permutation(rng, points) for _ in range(30)]
    candidates = [*group.generators, *(p for p in shuffles if all(p.get(k ^ 1) == p[k] ^ 1 for k in p))]
    verifier = ModelVerifier(points, candidates, Deadline())
    for candidate in candidates:
        images = {frozenset(candidate.get(point, point) for point in clause) for clause in clauses}
        assert verifier.is_symmetry(candidate) == (images == clauses)


def test_what_is_no_permutation_of_the_points_is_refused():
    points = points_of(gsymex.parse("bool a, b;"))
    candidates = [{0: 1}, {0: 1, 1: 1}, {0: 2, 1: 3}, {0: 9, 9: 0}, {-1: 0, 0: -1}, {0: 2, 2: 0}]
    verifier = ModelVerifier(points, candidates, Deadline())
    assert not any(map(verifier.is_symmetry, candidates))
    assert verifier.is_symmetry({0: 1, 1: 0})
    assert not ModelVerifier(points, [{0: 1, 1: 0}], Deadline()).is_symmetry({2: 3, 3: 2})


def differences(names):
    return "".join(f"{a} != {b};" for a, b in combinations(names, 2))


ROWS = "forall (i in 1..4) alldifferent([x[i, 1], x[i, 2], x[i, 3], x[i, 4]]);"
COLUMNS = "forall (i in 1..4) alldifferent([x[1, i], x[2, i], x[3, i], x[4, i]]);"


@pytest.mark.parametrize(
    ("text", "order"),
    [
        (f"int x[1..4, 1..4] in 1..4; {ROWS} {COLUMNS}", 6 * 24**3),
        (f"int x[1..4, 1..4] in 1..4; {ROWS} forall (i, j, k in 1..4 where j < k) x[j, i] != x[k, i];", 2 * 24**3),
        (f"int a, b, c, d in 1..4; {differences('abcd')}", 2 * 24**2),
        (f"int a, b, c, d in 1..4; alldifferent([a, b, c]); {differences('ad') + differences('bcd')}", 2 * 24**2),
        (f"int a, b, c, d, e, f in 1..3; alldifferent([a, b, c]); {differences('def')}", 2 * 72**2),
        (f"int a, b, c, d, e, f in 1..70; alldifferent([a, b, c]); {differences('def')}", 2 * (6 * factorial(70)) ** 2),
        (f"int a, b, c, d, e, f in 1..999; alldifferent([a, b, c]); {differences('def')}", 2 * 12**2),
        (f"int a, b, c, d, e in 1..999; alldifferent([a, b, c]); {differences('cde')}", 8 * 2),
        (f"int a, b, c, d, e in 1..3; alldifferent([a, b, c]); {differences('cde')}", 8 * 6),
        ("int a, b, c in 1..4; alldifferent([a, b, c]); bool p[1..3]; sum(p) <= 1;", 6 * 24 * 6),
        ("int a in 0..600; int b in 100..700; int c in -5..595; a + b + c == 995;", 12),
        ("int a, b, c in 0..600; (a - 300) * (b - 300) * (c - 300) >= 5;", 24),
        ("bool x[1..10]; sum(x) % 2 == 1;", factorial(10)),
    ],
    ids=range(13),
)
def test_symmetries_that_regroup_or_rewrite_constraints_pass(text, order):
    group = detect(gsymex.parse(text), Detection())
    assert (group.order, group.complete) == (order, True)


def test_the_deadline_is_heeded_inside_one_constraint():
    points = points_of(gsymex.parse("int f[1..70], g[1..70] in 1..70; inverse(f, g);"))
    with pytest.raises(OutOfTime):
        ModelVerifier(points, [{0: 1, 1: 0}], Deadline(0))


def test_it_shares_no_code_with_detection():
    """Only the table of tuning, which holds nothing but numbers."""
    detection = ROOT / "gsymex" / "detection"
    pending, seen = list((detection / "verification").glob("*.py")), set()
    while pending:
        for node in ast.walk(ast.parse(pending.pop().read_text())):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import | ast.ImportFrom) else []
            if isinstance(node, ast.ImportFrom):
                names = [node.module, *(f"{node.module}.{name}" for name in names)]
            paths = {ROOT / f"{name.replace('.', '/')}.py" for name in names} - seen
            seen |= paths
            pending += filter(lambda path: path.exists(), paths)
    assert ROOT / "gsymex" / "model" / "model.py" in seen
    shared = [path for path in seen if detection in path.parents and detection / "verification" not in path.parents]
    assert [path.name for path in shared if path.exists()] == ["tuning.py"]
    assert {type(value) for name, value in vars(tuning).items() if not name.startswith("__")} == {int, float}
