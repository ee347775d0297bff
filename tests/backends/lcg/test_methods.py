import itertools
from random import Random

import networkx
import pytest
from support.helpers import classes, example, listed, seeds
from support.random_models import as_tuple, symmetric_case
from support.value_models import piecewise_case, value_case

import gsymex
from gsymex.backends.lcg import builder, core, problem
from gsymex.backends.lcg.methods import restarts
from gsymex.backends.lcg.options import DYNAMIC_METHODS, FILTERS, SBDS_METHODS, VALUE_ORDERS, VARIABLE_ORDERS
from gsymex.breaking.lex_symmetries import SMALL_GROUP


def some_case(rng, optimise=False):
    return rng.choice([symmetric_case, value_case])(rng, optimise)


def random_options(rng, method):
    return {
        "var_order": rng.choice([None, *VARIABLE_ORDERS]),
        "value_order": rng.choice([None, *VALUE_ORDERS]),
        "nogoods": rng.choice(FILTERS) if method in SBDS_METHODS else None,
        "learning": rng.random() < 0.8,
        "seed": rng.randrange(100),
        "solver": "lcg",
    }


@seeds(4)
def test_every_method_keeps_a_solution_in_each_class_and_the_optimum(seed, monkeypatch):
    rng = Random(seed)
    monkeypatch.setattr(restarts, "_FAILURE_STEP", 1)
    monkeypatch.setattr(builder, "_NARROW_SPAN", rng.choice([1, 1024]))
    case = some_case(rng, optimise=seed % 2 == 0)
    model = gsymex.parse(case.text)
    group = gsymex.detect(model)
    every_class = classes(model, group, case.solutions)
    for method in [*DYNAMIC_METHODS, rng.choice(["auto", "lex", "shatter", "double-lex", "precede", "signature"])]:
        options = random_options(rng, method)
        if seed % 2 == 0:
            result = gsymex.solve(model, breaking=method, **options)
            assert (result.status, result.objective) == (case.status, case.optimum), (case.text, method, options)
            continue
        left = listed(model, method, **options)
        assert len(left) == len(set(left) & case.solutions.keys()), (case.text, method, options)
        assert all(members.intersection(left) for members in every_class), (case.text, method, options)
        if method in (*SBDS_METHODS, "sbds-1uip") and group.order <= SMALL_GROUP:
            assert len(left) == len(every_class), (case.text, method, options)


@pytest.mark.parametrize("method", DYNAMIC_METHODS)
def test_wide_variables_are_moved_and_reflected(method):
    model = gsymex.parse("int x[1..3] in -5000..5000; sum (i in 1..3) abs(x[i]) <= 3; x[1] + x[2] + x[3] != 0;")
    left = set(listed(model, method))
    every_class = classes(model, gsymex.detect(model), listed(model))
    assert all(left & members for members in every_class)
    assert len(left) == len(every_class) or method not in SBDS_METHODS


@pytest.mark.parametrize("method", ["sbds-1uip", "sbds-choice", "restarts", "forced", "dominance"])
@seeds(2)
def test_colourings_that_take_real_search(method, seed, monkeypatch):
    monkeypatch.delenv("GSYMEX_CHECK_EXPLANATIONS")
    rng = Random(seed)
    kinds = [rng.randrange(9) for _ in range(15)]
    joined = {pair for pair in itertools.combinations_with_replacement(range(9), 2) if rng.random() < 0.5}
    edges = [
        [a + 1, b + 1] for a, b in itertools.combinations(range(15), 2) if tuple(sorted((kinds[a], kinds[b]))) in joined
    ]
    model = example("colouring", n=15, m=len(edges), edge=edges, colours=10)
    assert gsymex.solve(model, breaking=method).objective == gsymex.solve(model).objective


@pytest.mark.parametrize("nogoods", FILTERS)
def test_with_the_whole_group_each_filter_leaves_one_solution_in_each_class(nogoods):
    assert len(listed(example("all_interval", n=8), "sbds", nogoods=nogoods)) == 10
    assert len(listed(example("queens"), "sbds", nogoods=nogoods)) == 12


@pytest.mark.parametrize("method", ["sbds", "lresbds", "resbds"])
def test_wnc_and_gwic_search_the_same_tree(method, monkeypatch):
    monkeypatch.delenv("GSYMEX_CHECK_EXPLANATIONS")
    options = {"breaking": method, "all_solutions": True, "var_order": "input", "value_order": "max"}
    wnc, gwic = (
        gsymex.solve(example("bibd", v=6, k=3, **{"lambda": 2}), nogoods=n, **options) for n in ("wnc", "gwic")
    )
    assert wnc.solutions == gwic.solutions
    assert [wnc.stats[key] for key in ("failures", "decisions")] == [
        gwic.stats[key] for key in ("failures", "decisions")
    ]
    assert any("without learning" in note for note in wnc.notes)


def test_recursion_breaks_compositions_of_neighbouring_swaps():
    model = gsymex.parse("int x[1..7] in 1..7; nvalue(x) == 3;")
    counts = {method: len(listed(model, method, var_order="input")) for method in ("sbds", "lresbds", "resbds")}
    assert counts["sbds"] > counts["lresbds"] >= counts["resbds"] >= 4


@seeds(10)
def test_any_symmetry_of_sound_and_complete_constraints_is_sound_and_complete(seed):
    case = some_case(Random(seed))
    model = gsymex.parse(case.text)
    group = gsymex.detect(model)
    symmetry, constraints = group.random_element(seed), gsymex.breaking_constraints(group, "lex")
    image = constraints.image(symmetry)
    solutions = [model.written.solution(values) for values in case.solutions]
    kept = {as_tuple(solution) for solution in solutions if image.allows(solution)}
    assert kept == {as_tuple(symmetry.apply(solution)) for solution in solutions if constraints.allows(solution)}
    sizes = {len(kept & members) for members in classes(model, group, case.solutions)}
    assert sizes <= {1} if group.order <= SMALL_GROUP else 0 not in sizes


@seeds(8)
def test_forced_accepts_a_solution_that_the_heuristic_reaches_without_failing(seed):
    rng = Random(seed)
    model = gsymex.parse(some_case(rng).text)
    options = {"var_order": "input", "value_order": rng.choice(["min", "max"])}
    plain, forced = (gsymex.solve(model, breaking=method, **options) for method in ("none", "forced"))
    assert forced.status == plain.status
    assert plain.stats["failures"] > 0 or forced.solution == plain.solution


@pytest.mark.parametrize("method", ["forced", "dominance"])
def test_piecewise_symmetry_is_broken_completely_without_listing_the_group(method):
    assert len(listed("int x[1..7] in 1..7; nvalue(x) >= 2;", method)) == 14


def test_forced_handles_a_small_group_element_by_element():
    assert len(listed(example("all_interval", n=8), "forced")) == 10


@pytest.mark.parametrize("method", ["forced", "dominance"])
def test_a_method_says_when_it_uses_only_a_part(method):
    result = gsymex.solve(example("bibd"), breaking=method)
    assert result.status == "SAT"
    assert any("uses only" in note for note in result.notes)


def test_the_dominance_example_of_heller_et_al():
    first = [(2, 1), (1, 1), (0, 0), (0, 0), (0, 1), (0, 0)]
    second = [(1, 1), (2, 2), (0, 0), (0, 0), (0, 0), (1, 1)]
    signatures = core.Signatures([3, 6], 2)
    assert signatures.dominates(sum(first, ()), sum(second, ()))
    assert not signatures.dominates(sum(second, ()), sum(first, ()))


@seeds(40)
def test_the_matching_agrees_with_networkx(seed):
    rng = Random(seed)
    explored, current = ([[rng.randint(0, most) for _ in range(2)] for _ in range(7)] for most in (1, 3))
    graph = networkx.Graph()
    graph.add_nodes_from(range(14))
    for a, b in itertools.product(range(7), repeat=2):
        if (a < 3) == (b < 3) and all(map(int.__le__, explored[a], current[b])):
            graph.add_edge(a, 7 + b)
    is_perfect = len(networkx.bipartite.maximum_matching(graph, range(7))) == 14
    flat = [list(itertools.chain(*table)) for table in (explored, current)]
    assert core.Signatures([3, 7], 2).dominates(*flat) == is_perfect


def test_nothing_learnt_from_old_breaking_constraints_outlives_a_restart(monkeypatch):
    """Without the guard, two rounds' constraints together leave no solution."""
    monkeypatch.setattr(restarts, "_FAILURE_STEP", 1)

    def statuses():
        model = example("queens", n=6)
        return {gsymex.solve(model, breaking="restarts", seed=seed).status for seed in range(8)}

    assert statuses() == {"SAT"}
    require = problem.Problem.require
    monkeypatch.setattr(problem.Problem, "require", lambda self, terms, condition=0: require(self, terms))
    assert "UNSAT" in statuses()


@seeds(10)
def test_restarts_keep_the_optimum_of_piecewise_models(seed, monkeypatch):
    monkeypatch.setattr(restarts, "_FAILURE_STEP", 1)
    case = piecewise_case(Random(seed), optimise=True)
    result = gsymex.solve(gsymex.parse(case.text), breaking="restarts", value_order="random", seed=seed)
    assert (result.status, result.objective) == (case.status, case.optimum)


@pytest.mark.parametrize(
    ("method", "text"),
    [("dominance", "int x[1..3] in 0..2000; sum(x) <= 2;"), ("forced", "bool x[1..70]; sum(x) == 1;")],
)
def test_a_method_that_is_limited_by_size_says_so(method, text):
    assert any("uses only" in note for note in gsymex.solve(gsymex.parse(text), breaking=method).notes)
