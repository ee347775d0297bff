"""The solver gsymex-NAME, held against the solver NAME on its own."""

import json
import os
import subprocess

import pytest
from support.helpers import require

from gsymex.cli.main import main


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    require("minizinc")
    monkeypatch.chdir(tmp_path)


def minizinc(*words, solver=("gecode", "-G", "std")):
    return subprocess.run(["minizinc", "--solver", *solver, *words], capture_output=True, text=True, timeout=120)


def printed(*words, **options):
    process = minizinc(*words, **options)
    assert process.returncode == 0, process.stderr
    return process.stdout.split("----------\n")[:-1]


def test_another_solver_with_breaking_on_each_run(tmp_path, capsys):
    assert main(["minizinc-setup", "--for", "gecod", "--folder", "solvers"]) == 2
    assert "did you mean 'gecode'" in capsys.readouterr().err
    assert main(["minizinc-setup", "--for", "gecode", "--folder", "solvers"]) == 0
    solver = [os.path.abspath("solvers/gsymex-gecode.msc")]
    (tmp_path / "m.mzn").write_text("""include "circuit.mzn"; include "global_cardinality.mzn"; include "all_equal.mzn";
    int: n; array [1..n] of var 1..n: x; var 0..1: z;
    constraint circuit(x) /\\ global_cardinality([z], [1], [0], [1]);
    constraint z = 0 \\/ all_equal([x[x[i]] = i | i in 1..n]); output [show(x), show(z)];""")
    broken = printed("-a", "m.mzn", "-D", "n=4", "-t", "100000", solver=solver)
    assert set() < set(broken) < set(printed("-a", "m.mzn", "-D", "n=4"))
    # We cannot read floats, so the solver gets the model as it is.
    (tmp_path / "f.mzn").write_text("var 0.0..2.0: f; var 1..3: k; constraint f = 1.5 /\\ k > f; solve minimize k;")
    assert printed("f.mzn", solver=solver)[-1] == "f = 1.5;\nk = 2;\n"


def test_the_other_solver_gets_its_globals_whole(tmp_path, monkeypatch):
    """A stand-in for a solver with a global that our library lacks. It shows its use by forbidding more."""
    (tmp_path / "library").mkdir()
    (tmp_path / "library" / "fzn_sliding_sum.mzn").write_text(
        "predicate fzn_sliding_sum(int: lo, int: hi, int: n, array [int] of var int: x) = x[0] = 1 /\\ x[2] = 1;"
    )
    gecode = next(s for s in json.loads(minizinc("--solvers-json").stdout) if s["id"] == "org.gecode.gecode")
    executable = gecode["extraInfo"].get("executable", gecode["executable"])
    settings = {"id": "test.stand", "name": "stand", "version": "1", "executable": executable, "stdFlags": ["-a"]}
    (tmp_path / "stand.msc").write_text(json.dumps({**settings, "mznlib": str(tmp_path / "library")}))
    monkeypatch.setenv("MZN_SOLVER_PATH", str(tmp_path))
    assert main(["minizinc-setup", "--for", "stand", "--folder", "solvers"]) == 0
    (tmp_path / "m.mzn").write_text("""include "sliding_sum.mzn"; array [0..2] of var 0..1: x;
    array [1..3] of var 1..2: y; constraint sliding_sum(1, 2, 2, x) /\\ sum(y) = 4 + x[1];
    output [show([v | v in x] ++ y)];""")
    found = printed("-a", "m.mzn", solver=[os.path.abspath("solvers/gsymex-stand.msc")])
    assert sorted(map(json.loads, found)) == [[1, 0, 1, 1, 1, 2], [1, 1, 1, 1, 2, 2]]
