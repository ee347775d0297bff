import json
from random import Random

import pytest
from support.helpers import EXAMPLES, classes, example, listed, seeds
from support.random_formulas import dimacs, models_of, random_formula
from support.random_models import as_tuple, symmetric_case
from support.value_models import value_case

import gsymex
from gsymex.backends.lcg.methods import minimal
from gsymex.cli.main import main
from gsymex.counting import by_levels
from gsymex.detection import tuning
from gsymex.permgroups import comparison_order
from gsymex.symmetry.detected import Detected


def some_model(rng):
    if rng.random() < 0.2:
        formula = random_formula(rng)
        return gsymex.parse(dimacs(*formula), format="cnf"), models_of(*formula)
    case = rng.choice([symmetric_case, value_case])(rng, optimise=rng.random() < 0.2)
    return gsymex.parse(case.text), list(case.solutions)


@pytest.fixture(params=["as it is", "by the check", "by levels"])
def method(request, monkeypatch):
    """Small groups otherwise never reach the graphs, nor the rejection of partial solutions."""
    if request.param != "as it is":
        monkeypatch.setattr(tuning, "MOST_ELEMENTS_FOR_IMAGES", 1)
    if request.param == "by the check":
        monkeypatch.setenv("GSYMEX_CHECK_EXPLANATIONS", "1")
        monkeypatch.setattr(minimal, "_MOST_ELEMENTS", 1)
        monkeypatch.setattr(Detected, "is_of_graph", False)
    if request.param == "by levels":
        monkeypatch.setattr(comparison_order, "_ROOM_FOR_A_CHAIN", -1)
        monkeypatch.setattr(by_levels, "SMALL_GROUP", 1)


@seeds(2)
def test_classes_and_totals_against_brute_force(seed, method):
    model, solutions = some_model(Random(seed))
    every_class = classes(model, gsymex.detect(model), solutions)
    result = gsymex.count(model)
    assert (result.classes, result.solutions, result.complete) == (len(every_class), len(solutions), True)
    sizes = {as_tuple(solution): size for solution, size in gsymex.classes(model)}
    assert [[sizes[member] for member in members & sizes.keys()] for members in every_class] == [
        [len(c)] for c in every_class
    ]


@seeds(4)
def test_canonical_forms_and_stabilisers(seed, method):
    rng = Random(seed)
    model, solutions = some_model(rng)
    group = gsymex.detect(model)
    every_class = classes(model, group, solutions)[:4]
    firsts = [model.written.solution(min(members)) for members in every_class]
    for first, members in zip(firsts, every_class):
        other = model.written.solution(rng.choice(sorted(members)))
        assert group.canonical(first) == group.canonical(other)
        assert as_tuple(group.canonical(first)) in members
        assert [group.equivalent(other, member) for member in firsts] == [member is first for member in firsts]
        stabiliser = group.stabiliser(first)
        assert stabiliser.order * len(members) == group.order
        assert all(generator.apply(first) == first and generator in group for generator in stabiliser.generators)


@pytest.mark.parametrize(
    ("name", "params", "expected"),
    [
        ("queens", {}, (12, 92)),
        ("triangle_free", {}, (107, 133501)),
        ("bibd", {}, (1, 151200)),
        ("pigeons", {}, (0, 0)),
        ("golfers", {"g": 3, "s": 3, "w": 4}, (1, 840 * 24 * 6**4)),
    ],
)
def test_known_counts(name, params, expected):
    result = gsymex.count(example(name, **params))
    assert (result.classes, result.solutions) == expected


def test_latin_squares_and_wide_variables():
    lines = "alldifferent([q[i, j] | j in 1..5]); alldifferent([q[j, i] | j in 1..5]);"
    result = gsymex.count(gsymex.parse(f"int q[1..5, 1..5] in 1..5; forall (i in 1..5) {{ {lines} }}"))
    assert (result.classes, result.solutions) == (2, 161280)
    result = gsymex.count(gsymex.parse("int x[1..7] in -5000..5000; sum (i in 1..7) abs(x[i]) == 3;"))
    assert (result.classes, result.solutions) == (3, 14 + 42 * 4 + 35 * 8)


def test_a_count_after_a_cut_short_detection_says_so():
    result = gsymex.count(example("queens"), detect_limit=0)
    assert (result.classes, result.solutions, result.whole_group) == (92, 92, False)
    assert any("those of a subgroup" in note for note in result.notes)


def test_the_command_lists_each_class(capsys):
    assert main(["count", str(EXAMPLES / "queens.gs"), "--list", "--json"]) == 0
    *lines, summary = map(json.loads, capsys.readouterr().out.splitlines())
    assert sorted(line["size"] for line in lines) == ["4", *["8"] * 11]
    assert (summary["classes"], summary["solutions"], summary["order"]) == (12, "92", "8")


def test_a_stabiliser_has_canonical_forms_of_its_own():
    model = example("pigeons", pigeons=4, holes=5)
    solutions = listed(model)
    inner = gsymex.detect(model).stabiliser(model.written.solution(solutions[7]))
    for members in classes(model, inner, solutions):
        forms = {as_tuple(inner.canonical(model.written.solution(values))) for values in members}
        assert len(forms) == 1 and forms <= members
        assert inner.stabiliser(model.written.solution(min(members))).order * len(members) == inner.order


def test_a_large_stabiliser_walks_no_orbit():
    model = example("pigeons", pigeons=14, holes=15)
    group, solution = gsymex.detect(model), gsymex.solve(model).solution
    inner, other = group.stabiliser(solution), group.random_element(1).apply(solution)
    assert inner.canonical(other) == inner.canonical(inner.random_element(2).apply(other))
    assert not inner.equivalent(solution, other)
    with pytest.raises(gsymex.InputError, match="maps names to values"):
        inner.canonical(None)
