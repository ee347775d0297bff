import sys
from random import Random

import pytest
from support.helpers import example, listed, require, seeds
from support.random_models import random_case

import gsymex

PB_JAR = "/usr/share/java/org.ow2.sat4j.pb.jar"
KNAPSACK = "int x[1..3] in 0..5; 7 * x[1] + 5 * x[2] + 4 * x[3] <= 23; maximize 9 * x[1] + 6 * x[2] + 5 * x[3] - 2;"
OPTIONS = [
    *({"solver": name} for name in ("cadical", "cadical153", "glucose4", "minisat22", "kissat404", "exact")),
    {"solver": "exact", "to": "cnf"},
    {"solver_command": "cadical -q"},
    {"solver_command": "clasp"},
    {"solver_command": "clasp {} --seed=1", "to": "opb"},
    {"solver_command": "sat4j"},
    {"solver_command": ["java", "-jar", PB_JAR], "to": "opb"},
]


@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_each_solver_decides_optimises_and_lists(options):
    command = options.get("solver_command")
    require(command and (command.split()[0] if isinstance(command, str) else "sat4j"))
    require(module="exact" if options.get("solver") == "exact" else None)
    assert gsymex.solve(example("pigeons", pigeons=6, holes=5), **options).status == "UNSAT"
    result = gsymex.solve(gsymex.parse(KNAPSACK), **options)
    assert (result.status, result.objective) == ("OPTIMAL", 27)
    assert listed(example("circle"), "auto", lex="min", **options) == [(0, 5), (3, 4)]


@seeds(13)
def test_clasp_agrees_with_brute_force_on_opb(seed):
    require("clasp")
    case = random_case(Random(seed), optimise=seed % 2 == 0)
    result = gsymex.solve(gsymex.parse(case.text), solver_command="clasp", to="opb")
    assert (result.status, result.objective) == (case.status, case.optimum), case.text


def test_a_wide_objective_takes_few_steps():
    steps = []
    model = gsymex.parse("int40 x, y; x + 2 * y <= 999999999999; x % 7 == 3; maximize x + y;")
    result = gsymex.solve(model, on_solution=lambda _, objective: steps.append(objective))
    assert result.objective == 999999999997
    assert steps == sorted(set(steps))
    assert len(steps) < 400


def test_listing_ignores_the_objective_but_reports_the_best():
    result = gsymex.solve(gsymex.parse("int2 x; x != 3; maximize x;"), all_solutions=True)
    assert (result.status, result.objective, result.solution_count) == ("OPTIMAL", 2, 3)


def printing(text, status=0):
    return [sys.executable, "-c", f"print({text!r}); exit({status})"]


@pytest.mark.parametrize(
    ("command", "complaint"),
    [
        ("no-such-solver-anywhere", "not found"),
        (printing("out of cheese", 4), "gave no answer .exit status 4: out of cheese"),
        (printing("s UNKNOWN", 65), "gave no answer"),
        (printing("s SATISFIABLE"), "no v line"),
        (printing("s SATISFIABLE\nv 0"), "does not check"),
        (printing("s SATISFIABLE\nv 1 two 0"), "'two' is no literal"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_failing_solver(command, complaint):
    with pytest.raises(gsymex.SolverError, match=complaint):
        gsymex.solve(example("circle"), solver_command=command)


def test_a_solver_that_gives_up():
    result = gsymex.solve(example("circle"), solver_command=printing("s UNKNOWN"))
    assert (result.status, result.complete) == ("UNKNOWN", False)
    assert "gave up" in result.notes[-1]


def test_an_empty_formula_does_not_reach_maplesat():
    assert gsymex.solve(gsymex.parse(""), solver="maplesat").status == "SAT"


def test_no_shell_reads_the_command(tmp_path):
    marker = tmp_path / "marker"
    with pytest.raises(gsymex.SolverError):
        gsymex.solve(example("circle"), solver_command=f"true ; touch {marker} $(touch {marker})")
    assert not marker.exists()


def test_a_program_that_stops_at_its_own_limit_has_not_failed():
    require("cadical")
    result = gsymex.solve(example("pigeons"), breaking="none", solver_command="cadical -c 10")
    assert (result.status, result.complete) == ("UNKNOWN", False)


def test_every_solver_that_is_offered_starts():
    with pytest.raises(gsymex.InputError) as refusal:
        gsymex.solve(example("circle"), solver="unheard of")
    names = set(refusal.value.hint.partition("choose from ")[2].split(", ")) - {"exact"}
    assert {"cadical", "glucose4", "minisat22", "lcg", "cpsat"} <= names
    assert {gsymex.solve(example("circle"), solver=name).status for name in names} == {"SAT"}


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_finding_the_solvers_that_start_prints_no_traceback():
    with pytest.raises(gsymex.InputError, match="unknown solver"):
        gsymex.solve(gsymex.parse("bool a;"), solver="nope")
