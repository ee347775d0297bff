"""Arrays over the subsets of a set."""

import json
from itertools import combinations, permutations, product

import pytest
from support.helpers import listed

import gsymex
from gsymex.cli.main import main

GRAPHS = "set V = {1, 2, 4, 7}; bool edge[subsets(V, 2)]; forall (v in V) sum(edge[v, ..]) <= 2;"
MIXED = """
    set V = 1..3, Pairs = subsets(V, 2); bool uses[0..1, Pairs, 1..2];
    forall (s in Pairs) sum(uses[.., s, ..]) == 1;
    forall (k in 0..1, c in 1..2) sum(uses[k, .., c]) <= 1;
"""
CELLS = list(product(range(2), combinations([1, 2, 4, 7], 3)))
NUMBERED = "param t[0..1, subsets({1, 2, 4, 7}, 3)] = [i | i in 0..7];"


def test_members_come_in_any_order():
    for number, (row, members) in enumerate(CELLS):
        entries = [f"t[{row}, {str(order)[1:-1]}]" for order in permutations(members)] + [f"t[{row}, {set(members)}]"]
        assert listed(f"{NUMBERED} int3 x; all_equal([x, {', '.join(entries)}]);") == [(number,)]


@pytest.mark.parametrize(
    ("indices", "numbers"),
    [
        ("1, ..", [4, 5, 6, 7]),
        ("0, .., .., ..", [0, 1, 2, 3]),
        ("0, .., 4, ..", [0, 2, 3]),
        (".., 7, .., 2", [1, 3, 5, 7]),
        (".., {1, 4, 7}", [2, 6]),
    ],
)
def test_slices(indices, numbers):
    assert listed(f"{NUMBERED} bool b; b == table(t[{indices}], [{numbers}]);") == [(1,)]


@pytest.mark.parametrize("solver", ["lcg", "cadical"])
def test_variable_members_must_differ(solver):
    numbers = {(row, *order): k for k, (row, members) in enumerate(CELLS) for order in permutations(members)}
    text = f"{NUMBERED} int a in 0..2, b, c in 1..7; t[a, b, 4, c] != 2;"
    cells = product(range(3), range(1, 8), range(1, 8))
    assert listed(text, solver=solver) == [(a, b, c) for a, b, c in cells if numbers.get((a, b, 4, c), 2) != 2]


def test_a_path_through_a_graph_of_variables():
    text = "bool e[subsets(1..3, 2)]; int p[1..3] in 1..3; forall (i in 1..2) e[p[i], p[i + 1]];"
    pairs = list(combinations([1, 2, 3], 2))
    assert listed(text) == [
        (*edges, *path)
        for edges in product([0, 1], repeat=3)
        for path in product([1, 2, 3], repeat=3)
        if all(dict(zip(pairs, edges)).get(tuple(sorted(path[i : i + 2]))) for i in range(2))
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("forall (i, j in 1..3) e[i, j];", "the member 1 is repeated, in 'e', for i = 1, j = 1"),
        ("e[1, 4];", "index 4 is outside 1..3"),
        ("e[1];", "takes 2 indices, not 1"),
        ("e[{1}];", "has 1 member, not 2"),
        ("int2 v; sum(e[v, ..]) > 0;", "only constant members"),
        ("forall ({i, j, k} in subsets(1..3, 2)) e[i, j];", "have 2 members, not 3"),
        ("forall ({i, j} in 1..3) e[i, j];", "braces stand for a subset"),
        ("bool f[subsets(1..3, 0)];", "at least one member"),
        ("int x in subsets(1..3, 2);", "not one of subsets"),
        ("bool f[1..0, subsets(1..100, 50)];", "max-variables"),
        ("bool f[subsets(1..10**9, 10**9)];", "max-constraints"),
        ("forall (s in subsets(1..100, 50)) true;", "max-constraints"),
        ("forall (s in subsets(1..10**9, 10**8)) true;", "too many"),
    ],
)
def test_errors(text, message):
    with pytest.raises(gsymex.InputError, match=message):
        gsymex.parse("bool e[subsets(1..3, 2)]; " + text)


def test_too_few_members_give_an_empty_array():
    assert gsymex.solve(gsymex.parse("bool e[subsets(1..2, 3)]; sum(e) + sum(e[1, .., ..]) == 0;")).solution == {
        "e": []
    }


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("flat.json", '{"w": [5, 6, 7]}'),
        ("matrix.json", '{"w": [[0, 5, 6], [5, 0, 7], [6, 7, 0]]}'),
        ("flat.dzn", "w = array1d(1..3, [5, 6, 7]);"),
        ("matrix.dzn", "w = [| 0, 5, 6 | 5, 0, 7 | 6, 7, 0 |];"),
        ("shaped.dzn", "w = array2d(0..2, 0..2, [0, 5, 6, 5, 0, 7, 6, 7, 0]);"),
    ],
)
def test_data(tmp_path, name, content):
    (tmp_path / "model.gs").write_text("param w[subsets(0..2, 2)]; int8 x; x == 10 * w[2, 0] + w[1, 2];")
    (tmp_path / name).write_text(content)
    model = gsymex.load(tmp_path / "model.gs", tmp_path / name)
    assert listed(model) == listed(model.written.source) == [(67,)]


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ([[0, 5, 6], [5, 0, 7], [6, 8, 0]], r"\[2, 3\] and \[3, 2\] differ"),
        ([5, 6], "a list of 3"),
        ({(1, 2): 5, (3, 1): 6}, r"no value for \{2, 3\}"),
        ({(1, 1): 5}, r"no entry for \(1, 1\)"),
        ({(1, 2): 5, (2, 1): 6}, "two values"),
    ],
)
def test_bad_values(value, message):
    with pytest.raises(gsymex.InputError, match=message):
        gsymex.parse("int3 w[subsets(1..3, 2)];").written.values({"w": value})


def test_the_group_takes_a_solution_in_each_form():
    group = gsymex.detect(gsymex.parse(GRAPHS))
    assert group.order == 24
    by_pair = {(2, 1): 0, (1, 4): 1, (7, 1): 0, (2, 4): 0, (2, 7): 0, frozenset({4, 7}): 1}
    matrix = [[0, 0, 1, 0], [0, 0, 0, 0], [1, 0, 0, 1], [0, 0, 1, 0]]
    another_path = [1, 1, 0, 0, 0, 0]
    forms = [group.canonical({"edge": value}) for value in ([0, 1, 0, 0, 0, 1], by_pair, matrix, another_path)]
    assert all(form == forms[0] for form in forms)
    assert forms[0] != group.canonical({"edge": [1, 0, 0, 0, 0, 1]})


def test_names_take_members_in_any_order():
    written = gsymex.parse(MIXED).written
    assert written.names[written.number_of("uses[1, 3, 2, 1]")] == "uses[1,2,3,1]"


@pytest.mark.parametrize("text", [GRAPHS, MIXED])
@pytest.mark.parametrize("target", ["gs", "fzn"])
def test_compiled_models_read_back(text, target):
    model = gsymex.parse(text)
    for breaking in ("none", "lex"):
        compiled = gsymex.parse("".join(gsymex.compile(model, target, breaking=breaking).lines()), format=target)
        expected = listed(model, breaking)
        # FlatZinc adds variables of its own.
        assert [row[: len(expected[0])] for row in listed(compiled)] == expected


def test_printed_solutions_name_the_subsets(tmp_path, capsys):
    path = tmp_path / "model.gs"
    path.write_text(
        "bool e[subsets(1..3, 2)]; int c[0..1, subsets(1..2, 2)] in 1..9; e[1, 2] && !e[1, 3] && e[2, 3];"
        "forall (k in 0..1) c[k, 1, 2] == 4 + k;"
    )
    assert main(["solve", str(path)]) == 0
    assert capsys.readouterr().out.splitlines()[:4] == [
        "e = [1, 0, 1];  // 1 at {1, 2}, {2, 3}",
        "c = [[4],",
        "     [5]];  // [0, {1, 2}]: 4, [1, {1, 2}]: 5",
        "SAT",
    ]
    assert main(["solve", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["solution"] == {"e": [1, 0, 1], "c": [[4], [5]]}
