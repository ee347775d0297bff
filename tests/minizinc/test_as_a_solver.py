import json
import os
import re
import subprocess

import pytest
from support.helpers import EXAMPLES, example, require, run

import gsymex

MODELS = {
    "golfers": {"g": 3, "s": 2, "w": 3},
    "queens": {"n": 6},
    "colouring": {"n": 6, "m": 7, "edge": [[1, 2], [2, 3], [3, 4], [4, 5], [5, 1], [6, 2], [6, 5]]},
    "concert": {"n": 5, "halls": 2, "start": [1, 1, 2, 2, 4], "end": [3, 3, 4, 4, 5], "price": [5, 5, 4, 4, 3]},
}
GLOBALS = """
include "globals.mzn";
array [1..4] of var 1..3: x;
var 1..3: n;
constraint table([x[1], x[2]], [| 1, 2 | 2, 3 | 3, 3 | 1, 1 |]) /\\ nvalue(n, x) /\\ count_eq(x, 3, n - 1);
constraint lex_less(x[1..2], x[3..4]) /\\ global_cardinality(x, [1], [0], [2]) /\\ all_different([x[1], x[4], n + 2]);
"""


@pytest.fixture(scope="module")
def minizinc(tmp_path_factory):
    require("minizinc")
    home = tmp_path_factory.mktemp("home with space")
    environment = {**os.environ, "HOME": str(home)}
    assert run("minizinc-setup", env=environment).returncode == 0

    def minizinc(solver, model, params, *flags):
        (home / "data.json").write_text(json.dumps(params))
        # Debian's library for Gecode clashes with the standard one of the same release.
        flags += ("-G", "std") if solver == "gecode" else ()
        words = ["minizinc", "--solver", solver, "--output-objective", *flags, model]
        words += [home / "data.json"] if params else []
        return subprocess.run(words, env=environment, capture_output=True, text=True, check=True, timeout=120).stdout

    return minizinc


def mzn(name):
    return EXAMPLES / "minizinc" / f"{name}.mzn"


@pytest.mark.parametrize("name", MODELS)
def test_answers_agree_with_gecode_and_flattening_hides_no_symmetry(minizinc, name):
    ours, theirs = (minizinc(solver, mzn(name), MODELS[name]) for solver in ("gsymex", "gecode"))
    verdicts = [re.findall(r"_objective = \d+|^-{10}|^=.*", output, re.MULTILINE) for output in (ours, theirs)]
    assert verdicts[0] == verdicts[1] != []
    flattened, native = gsymex.load(mzn(name), params=MODELS[name]), example(name, **MODELS[name])
    assert gsymex.detect(flattened).order >= gsymex.detect(native).order


def test_all_solutions_are_listed_unless_breaking_is_asked_for(minizinc):
    def solutions(solver, *flags):
        return sorted(minizinc(solver, mzn("queens"), {"n": 6}, *flags).split("----------\n"))

    assert solutions("gsymex", "-a") == solutions("gecode", "-a")
    assert len(solutions("gsymex", "-a", "--break", "lex")) == 1 + 1
    assert len(solutions("gsymex", "-n", "3", "-r", "7")) == 3 + 1


def test_limits_statistics_and_refutation(minizinc):
    output = minizinc("gsymex", mzn("golfers"), {"g": 4, "s": 5, "w": 2}, "-s", "-t", "60000")
    assert "=====UNSATISFIABLE=====" in output and "solveTime=" in output


def test_the_library_keeps_global_constraints_whole(minizinc, tmp_path):
    (tmp_path / "model.mzn").write_text(GLOBALS)
    source = gsymex.load(tmp_path / "model.mzn").written.source
    for name in ("gsymex_table", "fzn_nvalue", "fzn_count_eq", "fzn_lex_less", "fzn_global_card", "fzn_all_different"):
        assert f"constraint {name}" in source
    ours, theirs = (minizinc(solver, tmp_path / "model.mzn", {}, "-a") for solver in ("gsymex", "gecode"))
    assert sorted(ours.split("----------\n")) == sorted(theirs.split("----------\n"))
    assert ours.count("----------") > 1


def test_a_model_that_minizinc_refuses(minizinc):
    with pytest.raises(gsymex.InputError, match=r"(?s)cannot flatten.*queens.mzn"):
        gsymex.load(mzn("queens"))
