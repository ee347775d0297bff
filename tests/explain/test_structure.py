import json
from math import factorial
from random import Random

import networkx
import pytest
from support.helpers import EXAMPLES, example

import gsymex
from benchmarks.shuffling import shuffled
from gsymex.cli.main import main

PATH = {"n": 4, "m": 3, "edge": [[1, 2], [2, 3], [3, 4]]}


def described(model):
    return [
        str(feature) for feature in gsymex.detect(gsymex.parse(model) if isinstance(model, str) else model).structure
    ]


def test_golfers_in_the_users_words():
    assert described(example("golfers")) == [
        "plays: the 4 indices of axis 1 (Weeks) are interchangeable",
        "plays: within each index of axis 1 (Weeks), the 4 indices of axis 2 (Groups) are interchangeable",
        "plays: the 12 indices of axis 3 (Golfers) are interchangeable",
    ]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("int c[1..3] in 1..20; c[1] != c[2]; c[2] != c[3];", "c: the values 1..20 are interchangeable"),
        ("int c[1..3] in 1..20; c[1] != c[2]; c[2] != c[3];", "c[{1, 3}]: the 2 variables are interchangeable"),
        ("int x, y, z in 0..6; (x + 1) % 7 != y; (y + 3) % 7 != z; x != z;", "x, y, z: the values can be shifted cyc"),
        ("int x, y, z in 0..999; 3 * x + y == 4 * z;", "x, y, z: the values can be reflected, v -> 999 - v"),
        ((EXAMPLES / "queens.gs").read_text(), "column: variables can be exchanged with values"),
        ((EXAMPLES / "queens.gs").read_text(), "column: the indices of axis 1 can be reversed"),
        ((EXAMPLES / "hamming.gs").read_text(), "bit: within each index of axis 2, the values 0..1 are interch"),
        ((EXAMPLES / "triangle_free.gs").read_text(), "are interchangeable, as the vertices of a graph"),
        ("int8 x[1..5, 1..2]; forall (i in 1..5) x[i, 1] + 2 * x[i, 2] <= 9 + (i > 3);", "the indices 1..3 of axis 1"),
    ],
    ids=lambda value: value[:40],
)
def test_descriptions(text, line):
    assert any(line in description for description in described(text)), described(text)


def test_independent_factors():
    group = gsymex.detect(gsymex.parse("int8 a, b, c, d, e; a + b + 2 * (c + d + e) <= 99;"))
    assert [(f.factor, f.kind, f.items) for f in group.structure] == [
        (0, "variables", (("a",), ("b",))),
        (1, "variables", (("c",), ("d",), ("e",))),
    ]


@pytest.mark.parametrize(
    ("name", "params", "expected"),
    [
        ("pigeons", {"pigeons": 5, "holes": 4}, [("rows", 4, 1), ("columns", 5, 1)]),
        ("golfers", {"g": 3, "s": 2, "w": 4}, [("rows", 4, 1), ("blocks", 3, 4), ("columns", 6, 1)]),
        ("hamming", {"n": 4, "b": 5, "d": 3}, [("rows", 4, 1), ("columns", 5, 1), ("values", 2, 5)]),
        ("cover_array", {"g": 3, "b": 5}, [("rows", 4, 1), ("values", 3, 4), ("columns", 5, 1)]),
        ("triangle_free", {}, [("vertices", 7, 1)]),
        (
            "colouring",
            {"n": 5, "m": 4, "edge": [[1, 2], [1, 3], [1, 4], [1, 5]]},
            [("variables", 4, 1), ("values", 5, 1)],
        ),
    ],
)
def test_structure_survives_shuffled_scalar_names(name, params, expected):
    model = example(name, **params)
    groups = [gsymex.detect(model), *(gsymex.detect(gsymex.parse(shuffled(model, Random(s))[0])) for s in range(2))]
    for group in groups:
        assert [(feature.kind, feature.size, feature.copies) for feature in group.structure] == expected
        assert group.order == groups[0].order


def test_a_transposition_hides_neither_rows_nor_columns():
    text = "bool x[1..5, 1..5]; forall (i in 1..5) { sum (j in 1..5) x[i, j] == 2; sum (j in 1..5) x[j, i] == 2; }"
    group = gsymex.detect(gsymex.parse(shuffled(gsymex.parse(text), Random(0))[0]))
    assert group.order == 2 * factorial(5) ** 2
    assert [feature.kind for feature in group.structure] == ["rows", "columns", "permutation"]


def test_why_names_the_objective():
    text = (EXAMPLES / "colouring.gs").read_text().replace("nvalue", "max")
    constraint, objective = gsymex.why(gsymex.parse(text, PATH))
    assert (objective.line, objective.text, objective.is_objective) == (8, "minimize max(colour);", True)
    assert "colour: the values 1..4 are interchangeable" in map(str, objective.lost)
    assert (constraint.line, constraint.order) == (7, 24)


def test_why_leaves_out_statements_that_cost_nothing():
    text = "int8 x[1..3];\nsum(x) <= 99;\nx[1] + 2 * x[2] + 2 * x[3] <= 50;"
    assert [(obstacle.line, obstacle.order) for obstacle in gsymex.why(gsymex.parse(text))] == [(3, 6)]


def test_the_command_line_carries_structure_and_graphs(tmp_path, capsys):
    dot, graphml = tmp_path / "g.dot", tmp_path / "g.graphml"
    words = ["detect", EXAMPLES / "pigeons.gs", "-Dpigeons=4", "-Dholes=3", "--why"]
    assert main(list(map(str, [*words, "--json", "--dot", dot, "--graphml", graphml]))) == 0
    answer = json.loads(capsys.readouterr().out)
    assert [(f["array"], f["axis"], f["size"]) for f in answer["structure"]] == [("sits", 2, 3), ("sits", 1, 4)]
    assert len(answer["why"]) == 2
    graph = networkx.read_graphml(graphml)
    # The two signs of the variables, and the two kinds of constraint.
    assert len(set(dict(graph.nodes(data="orbit")).values())) == 4
    assert dot.read_text().count(" -- ") == graph.number_of_edges()
    assert main(list(map(str, words))) == 0
    assert capsys.readouterr().out.startswith("sits: the 3 columns are interchangeable\n")


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("int x, y in 0..3; x < y;", "x, y: the 2 variables are interchangeable with a change of values"),
        ("bool a, b, c; a + b + c' == 1;", "a, b, c: the 3 variables are interchangeable with a change of values"),
        ("int x[1..4] in 1..4; alldifferent(x); x[1] == 2;", "x[2..4]: the 3 variables are interchangeable"),
        (
            "int x[1..3, 1..2] in 0..3; forall (i in 1..3) (1 + i % 2) * x[i, 1] + (2 - i % 2) * x[i, 2] <= 4;",
            "x: 3 rows of 2 variables are interchangeable, such as {x[1,1], x[1,2]}",
        ),
        (
            "bool x[1..3, 1..3]; forall (i in 1..3) { x[i, 1] == i % 2; x[i, 2] + 2 * x[i, 3] != 2; } sum(x) <= 6;",
            "x[1..3, 2..3]: the 3 indices of axis 1 are interchangeable",
        ),
        (
            "bool x[1..3, 1..3]; forall (i in 1..3) { x[i, 1]; x[i, 2] -> x[i, 3]; } sum(x) <= 7;",
            "x: the 3 indices of axis 1 are interchangeable",
        ),
        (
            "int x[1..3] in 1..3; alldifferent(x); x[1] < x[2];",
            "x: the variables can be permuted, and their values with them",
        ),
        (
            "int x[1..4] in 1..4; forall (i in 1..4) { x[i] != i; x[x[i]] == i; }",
            "x: the assignments are the edges of a graph whose 4 vertices are interchangeable",
        ),
    ],
)
def test_a_description_claims_no_more_than_holds(text, line):
    assert line in map(str, gsymex.detect(gsymex.parse(text), engine="bliss").structure)


@pytest.mark.parametrize(
    ("cells", "is_reversal"),
    [("x[1] == 0; x[6] == 0;", True), ("x[1] == 0; x[6] == 1;", False)],
)
def test_an_axis_is_reversed_only_if_its_fixed_cells_are_alike(cells, is_reversal):
    text = f"int x[1..6] in 0..5; {cells} x[2] + 2 * x[3] <= 9; x[5] + 2 * x[4] <= 9;"
    (feature,) = gsymex.detect(gsymex.parse(text), engine="bliss").structure
    assert (feature.description == "x: the indices of axis 1 can be reversed") == is_reversal
    assert feature.items == (("x[2]", "x[3]"), ("x[5]", "x[4]"))


def test_a_nested_set_names_the_variables_of_all_its_copies():
    text = "int8 a, b, c, d, e, f; a * b + c * d + e * f <= 99;"
    outer, inner, *_ = gsymex.detect(gsymex.parse(text), engine="bliss").structure
    assert (inner.within, inner.copies) == (0, 3)
    assert inner.description.partition(": ")[0] == outer.description.partition(": ")[0] == "a, b, c, d and 2 more"
