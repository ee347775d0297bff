import gc
import os
import pty
import subprocess
from random import Random

import pytest
from pysat.solvers import Solver
from support.helpers import EXAMPLES, GSYMEX, example, listed, seeds
from support.random_formulas import dimacs
from support.random_models import random_case

import gsymex
from gsymex.backends import lowering
from gsymex.backends.lcg import builder, core, leaves, native_globals, problem
from gsymex.backends.lcg.options import VALUE_ORDERS, VARIABLE_ORDERS
from gsymex.backends.lcg.problem import Problem


def random_search(rng):
    return {
        "solver": "lcg",
        "var_order": rng.choice([None, *VARIABLE_ORDERS]),
        "value_order": rng.choice([None, *VALUE_ORDERS]),
        "learning": rng.random() < 0.8,
        "seed": rng.randrange(100),
    }


@seeds(25)
def test_against_brute_force(seed, monkeypatch):
    rng = Random(seed)
    if seed % 3:
        # Small models otherwise never reach the arithmetic propagators, or literals made on demand.
        monkeypatch.setattr(problem.Problem, "_table", lambda *_: ())
        monkeypatch.setattr(builder, "_NARROW_SPAN", rng.choice([1, 1024]))
        most_listed = rng.choice([2, 1024])
        for module in (leaves, native_globals):
            monkeypatch.setattr(module, "MOST_LISTED_VALUES", most_listed)
    case = random_case(rng, optimise=seed % 2 == 0)
    model, options = gsymex.parse(case.text), random_search(rng)
    assert listed(model, **options) == sorted(case.solutions), (case.text, options)
    result = gsymex.solve(model, breaking="none", **options)
    assert (result.status, result.objective) == (case.status, case.optimum), (case.text, options)


@seeds(3)
def test_hard_formulas_agree_with_minisat(seed):
    """These run long enough to restart and to delete clauses."""
    rng = Random(seed)
    clauses = [[v * rng.choice([1, -1]) for v in rng.sample(range(1, 191), 3)] for _ in range(815)]
    result = gsymex.solve(gsymex.parse(dimacs(190, clauses), format="cnf"), solver="lcg", breaking="none")
    with Solver(name="minisat22", bootstrap_with=clauses) as solver:
        assert result.status == ("SAT" if solver.solve() else "UNSAT")


@pytest.mark.parametrize("learning", [True, False])
@pytest.mark.parametrize(
    ("name", "params", "breaking", "count"),
    [
        ("queens", {"n": 10}, "none", 724),
        ("all_interval", {"n": 9}, "none", 120),
        ("magic", {"n": 3}, "none", 8),
        ("bibd", {"lambda": 3}, "double-lex", 220),
        ("queens", {}, "lex", 12),
    ],
)
def test_known_counts(name, params, breaking, count, learning, monkeypatch):
    monkeypatch.delenv("GSYMEX_CHECK_EXPLANATIONS")
    solutions = listed(example(name, **params), breaking, solver="lcg", learning=learning, lex="max")
    assert len(set(solutions)) == len(solutions) == count


@pytest.mark.parametrize(
    ("text", "objective"),
    [
        ("int x in -500000000..500000000; x != 0; minimize abs(x);", 1),
        ("int64 x, y; x + y <= 36893488147419103229; x > y; maximize 2 * y + x;", 3 * 2**64 - 5),
        ("int40 x, y; x + 2 * y <= 999999999999; x % 7 == 3; maximize x + y;", 999999999997),
        ("int20 p, q; p * q == 1000003 * 999983; minimize p;", 999983),
        ("int x[1..3] in 0..1000000000; alldifferent(x); minimize sum(x) + nvalue(x);", 6),
    ],
)
def test_wide_domains(text, objective, monkeypatch):
    if "p * q" in text:
        # Factoring takes a hundred thousand steps.
        monkeypatch.delenv("GSYMEX_CHECK_EXPLANATIONS")
    assert gsymex.solve(gsymex.parse(text), solver="lcg", time_limit=20).objective == objective


def test_overflow_is_refused():
    with pytest.raises(gsymex.InputError, match="122 bits"):
        gsymex.solve(gsymex.parse("int64 x, y; x * y == 7;"), solver="lcg")


def test_statistics_and_improving_solutions():
    objectives = []
    result = gsymex.solve(example("bin_packing"), solver="lcg", on_solution=lambda _, value: objectives.append(value))
    assert objectives == sorted(set(objectives), reverse=True)
    assert objectives[-1] == result.objective == 7
    assert result.stats["propagations"] > result.stats["decisions"] > 0 < result.stats["failures"]


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"breaking": "sbds", "solver": "cadical"}, "needs the solver lcg"),
        ({"var_order": "input", "solver_command": "clasp"}, "need the solver lcg"),
        ({"var_order": "domain"}, "did you mean 'min-domain'"),
        ({"breaking": "forced", "nogoods": "gac"}, "no nogood filter"),
    ],
)
def test_bad_options(options, complaint):
    with pytest.raises(gsymex.InputError, match=complaint):
        gsymex.solve(example("circle"), **options)


def test_a_terminal_shows_progress_and_a_limit_stops_the_search(monkeypatch):
    monkeypatch.delenv("GSYMEX_CHECK_EXPLANATIONS")
    ours, theirs = pty.openpty()
    words = ["solve", EXAMPLES / "pigeons.gs", "-Dpigeons=21", "-Dholes=20", "--break=none", "--solver=lcg"]
    process = subprocess.run([*GSYMEX, *words, "--time-limit=3"], stdout=subprocess.PIPE, stderr=theirs, timeout=60)
    assert (process.returncode, process.stdout) == (1, b"UNKNOWN\n")
    assert b" failures, 0 solutions" in os.read(ours, 1 << 16)
    os.close(ours)
    os.close(theirs)


def test_an_engine_is_freed_with_its_propagators():
    def engines():
        gc.collect()
        return sum(isinstance(thing, core.Engine) for thing in gc.get_objects())

    before = engines()
    problem = Problem(gsymex.parse("int x[1..9] in 1..50; sum(x) == 77; alldifferent(x);"))
    assert engines() == before + 1
    del problem
    assert engines() == before


@pytest.mark.parametrize("solver", ["lcg", "cadical"])
@seeds(6)
def test_deep_conditions_are_stated_from_the_bottom_up(solver, seed, monkeypatch):
    monkeypatch.setattr(lowering, "_MOST_DEPTH", 1 + seed % 2)
    case = random_case(Random(seed))
    assert listed(case.text, solver=solver) == sorted(case.solutions), case.text
