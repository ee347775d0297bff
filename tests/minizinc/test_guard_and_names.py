"""A breaking file means the same whatever the model defines, and stops MiniZinc on any other data."""

from random import Random

import pytest
from support.helpers import require, seeds
from support.minizinc import gecode, printed_by_gecode, version, write

import gsymex

LIST = "array [int] of var int"
NAMESAKES = [
    f"predicate increasing({LIST}: v) = forall (i in 2..length(v)) (v[i - 1] < v[i]);",
    f"predicate decreasing({LIST}: v) = false;",
    f"predicate lex_lesseq({LIST}: v) = false;",
    f"predicate value_precede_chain(array [int] of int: c, {LIST}: v) = false;",
    f"test fzn_increasing_int({LIST}: v) = false;",
]
MODEL = """array [1..3] of var 1..2: die; constraint sum(die) = 4;
array [1..2] of var 1..2: down; constraint sum(down) != 4;
array [1..2, 1..2] of var 0..2: rows; constraint forall (i in 1..2) (rows[i, 1] + 2 * rows[i, 2] = 2);
array [1..2] of var 1..3: hue; constraint hue[1] != hue[2];
solve :: seq_search([int_search(die, input_order, indomain_min), int_search(down, input_order, indomain_max)]) satisfy;
"""
# Ways to hold the list {} in `worth`.
HOLDERS = [
    "array [1..n] of int: worth = array1d(1..n, {});",
    "array [1..n] of int: worth = [{}[i] | i in 1..n];",
    "array [1..n] of int: worth = [take | take in {}];",
    "function array [int] of int: given() = {}; array [1..n] of int: worth = given();",
    "any: worth = array1d(1..n, {});",
    "array [1..n] of var int: worth = array1d(1..n, {});",
    "array [1..n] of set of int: sets = [{{k}} | k in {}]; array [1..n] of int: worth = [min(s) | s in sets];",
]
WITH_RECORDS = "record(array [1..n] of int: w, var int: v): r = (w: {}, v: sum(take)); any: worth = r.w;"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    require("minizinc")
    monkeypatch.chdir(tmp_path)


def kept(text):
    gsymex.compile(write("m.mzn", text), "mzn").write("b.mzn")
    return sorted(printed_by_gecode("m.mzn", "b.mzn"))


@seeds(1)
def test_the_model_s_own_predicates_are_not_called(seed):
    chosen = Random(seed).sample(NAMESAKES, 3) if seed else NAMESAKES
    assert kept("".join(chosen) + MODEL) == kept(MODEL) != []


def test_an_overload_of_a_built_in_is_refused_if_it_could_be_called():
    text = "enum E = {a, b, c}; array [E] of var 1..2: x; constraint sum(x) = 4;\n"
    with pytest.raises(gsymex.InputError, match=r"(?s)m\.mzn:2.*its own 'is_fixed'"):
        kept(text + "test is_fixed(var E: v) = true;")
    assert len(kept(text + "test is_fixed(var E: v, int: other) = true;")) == 1


@seeds(4)
def test_other_data_is_refused_however_it_is_written(seed):
    holders = [*HOLDERS, WITH_RECORDS] if version() >= (2, 8) else HOLDERS
    holder = "int: n = 3;" + holders[seed % len(holders)]
    write("m.mzn", "array [1..n] of var bool: take; constraint sum (i in 1..n) (worth[i] * take[i]) in 5..9;")
    equal, other = write("equal.mzn", holder.format([5, 5, 5])), write("other.mzn", holder.format([5, 9, 5]))
    gsymex.compile(gsymex.load("m.mzn", equal), "mzn").write("b.mzn")
    assert len(printed_by_gecode("m.mzn", equal, "b.mzn")) == 1
    assert "written for other data" in gecode("m.mzn", other, "b.mzn").stderr


def test_a_function_that_looks_at_bounds_does_not_unguard_its_namesake():
    text = "array [1..2] of int: w; array [1..2] of var 0..1: x; constraint w[1] * x[1] + w[2] * x[2] in 5..9;"
    write(
        "m.mzn", text + "function int: w(var int: v) = ub(v) + ub(x[1]); any: spare = count(x, 4); int: top = w(x[1]);"
    )
    gsymex.compile(gsymex.load("m.mzn", write("equal.dzn", "w = [5, 5];")), "mzn").write("b.mzn")
    assert len(printed_by_gecode("m.mzn", "equal.dzn", "b.mzn")) == 1
    assert "written for other data" in gecode("m.mzn", write("other.dzn", "w = [5, 9];"), "b.mzn").stderr


def test_a_definition_in_the_data_gets_a_warning():
    write("m.mzn", "array [1..2] of var 0..1: x; var int: total; constraint total = 1;")
    compiled = gsymex.compile(gsymex.load("m.mzn", write("d.dzn", "total = x[1] + x[2];")), "mzn")
    assert any("defines the variable 'total'" in note for note in compiled.notes)


def test_value_precedence_on_variables_without_declared_bounds():
    text = "array [1..2] of var int: x; constraint forall (v in x) (abs(v) <= 1) /\\ x[1] != x[2];"
    assert len(kept(text)) == 1
