"""Included files are found where MiniZinc finds them, and a solution checker is no part of the model."""

import pytest
from support.helpers import require
from support.minizinc import printed_by_gecode, write

import gsymex
from gsymex.cli.main import main


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    require("minizinc")
    monkeypatch.chdir(tmp_path)


def solutions(*files, **options):
    return gsymex.count(gsymex.load(*files, **options)).solutions


def test_all_globals_can_be_included():
    write("m.mzn", 'include "globals.mzn"; array [1..3] of var 1..3: x; constraint all_different(x);')
    assert solutions("m.mzn") == 6


@pytest.mark.parametrize("spelt", ["increasing.mzn", "./increasing.mzn"])
def test_the_library_comes_before_a_file_beside_the_model(spelt):
    write("models/increasing.mzn", "var 1..5: z; constraint z > 3;")
    model = write("models/m.mzn", f'include "{spelt}"; array [1..2] of var 1..3: x; constraint increasing(x);')
    assert solutions(model) == len(printed_by_gecode(model)) == 6


def test_search_folders_come_first_and_in_their_order(capsys, tmp_path):
    write("first/increasing.mzn", 'include "size.mzn"; var 1..n: z;')
    write("second/increasing.mzn", "var 1..100: z;")
    write("second/size.mzn", "int: n = 3;", "utf-16")
    write("size.mzn", "int: n = 50;")
    assert solutions(write("m.mzn", 'include "increasing.mzn";'), include=["first", tmp_path / "second"]) == 3
    assert main(["count", "m.mzn", "-I", "second", "-I", "first"]) == 0
    assert "100 solutions" in capsys.readouterr().out
    assert solutions(write("whole.mzn", f'include "{tmp_path}/second/increasing.mzn";')) == 100


def test_a_file_or_a_folder_that_is_nowhere():
    with pytest.raises(gsymex.InputError, match=r"(?s)nowhere\.mzn.*-I"):
        gsymex.load(write("m.mzn", 'include "nowhere.mzn";'))
    with pytest.raises(gsymex.InputError, match="no such folder"):
        gsymex.load("m.mzn", include="nowhere")
    with pytest.raises(gsymex.InputError, match=r"only a \.mzn model"):
        gsymex.load(write("m.gs", "bool x;"), include=".")


def test_a_solver_s_annotations():
    text = 'include "gecode.mzn"; array [1..3] of var 1..3: x; constraint sum(x) = 5;'
    assert solutions(write("m.mzn", text + "solve :: int_search(x, afc_size_max, indomain_min) satisfy;")) == 6


def test_a_solution_checker_sees_each_solution(capsys):
    write("m.mzn", "array [0..1, 1..2] of var 1..2: x; constraint sum(x) = 5;")
    write("verdict.mzn", 'function string: verdict(bool: b) = if b then "CORRECT" else "WRONG" endif;')
    write("m.mzc.mzn", 'include "verdict.mzn"; array [0..1, 1..2] of int: x; output [verdict(sum(x) = 5)];')
    assert main(["solve", "m.mzn", "m.mzc.mzn", "--all", "--break", "none", "--solver", "lcg"]) == 0
    ours = capsys.readouterr().out.split("----------\n")[:-1]
    assert sorted(ours) == sorted(printed_by_gecode("m.mzn", "m.mzc.mzn")) and all("CORRECT" in s for s in ours)
    assert main(["compile", "m.mzn", "m.mzc.mzn", "-o", "b.mzn"]) == 0
    assert len(printed_by_gecode("m.mzn", "m.mzc.mzn", "b.mzn")) == 1
