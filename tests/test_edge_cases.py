"""Small inputs of kinds that other solvers and compilers got wrong."""

import math
import subprocess

import pytest
from support.helpers import example, listed, order_of, require

import gsymex

SOLVERS = [{}, {"int_encoding": "binary", "sum_encoding": "adder"}, {"solver": "exact"}]


def test_weights_in_the_objective_restrict_the_group():
    model = "bool a, b, c; a + b + c >= 2; minimize a + b + %d * c;"
    assert gsymex.solve(gsymex.parse(model % 2)).objective == 2
    assert (order_of(model % 2), order_of(model % 1)) == (2, 6)


@pytest.mark.parametrize("engine", ["nauty", "bliss"])
@pytest.mark.parametrize("size", [25, 60])
def test_orders_past_the_precision_of_a_float(engine, size):
    assert order_of(f"bool x[1..{size}]; exists (i in 1..{size}) x[i];", engine=engine) == math.factorial(size)
    names = [f"x{index}" for index in range(size)]
    assert order_of(f"bool {', '.join(names)}; {' || '.join(names)};", engine=engine) == math.factorial(size)


@pytest.mark.parametrize(
    ("text", "swap"),
    [("bool a, b; a + a + b >= 2;", {"a": "b", "b": "a"}), ("int2 x, y; x * x + y == 4;", {"x": "y", "y": "x"})],
)
def test_multiplicity_is_kept(text, swap):
    assert swap not in gsymex.detect(gsymex.parse(text))


@pytest.mark.parametrize("options", SOLVERS, ids=str)
@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("bool a, b; a + a + b >= 2;", 2),
        ("int2 x, y; x * x + y == 4;", 2),
        ("int1 x, y; (x / y == 1) <-> false;", 3),
        ("int1 x, y; x / y != 1;", 1),
        ("param t[1..2] = [4, 0]; bool a; int i in 1..3; a -> t[i] >= 1;", 4),
        ("int x in -7..-7; x % 3 == -1; x / 2 == -3;", 1),
        ("int2 b; lex_lt([b, 3, b], [b, 3, b]);", 0),
        ("bool p; int x, y in 0..2; p -> 2 * x + 3 * y == 7;", 10),
        ("", 1),
        ("bool a; int x in {1, 5, 9};", 6),
        ("false;", 0),
    ],
)
def test_counts(text, count, options):
    require(module=options.get("solver", "pysat"))
    solutions = listed(text, **options)
    assert len(solutions) == len(set(solutions)) == count


@pytest.mark.parametrize(
    "options",
    [{}, {"solver": "exact"}, {"solver_command": "cadical"}, {"solver_command": "clasp", "to": "opb"}],
    ids=str,
)
def test_a_wide_domain_stays_small(options):
    require(options.get("solver_command"), options.get("solver"))
    model = gsymex.parse("int x in -500000000..500000000; x != 0;")
    assert gsymex.solve(model, **options).solution["x"] != 0
    assert len(list(gsymex.compile(model, options.get("to", "cnf")).lines())) < 500


@pytest.mark.parametrize(("to", "program"), [("cnf", "cadical"), ("cnf", "clasp"), ("opb", "clasp")])
@pytest.mark.parametrize(("text", "status"), [("", "SAT"), ("bool a; int3 x[1..2];", "SAT"), ("false;", "UNSAT")])
def test_trivial_models_compile_to_valid_files(tmp_path, text, status, to, program):
    require(program)
    model, path = gsymex.parse(text), tmp_path / f"model.{to}"
    gsymex.compile(model, to).write(path)
    (tmp_path / "answer").write_bytes(subprocess.run([program, path], capture_output=True).stdout)
    assert gsymex.decode(path, tmp_path / "answer").status == gsymex.solve(model).status == status
    assert gsymex.solve(gsymex.parse("".join(gsymex.compile(model, "gs").lines()))).status == status


@pytest.mark.parametrize("limit", [0, 0.001, 0.003, 0.01, 0.03, 0.1, 10])
def test_a_detection_limit_changes_no_answer(limit):
    edges = [[a, b] for a in range(1, 8) for b in range(a + 1, 8) if b - a not in (1, 6)]
    colouring = example("colouring", n=7, m=len(edges), edge=edges)
    result = gsymex.solve(colouring, detect_limit=limit, lex="min")
    assert (result.status, result.objective) == ("OPTIMAL", 4)
    assert limit > 0 or any("cut short" in note for note in result.notes)
    assert gsymex.solve(example("pigeons", pigeons=6, holes=5), detect_limit=limit).status == "UNSAT"
    group = gsymex.detect(colouring, detect_limit=limit)
    assert 14 * math.factorial(7) % group.order == 0
    assert not group.complete or group.order == 14 * math.factorial(7)
