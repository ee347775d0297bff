"""Each kind of guess, on a model whose graph does not show it."""

from math import factorial

import pytest
from support.helpers import example, order_of

import gsymex
from gsymex.detection.options import Detection
from gsymex.semantic.find_group import find_group

RAMSEY = """
param n = 6;
set V = 1..n;
int c[V, V] in 1..3;
forall (i, j in V where i < j) c[i, j] == c[j, i];
forall (i in V) c[i, i] == 1;
forall (i, j, k in V where i < j && j < k) !(c[i, j] == c[j, k] && c[j, k] == c[i, k]);
"""
ARMIES = """
set N = 1..5;
bool white[N, N], black[N, N];
forall (r, c, s, d in N where r == s || c == d || abs(r - s) == abs(c - d)) !(white[r, c] && black[s, d]);
sum(white) == sum(black);
maximize sum(white);
"""
MARGINS = "int m[1..3, 1..3] in 0..20; forall (i in 1..3) sum (j in 1..3) m[i, j] == 20;"


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("int x, y, z in 1..3; !(x == y && y == z);", 36),
        ("int x, y, z in 1..4; max([x, y, z]) > min([x, y, z]);", 6 * 24),
        ("int a, b, c, d in 1..3; bool same; same <-> a == b && b == c && b == d;", 144),
        (RAMSEY, 6 * factorial(6)),
        (ARMIES, 16),
        # The last column's sum follows from the others.
        (MARGINS + "forall (j in 1..2) sum (i in 1..3) m[i, j] == 20;", 72),
        # Complementing: a weighted sum of bits is half of the total, said from one side.
        ("bool b[1..10]; sum (i in 1..10) i * b[i] >= 27; sum (i in 1..10) 2 * i * b[i] + b[1] <= 57 + b[1];", 2),
        # A cycle in no order of the declaration, with a consequence of two of its constraints.
        (
            "int a, b, c, d, e in 0..50; a + 2 * c <= 60; c + 2 * b <= 60; b + 2 * e <= 60; e + 2 * d <= 60;"
            "d + 2 * a <= 60; a + 3 * c + 2 * b <= 120;",
            5,
        ),
    ],
)
def test_orders(text, order):
    assert order_of(text) == order


def test_an_engine_gives_the_graph_alone():
    assert [order_of(RAMSEY, engine=engine) for engine in ("nauty", "bliss")] == [12, 12]


def test_the_interchangeable_sets_are_rebuilt():
    (factor,) = find_group(gsymex.parse(RAMSEY, {"n": 12}), Detection()).structure
    assert sorted((factor.kinds[found], found.size) for found in factor.sets) == [("values", 3), ("vertices", 12)]
    assert not factor.other_generators


def test_a_model_without_solutions_does_not_get_every_permutation():
    text = "int a, b, c in 0..40; a + 2 * b + 3 * c <= 30; a + b >= 25; b + c >= 20;"
    assert gsymex.solve(gsymex.parse(text)).status == "UNSAT"
    assert order_of(text) == 1


def test_a_hidden_variable_is_not_exchanged_with_a_shown_one():
    text = "var 1..3: x :: output_var; var 1..3: y :: output_var; var 1..3: z;\n"
    text += "var bool: p :: is_defined_var; var bool: q :: is_defined_var;\n"
    text += "constraint int_ne_reif(x, y, p) :: defines_var(p); constraint int_ne_reif(y, z, q) :: defines_var(q);\n"
    model = gsymex.parse(text + "constraint bool_clause([p, q], []); solve satisfy;", format="fzn")
    assert find_group(model.unprojected(), Detection()).order == 36
    group = gsymex.detect(model)
    assert (group.order, gsymex.count(model).solutions) == (12, 9)
    assert ["x", "y"] in group.orbits()


def test_a_fixed_variable_stays():
    cpmpy = pytest.importorskip("cpmpy")
    x = cpmpy.intvar(1, 3, shape=3, name="x")

    def model():
        return cpmpy.Model(~((x[0] == x[1]) & (x[1] == x[2])))

    assert gsymex.break_symmetry(model()).order == 36
    assert gsymex.break_symmetry(model(), fixed=[x[0]]).order == 2


def test_why_blames_no_redundant_statement():
    model = gsymex.parse("int x[1..3] in 0..20;\nsum(x) == 12;\nx[1] + x[2] <= 12;\n")
    assert gsymex.detect(model).order == 6
    assert 3 not in [obstacle.line for obstacle in gsymex.why(model)]
    assert 3 in [obstacle.line for obstacle in gsymex.why(model, engine="bliss")]


def test_the_cyclic_shifts_of_five_queens_are_left_out():
    counted = gsymex.count(example("queens", n=5))
    assert (counted.classes, counted.solutions, gsymex.detect(example("queens", n=5)).order) == (2, 10, 8)
