"""Symmetry by meaning where it meets other parts: parallel searches, limits, and models without solutions."""

from math import factorial

import pytest
from support.helpers import order_of

import gsymex
from gsymex.detection import tuning

# Spelt with arithmetic, so the variables have a point for each value only on request.
LABELS = """
int x[1..8] in 1..4;
forall ({i, j, k} in subsets(1..8, 3)) abs(x[i] - x[j]) + abs(x[j] - x[k]) > 0;
bool b[1..30];
sum(b) >= 7;
minimize sum(b);
"""


def test_parallel_searches_take_images_on_the_points_of_the_group():
    result = gsymex.solve(gsymex.parse(LABELS), breaking="lex", solver="lcg", jobs=4)
    assert (result.status, result.objective) == ("OPTIMAL", 7)


@pytest.mark.parametrize("domain", ["1..5", "0..4"])
def test_points_for_more_values_lose_nothing_that_the_graph_shows(domain):
    """The array a is declared like the labels d, and c is not."""
    text = f"""
    int a[1..9], d[1..9] in 1..5;
    int c[1..8] in {domain};
    forall (i in 1..8) d[i] != d[i + 1];
    sum(a) + sum(c) == 50;
    """
    assert order_of(text) == order_of(text, engine="bliss") == factorial(17) * factorial(5) * 2


def test_a_constraint_that_is_false_by_the_meaning_of_its_parts():
    text = "int x[1..12] in 1..3; sum (i in 1..10) (x[i] == x[i + 1] && x[i + 1] == x[i + 2] && x[i + 2] != x[i]) >= 1;"
    counted = gsymex.count(gsymex.parse(text))
    assert (counted.classes, counted.solutions, counted.complete) == (0, 0, True)


def test_a_count_says_when_the_limit_has_ended_the_search_by_meaning(monkeypatch):
    model = gsymex.parse("int x, y, z in 1..3; !(x == y && y == z);")
    whole = gsymex.count(model)
    assert (whole.order, whole.classes, whole.whole_group) == (36, 2, True)
    monkeypatch.setattr(tuning, "SEEKING_SHARE", 0)
    hurried = gsymex.count(model)
    assert (hurried.order, hurried.solutions, hurried.whole_group) == (12, 24, False)
    assert any("cut short" in note for note in hurried.notes)


def test_numbers_too_large_for_the_prover_leave_the_graphs_group():
    assert order_of("int64 x, y, z; x * y <= z + 5; x + 2 * y >= 3; y + 2 * x >= 3;") == 2
