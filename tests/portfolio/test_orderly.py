"""The search with the minimality check, in a race."""

import pytest
from support.helpers import example

import gsymex
from gsymex.backends.lcg.methods.minimal import beats_predicates
from gsymex.portfolio import race, tuning


@pytest.fixture
def orderly_first(monkeypatch):
    monkeypatch.setattr(race.Race, "_has_opened", lambda *_: True)
    monkeypatch.setattr(tuning, "ORDERLY_SHARE_TO_SATISFY", 100)
    monkeypatch.setattr(tuning, "ORDERLY_SHARE_TO_OPTIMISE", 100)


def test_auto_refutes_a_design_by_the_minimality_check(orderly_first):
    result = gsymex.solve(example("bibd", **{"v": 15, "k": 5, "lambda": 2}))
    assert result.status == "UNSAT"
    assert result.notes[-1].endswith("orderly lcg with breaking proved that there is none")


def test_auto_proves_an_optimum_with_it(orderly_first):
    """No graph on eleven vertices without a cycle of four has more than 18 edges."""
    text = """set V = 1..11; bool e[V, V];
        forall (i in V) !e[i, i];
        forall (i, j in V where i < j) { e[i, j] == e[j, i]; sum (k in V) (e[i, k] && e[j, k]) <= 1; }
        maximize sum (i, j in V where i < j) e[i, j];"""
    result = gsymex.solve(gsymex.parse(text))
    assert (result.status, result.objective) == ("OPTIMAL", 18)
    assert "orderly lcg with breaking for" in result.notes[-1]


@pytest.mark.parametrize(
    ("text", "expected"),
    [("bool x[1..20]; sum(x) == 7;", False), ("int x[1..8] in 1..8; alldifferent(x);", True)],
    ids=["variables alone", "variables and values"],
)
def test_it_runs_only_where_ordering_does_not_break_all(text, expected):
    assert beats_predicates(gsymex.detect(gsymex.parse(text))._detected) == expected
