"""The minimality check, against brute force under random groups."""

from itertools import product
from random import Random

import pytest
from support.helpers import example, listed, seeds
from support.random_groups import group_case
from support.random_models import as_tuple

import gsymex
from gsymex.backends.lcg import builder
from gsymex.backends.lcg.methods import minimal
from gsymex.counting import by_tree
from gsymex.counting.by_tree import ByTree
from gsymex.counting.remaining_work import divided
from gsymex.detection import canonical_form as canonical
from gsymex.detection import tuning
from gsymex.permgroups.comparison_order import Scan
from gsymex.symmetry import minimal_images as scans


@pytest.fixture(autouse=True)
def checked_explanations(monkeypatch):
    monkeypatch.setenv("GSYMEX_CHECK_EXPLANATIONS", "1")


def leave_all_to_the_check(rng, monkeypatch):
    monkeypatch.setattr(minimal, "_MOST_ELEMENTS", 1)
    monkeypatch.setattr(minimal, "_BUDGET", rng.choice([0, 100, 10**6, 10**6]))
    monkeypatch.setattr(scans, "_LEAST_ORDER_TO_GUESS", rng.choice([2, 500]))
    if rng.random() < 0.5:
        monkeypatch.setattr(minimal, "_cheap_symmetries", lambda _: [])
        monkeypatch.setattr(minimal, "_is_sorting", lambda _: False)


def in_pieces(group, rng, monkeypatch):
    """Each class, from two walkers that stop after every few steps and take any piece of the tree."""
    monkeypatch.setattr(by_tree, "_WORK_AT_A_TIME", rng.choice([1, 30, 300]))
    walkers = [ByTree.start(group._detected, listing=True).job.start() for _ in range(2)]
    paths, found = [()], []
    while paths:
        walked = rng.choice(walkers)(by_tree.Walk(paths.pop(rng.randrange(len(paths))), 0))
        paths += [] if walked.rest is None else divided(walked.rest, rng.choice([1, 1, 2, 9]))
        assert (walked.classes, walked.solutions) == (len(walked.listed), sum(size for _, size in walked.listed))
        found += [(tuple(values), size) for values, size in walked.listed]
    return found


def assert_one_of_each(found, classes):
    number = {member: place for place, members in enumerate(classes) for member in members}
    assert sorted((number[values], size) for values, size in found) == list(enumerate(map(len, classes)))


@seeds(6)
def test_classes_totals_and_canonical_forms_under_random_groups(seed, monkeypatch):
    rng = Random(seed)
    case = group_case(rng)
    leave_all_to_the_check(rng, monkeypatch)
    model = gsymex.parse(case.text)
    group = gsymex.detect(model, group=case.generators)
    assert_one_of_each(in_pieces(group, rng, monkeypatch), case.classes)
    left = listed(model, "minimal", group=group, var_order=rng.choice([None, "activity"]), learning=rng.random() < 0.8)
    assert [len(members.intersection(left)) for members in case.classes] == [1] * len(left)
    monkeypatch.setattr(tuning, "MOST_ELEMENTS_FOR_IMAGES", 1)
    monkeypatch.setattr(canonical, "_structure_graph", lambda *_: None)
    for members in rng.choices(case.classes, k=3):
        one, other = ({"x": list(values)} for values in rng.choices(sorted(members), k=2))
        assert group.canonical(one) == group.canonical(other) and as_tuple(group.canonical(one)) in members
        stabiliser = group.stabiliser(one)
        assert all(generator.apply(one) == one for generator in stabiliser.generators)
        assert stabiliser.order * len(members) == group.order
        assert group.subgroup(stabiliser.generators).order == stabiliser.order


@seeds(6)
def test_wide_variables_that_are_moved_and_reflected(seed, monkeypatch):
    rng = Random(seed)
    leave_all_to_the_check(rng, monkeypatch)
    monkeypatch.setattr(builder, "_NARROW_SPAN", rng.choice([1, 1024]))
    far, total = rng.choice([4, 10**30]), rng.randint(2, 4)
    model = gsymex.parse(f"int x[1..4] in -{far}..{far}; sum (i in 1..4) abs(x[i]) <= {total};")
    classes = {}
    for values in product(range(-total, total + 1), repeat=4):
        if sum(map(abs, values)) <= total:
            classes.setdefault(tuple(sorted(map(abs, values))), set()).add(values)
    assert_one_of_each(in_pieces(gsymex.detect(model), rng, monkeypatch), list(classes.values()))


@seeds(4)
def test_hidden_variables_are_no_part_of_a_path(seed, monkeypatch):
    """Graphs on five vertices that have a proper colouring with two colours, which is hidden."""
    rng = Random(seed)
    leave_all_to_the_check(rng, monkeypatch)
    edges = [(a, b) for a in range(11, 16) for b in range(11, a)]
    clauses = [f"-{k} {sign * a} {sign * b} 0" for k, (a, b) in enumerate(edges, 1) for sign in (1, -1)]
    model = gsymex.parse("\n".join(["p cnf 15 20", "c p show 1 2 3 4 5 6 7 8 9 10 0", *clauses]), format="cnf")
    found = in_pieces(gsymex.detect(model), rng, monkeypatch)
    assert (len(found), sum(size for _, size in found)) == (13, 376)


def test_latin_squares_whose_symmetries_make_variables_of_values():
    lines = "alldifferent([q[i, j] | j in 1..5]); alldifferent([q[j, i] | j in 1..5]);"
    model = gsymex.parse(f"int q[1..5, 1..5] in 1..5; forall (i in 1..5) {{ {lines} }}")
    assert len(listed(model, "minimal")) == 2


def test_a_wrong_explanation_is_caught(monkeypatch):
    element = Scan.element
    monkeypatch.setattr(Scan, "element", lambda scan, parts: element(scan, (0, sorted(parts[1]), parts[2])))
    with pytest.raises(gsymex.SolverError, match="an explanation of the minimality check is wrong"):
        gsymex.count(example("triangle_free"))


def test_a_splitting_that_loses_a_part_of_the_group_is_caught(monkeypatch):
    split = scans.split
    monkeypatch.setattr(scans, "split", lambda *arguments: split(*arguments)._replace(on_offsets=[]))
    with pytest.raises(gsymex.SolverError, match="miss a part of the group"):
        gsymex.count(example("queens"))


@pytest.mark.parametrize(
    ("text", "axes", "cosets", "has_signs", "expected"),
    [
        (
            "bool h[1..8, 1..8]; forall (a, b in 1..8 where a < b) { sum (c in 1..8) (h[a, c] != h[b, c]) == 4; "
            "sum (c in 1..8) (h[c, a] != h[c, b]) == 4; }",
            [8],
            1,
            True,
            (1, 4954521600),
        ),
        (
            "int q[1..6, 1..6] in 1..6; "
            "forall (i in 1..6) { alldifferent([q[i, j] | j in 1..6]); alldifferent([q[j, i] | j in 1..6]); }",
            [6, 6, 6],
            5,
            False,
            (12, 812851200),
        ),
        (
            "set V = 1..9; bool t[V, V, V]; forall (a, b in V) !t[a, a, b]; "
            "forall (a, b, c in V) t[a, b, c] == t[b, a, c] && t[a, b, c] == t[a, c, b]; "
            "forall (a, b in V where a < b) sum (c in V) t[a, b, c] == 1;",
            [9],
            0,
            False,
            (1, 840),
        ),
    ],
    ids=["Hadamard matrices", "Latin squares", "triple systems"],
)
def test_axes_are_recognised_from_the_action(text, axes, cosets, has_signs, expected, monkeypatch):
    monkeypatch.delenv("GSYMEX_CHECK_EXPLANATIONS")
    job = ByTree.start(gsymex.detect(gsymex.parse(text))._detected, listing=False).job
    (splitting,) = [scanned.scan.splitting for scanned in job.scans]
    assert (splitting.tuples.sizes, len(splitting.cosets), bool(splitting.signs)) == (axes, cosets, has_signs)
    assert job.start()(by_tree.Walk((), 1000))[:2] == expected


def test_a_survey_comes_near_the_size_of_the_tree(monkeypatch):
    monkeypatch.delenv("GSYMEX_CHECK_EXPLANATIONS")
    monkeypatch.setattr(by_tree, "_WORK_OF_A_PROBE", 500)
    job = ByTree.start(gsymex.detect(example("triangle_free", n=10))._detected, listing=False).job
    nodes = job.start()(by_tree.Walk((), 1000)).nodes
    assert nodes / 3 < job.start()(by_tree.Survey([()], 32, 0)) < 3 * nodes
