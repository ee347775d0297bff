"""Free search: annotations, hints, caps and pauses."""

from random import Random

import pytest
from support.helpers import seeds
from support.random_models import random_case

import gsymex
from gsymex.backends.base import Solutions, Task, Verdict
from gsymex.backends.lcg import backend, builder, native_globals, problem
from gsymex.backends.options import Options


def flatzinc(annotation, goal="satisfy"):
    """c has holes. The variable that is decided first gets the value that it asks for, and the others give way."""
    return gsymex.parse(
        "var 2..5: a :: output_var; var 3..5: b :: output_var; var {1,4,5,6,9}: c :: output_var;"
        "constraint int_ne(a, b); constraint int_lin_le([1,1,1], [a,b,c], 16); constraint int_ne(b, c);"
        f"solve :: {annotation} {goal};",
        format="fzn",
    )


def first_solution(model, **options):
    solution = gsymex.solve(model, solver="lcg", breaking="none", **options).solution
    return [solution[name] for name in "abc"]


@pytest.mark.parametrize(
    ("variables", "values", "expected"),
    [
        ("input_order", "indomain_min", [2, 3, 1]),
        ("input_order", "indomain_split", [2, 3, 1]),
        ("input_order", "indomain_max", [5, 4, 6]),
        ("input_order", "indomain_reverse_split", [5, 4, 6]),
        ("input_order", "indomain_median", [3, 4, 5]),
        ("input_order", "outdomain_min", [5, 4, 6]),
        ("first_fail", "indomain_max", [4, 5, 6]),
        ("anti_first_fail", "indomain_max", [4, 3, 9]),
        ("largest", "indomain_max", [2, 5, 9]),
        ("largest_smallest", "indomain_max", [4, 5, 6]),
        ("max_regret", "indomain_max", [4, 3, 9]),
    ],
)
def test_the_annotation_leads_to_the_first_solution(variables, values, expected):
    assert first_solution(flatzinc(f"int_search([a,b,c], {variables}, {values}, complete)")) == expected


def test_the_users_order_overrides_the_annotation():
    model = flatzinc("int_search([a,b,c], input_order, indomain_max, complete)")
    assert first_solution(model, var_order="input", value_order="min") == [2, 3, 1]


def test_a_warm_start_comes_first():
    assert first_solution(flatzinc("warm_start([a,b,c], [3,5,4])")) == [3, 5, 4]


@pytest.mark.parametrize("values", [*backend.VALUE_CHOICES, *backend.MIRRORED, "unheard_of"])
def test_no_choice_changes_the_optimum(values, monkeypatch):
    for number, variables in enumerate([*backend.VARIABLE_CHOICES, "unheard_of"]):
        monkeypatch.setattr(builder, "_NARROW_SPAN", 1 if number % 2 else 1024)
        search = Search(flatzinc(f"int_search([a,b,c], {variables}, {values}, complete)", "maximize c"))
        assert search.to_the_end()[-1][2] == 9


class Search:
    def __init__(self, model):
        self.found = []
        self.backend = backend.LcgBackend(Task(model, Options(solver="lcg")), self.heard)

    def heard(self, event):
        if isinstance(event, Solutions):
            self.found += event.assignments

    def to_the_end(self):
        while self.backend.solve(None, lambda: True) is Verdict.OPEN:
            pass
        return self.found


@seeds(60)
def test_free_search_with_pauses_and_hints_agrees_with_brute_force(seed, monkeypatch):
    rng = Random(seed)
    monkeypatch.setattr(backend, "_WORK_AT_A_TIME", rng.choice([1, 10, 1000]))
    for module, limit in [
        (builder, "_NARROW_SPAN"),
        (builder, "_FEW_VALUES"),
        (builder, "_MOST_ENUMERATED_VALUES"),
        (native_globals, "_MOST_ENCODED_CELLS"),
        (native_globals, "_MOST_ELEMENT_CLAUSES"),
        (problem, "_MOST_TABULATED_CELLS"),
    ]:
        monkeypatch.setattr(module, limit, rng.choice([1, 1024]))
    case = random_case(rng, optimise=True)
    model = gsymex.parse(case.text)
    search = Search(model)
    if case.solutions and seed % 2:
        search.backend.hint(rng.choice(list(case.solutions)))
    found = search.to_the_end()
    assert (case.solutions[tuple(found[-1])] if found else None) == case.optimum, case.text


def test_a_hint_is_the_next_solution():
    search = Search(gsymex.parse("int x[1..5] in 0..100000; alldifferent(x); minimize sum(x);"))
    search.backend.hint([70, 9, 99999, 500, 3])
    search.backend.solve(None, None)
    assert search.found == [[70, 9, 99999, 500, 3]]


@pytest.mark.parametrize("top", [50, 10**12])
@pytest.mark.parametrize(("cap", "best"), [(9, None), (10, 10), (30, 10)])
def test_a_cap_holds_from_the_middle_of_a_search(top, cap, best):
    search = Search(gsymex.parse(f"int x[1..5] in 0..{top}; alldifferent(x); minimize sum(x);"))
    search.backend.hint([50, 49, 48, 47, 46])
    search.backend.solve(None, None)
    search.backend.cap_cost(cap)
    costs = list(map(sum, search.to_the_end()[1:]))
    assert max(costs, default=cap) <= cap
    assert min(costs, default=None) == best


def test_the_search_pauses_without_a_failure(monkeypatch):
    monkeypatch.setattr(backend, "_WORK_AT_A_TIME", 50)
    search = Search(gsymex.parse("int x[1..40] in 1..40; alldifferent(x);"))
    assert (search.backend.solve(None, lambda: True), search.found) == (Verdict.OPEN, [])


@pytest.mark.parametrize(
    "cycle",
    [
        "x < y; y < z; z < x;",
        "b -> x < y; !b -> x + 5 < y; y <= z + w; z <= x - 3;",
        "x <= y; y <= z; z <= x; x != z + w - 3; w == 3;",
    ],
)
def test_a_cycle_of_inequalities_over_wide_domains_is_refuted_at_once(cycle):
    model = gsymex.parse(f"int60 x, y, z; bool b; int w in 0..3; {cycle}")
    result = gsymex.solve(model, solver="lcg", breaking="none", time_limit=30)
    assert result.status == "UNSAT"
    assert result.stats["propagations"] < 5000
