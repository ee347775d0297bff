import pickle
import subprocess
import sys
from random import Random

import pytest
from support.helpers import example, require, seeds
from support.value_models import value_case

import gsymex

GRAPHS = "set V = 1..{n}; bool e[subsets(V, 2)];"


def test_a_path_is_a_model(tmp_path):
    path = tmp_path / "graphs.gs"
    path.write_text(GRAPHS.format(n=4) + "sum(e) == 3;")
    group = gsymex.detect(path, group="V")
    assert gsymex.count(str(path), group=group).classes == len(list(gsymex.classes(path, group=group))) == 3
    assert gsymex.load(path).is_solution(gsymex.solve(path, group=group).solution)
    assert "p cnf" in "".join(gsymex.compile(path, group=group).lines())
    assert all(generator in gsymex.detect(path) for generator in group.generators)
    assert [obstacle.text for obstacle in gsymex.why(path)] == ["sum(e) == 3;"]
    assert len(gsymex.parse_graph(path, group)) > 12


@pytest.mark.parametrize(
    ("model", "hint"), [("bool a;", "gsymex.parse"), (3, "not int"), ("nowhere.gs", "cannot read")]
)
def test_what_is_neither_a_model_nor_a_path(model, hint):
    with pytest.raises(gsymex.InputError, match=hint):
        gsymex.solve(model)


def test_a_group_of_another_model_is_verified_and_is_not_taken_for_the_whole():
    text = GRAPHS.format(n=4)
    paths = gsymex.detect(gsymex.parse(text + "forall (i in V) sum([e[i, j] | j in V where j != i]) <= 2;"))
    count = gsymex.count(gsymex.parse(text), group=paths)
    assert (count.order, count.classes) == (24, 11)
    with pytest.raises(gsymex.InputError, match="is no symmetry"):
        gsymex.count(gsymex.parse(text + "e[1, 2] || e[3, 4];"), group=paths)
    with pytest.raises(gsymex.InputError, match="another model"):
        gsymex.count(gsymex.parse("bool a;"), group=paths)
    digraphs = "set V = 1..3; bool e[V, V];"
    loopless = gsymex.detect(gsymex.parse(digraphs + "forall (i in V) !e[i, i];"), group="V")
    with pytest.raises(gsymex.InputError, match=r"another model, which fixes e\[1,1\]"):
        gsymex.count(gsymex.parse(digraphs), group=loopless)


@pytest.mark.parametrize("constraint", ["sum(e) == 0;", "false;"])
def test_a_group_that_its_model_leaves_nothing_to_move_is_not_carried_over(constraint):
    text = GRAPHS.format(n=4)
    renamings = gsymex.detect(gsymex.parse(text + constraint), group="V")
    for choice in (renamings, [renamings]):
        with pytest.raises(gsymex.InputError, match=r"another model, which (fixes|has no solution)"):
            gsymex.count(gsymex.parse(text), group=choice)
        assert gsymex.count(gsymex.parse(text + constraint), group=choice).order == 1


def test_subgroups():
    whole = gsymex.detect(gsymex.parse(GRAPHS.format(n=4)))
    renamings = whole.subgroup("V")
    assert (whole.order, renamings.order, whole.subgroup([]).order) == (2**6 * 720, 24, 1)
    assert renamings.subgroup(renamings.generators[:2]).order == 6
    assert "(e[1,2] e[1,2]')" in whole
    assert whole.subgroup([renamings, "(e[2,1] e[1,2]')"]).order == 2**6 * 24
    assert "(e[1,2] e[1,2]')" not in renamings
    with pytest.raises(gsymex.InputError, match="is not in this group"):
        renamings.subgroup({"e[1,2]": "e[1,3]", "e[1,3]": "e[1,2]"})


def test_a_stabiliser_can_be_counted_under():
    model = gsymex.parse("bool x[1..8];")
    stabiliser = gsymex.detect(model).stabiliser({"x": [0] * 8})
    assert gsymex.count(model, group=stabiliser).classes == 9


@pytest.mark.parametrize(
    ("text", "format", "group"),
    [
        ("set S = 1..20; int x[1..2] in S;", "gs", "S"),
        ("int x[1..3] in 1..3; alldifferent(x);", "gs", None),
        ("p cnf 4 2\n1 2 3 0\n4 0\n", "cnf", None),
        ("+1 x1 +1 x2 +2 x3 >= 2 ;\n", "opb", None),
    ],
)
def test_a_group_pickles(text, format, group):
    model = gsymex.parse(text, format=format)
    group, solution = gsymex.detect(model, group=group), gsymex.solve(model).solution
    canonical, words = group.canonical(solution), list(map(str, group.structure))
    copy, generators = pickle.loads(pickle.dumps(group)), pickle.loads(pickle.dumps(group.generators))
    assert (copy.order, copy.generators, generators) == (group.order, group.generators, group.generators)
    assert (copy.canonical(solution), list(map(str, copy.structure))) == (canonical, words)
    assert gsymex.count(model, group=copy) == gsymex.count(model, group=group)
    assert gsymex.count(pickle.loads(pickle.dumps(model))) == gsymex.count(model)


def test_a_group_serves_another_process(tmp_path):
    path = tmp_path / "graphs.gs"
    path.write_text(GRAPHS.format(n=5))
    program = (
        "import gsymex, pickle, sys; print(gsymex.count(sys.argv[1], group=pickle.load(sys.stdin.buffer)).classes)"
    )
    sent = pickle.dumps(gsymex.detect(path, group="V"))
    assert subprocess.run([sys.executable, "-c", program, path], input=sent, capture_output=True).stdout == b"34\n"


def test_what_a_time_limit_cuts_short_says_so():
    model = gsymex.parse(GRAPHS.format(n=12))
    assert not gsymex.detect(model, time_limit=0).complete
    for group in (None, gsymex.detect(model, group="V")):
        with pytest.raises(TimeoutError):
            list(gsymex.classes(model, group=group, time_limit=0))
    assert len(list(gsymex.classes(gsymex.parse("bool a, b; a || b;"), time_limit=1000))) == 2


@seeds(4)
def test_sympy_agrees(seed):
    require(module="sympy")
    whole = gsymex.detect(gsymex.parse(value_case(Random(seed)).text))
    part = whole.subgroup([whole.random_element(seed), whole.random_element(seed + 100)])
    assert (whole.to_sympy().order(), part.to_sympy().order()) == (whole.order, part.order)
    assert part.to_sympy().is_subgroup(whole.to_sympy())


def test_the_points_of_sympy_and_gap():
    require(module="sympy")
    group = gsymex.detect(gsymex.parse("bool a, b; a || b;"))
    assert group.points == ("a=0", "a=1", "b=0", "b=1")
    assert group.to_sympy().generators[0].array_form == [2, 3, 0, 1]
    assert group.to_gap() == "Group([(1,3)(2,4)], ())"
    assert group.subgroup([]).to_gap() == "Group([], ())"
    assert gsymex.detect(gsymex.parse("bool a; a;")).to_sympy().order() == 1


def test_break_symmetry_keeps_to_the_group():
    from ortools.sat.python import cp_model

    def bits():
        model = cp_model.CpModel()
        model.add_bool_or(x := [model.new_bool_var(f"x[{k}]") for k in range(3)])
        return model, x

    model, x = bits()
    assert gsymex.break_symmetry(model, group="(x[0] x[1])").order == 2
    assert gsymex.count(gsymex.convert(model)).solutions == 5
    model, x = bits()
    whole = gsymex.detect(gsymex.convert(model))
    with pytest.raises(gsymex.InputError, match="fixed"):
        gsymex.break_symmetry(model, group=whole, fixed=[x[0]])
    assert gsymex.break_symmetry(model, group=whole).order == 6


def test_reprs_are_short_and_telling():
    model = example("bibd")
    group, queens = gsymex.detect(model), example("queens", n=5)
    things = [model, group, *group.generators, gsymex.solve(model)]
    things += [gsymex.breaking_constraints(group), gsymex.count(queens), *gsymex.classes(model)]
    things += gsymex.why(gsymex.parse("int x[1..4] in 1..4; alldifferent(x); x[1] < x[2];"))
    things += [*group.structure, gsymex.compile(model)]
    assert [repr(thing) for thing in things if len(repr(thing)) > 170 or " at 0x" in repr(thing)] == []
    assert repr(gsymex.solve(gsymex.parse("int x in 1..3; maximize x;"))) == "<Result OPTIMAL, objective 3: x = 3>"
    assert repr(gsymex.solve(gsymex.parse("bool a; a; !a;"))) == "<Result UNSAT>"
    either = gsymex.parse("bool a, b; a || b;")
    assert repr(gsymex.compile(either, "opb")) == "<Compiled to opb, from a model of 2 variables>"
    (feature,) = gsymex.detect(either).structure
    assert repr(feature) == f"<Feature {feature.kind}: {feature}>"
