import itertools
import math
import re
import subprocess
from random import Random

import pytest
from support.helpers import listed, require, run, seeds
from support.random_models import COMPARISONS, Undefined, random_case, symmetric_case, truncated

import gsymex
from gsymex.formats.flatzinc.builtins import BUILTINS
from gsymex.model.constraints import GLOBALS
from gsymex.model.functions import FUNCTIONS

HEAD = "".join(f"var -2..2: {n} :: output_var;\n" for n in "xyz") + "".join(
    f"var bool: {n} :: output_var;\n" for n in "abc"
)
NAMES = {"eq": "==", "ne": "!=", "le": "<=", "lt": "<", "ge": ">=", "gt": ">"}
# Each constraint, and what it says in Python.
CASES = {
    **{f"int_{name}(x, y)": f"x {op} y" for name, op in NAMES.items()},
    **{f"bool_{name}(a, b)": f"a {op} b" for name, op in NAMES.items()},
    **{f"int_lin_{name}([2, -1], [x, y], 1)": f"2 * x - y {op} 1" for name, op in NAMES.items()},
    **{f"bool_lin_{name}([2, 1], [a, b], x)": f"2 * a + b {op} x" for name, op in NAMES.items()},
    "int_plus(x, y, z)": "x + y == z",
    "int_times(x, y, z)": "x * y == z",
    "int_div(x, y, z)": "div(x, y) == z",
    "int_mod(x, y, z)": "x - y * div(x, y) == z",
    "int_min(x, y, z)": "min(x, y) == z",
    "int_max(x, y, z)": "max(x, y) == z",
    "int_abs(x, y)": "abs(x) == y",
    "int_pow(x, y, z)": "(x ** y if y >= 0 else div(1, x ** -y)) == z",
    "int_pow_fixed(x, 2, z)": "x * x == z",
    "bool2int(a, x)": "a == x",
    "bool_not(a, b)": "a != b",
    "bool_and(a, b, c)": "(a and b) == c",
    "bool_or(a, b, c)": "(a or b) == c",
    "bool_xor(a, b, c)": "(a != b) == c",
    "bool_xor(a, b)": "a != b",
    "bool_and_imp(a, b, c)": "not c or (a and b)",
    "bool_clause([a], [b, false, c])": "True",
    "bool_clause([a], [b])": "a or not b",
    "bool_clause_reif([a], [b], c)": "(a or not b) == c",
    "array_bool_and([a, b], c)": "(a and b) == c",
    "array_bool_or([a, b], c)": "(a or b) == c",
    "array_bool_or_imp([a, b], c)": "not c or a or b",
    "array_bool_xor([a, b, c])": "(a + b + c) % 2",
    "array_bool_xor([a, b])": "a != b",
    "array_int_element(x, [2, -1], y)": "x > 0 and [2, -1][x - 1] == y",
    "array_bool_element(x, [true, false], a)": "x > 0 and (x == 1) == a",
    **{f"array_var_int_element{n}(x, [y, 1], z)": "x > 0 and [y, 1][x - 1] == z" for n in ("", "_nonshifted")},
    **{f"array_var_bool_element{n}(x, [a, b], c)": "x > 0 and [a, b][x - 1] == c" for n in ("", "_nonshifted")},
    **{
        f"{name}(x, y, 0..1, -1..0, [a, 1, b, c], z)": "-1 <= y <= 0 <= x <= 1 and [a, 1, b, c][2 * x + y + 1] == z"
        for name in ("array_var_int_element2d_nonshifted", "array_var_bool_element2d_nonshifted", "gsymex_element2d")
    },
    "array_int_maximum(z, [x, y])": "max(x, y) == z",
    "array_int_minimum(z, [x, y])": "min(x, y) == z",
    "set_in(x, {-2, 1})": "x in (-2, 1)",
    "set_in_reif(x, 0..1, a)": "(x in (0, 1)) == a",
    "int_le_imp(x, y, a)": "not a or x <= y",
    "int_lin_eq_reif([1, 1], [x, y], 0x1, a)": "(x + y == 1) == a",
    "fzn_all_different_int([x, y, z])": "len({x, y, z}) == 3",
    "gsymex_table([x, y], [1, 2, 0, -1])": "(x, y) in [(1, 2), (0, -1)]",
    "fzn_count_eq([x, y], z, 1)": "[x, y].count(z) == 1",
    "fzn_nvalue(z, [x, y, 1])": "len({x, y, 1}) == z",
    "fzn_global_cardinality([x, y], [0, 1], [z, 1])": "[x, y].count(0) == z and [x, y].count(1) == 1",
    "fzn_global_cardinality_low_up([x, y, z], [0], [1], [2])": "1 <= [x, y, z].count(0) <= 2",
    "fzn_lex_less_int([x, y], [y, z])": "[x, y] < [y, z]",
    "fzn_lex_lesseq_int([x, y], [y, z])": "[x, y] <= [y, z]",
    "fzn_lex_less_bool([a, b], [b, c])": "[a, b] < [b, c]",
    "fzn_lex_lesseq_bool([a, b], [b, c])": "[a, b] <= [b, c]",
}


def fzn(text):
    return gsymex.parse(text, format="fzn")


@pytest.mark.parametrize(("constraint", "meaning"), CASES.items())
def test_built_ins(constraint, meaning):
    def holds(values):
        try:
            return eval(meaning, {"div": truncated, **dict(zip("xyzabc", values))})
        except Undefined:
            return False

    expected = list(filter(holds, itertools.product(*[range(-2, 3)] * 3, *[(0, 1)] * 3)))
    model = fzn(f"{HEAD}constraint {constraint};\nsolve satisfy;")
    assert listed(model, solver="lcg") == expected
    assert listed("".join(gsymex.compile(model, "gs", breaking="none").lines()), solver="lcg") == expected


def test_every_built_in_has_a_case():
    assert {name for name in BUILTINS if "set_" not in name} - {f"gsymex_{n}" for n in GLOBALS | FUNCTIONS} <= {
        constraint.partition("(")[0] for constraint in CASES
    }
    assert set(NAMES.values()) == COMPARISONS.keys()


DEFINED = """
array [1..2] of int: ones = [1, 1];
var 0..9: p; var 0..9: q; var 0..9: r;
var 0..5: t :: var_is_introduced :: is_defined_var;
var int: u :: is_defined_var;
array [1..4] of var int: v :: output_array([1..2, 0..1]) = [p, q, r, 7];
constraint int_lin_eq([1, 1, -1], [p, q, t], 0) :: defines_var(t);
constraint int_plus(t, v[3], u) :: defines_var(u);
constraint int_le(u, 4);
solve :: int_search(v, input_order, indomain_min, complete) maximize u;
"""


def test_defined_variables_are_inlined_with_their_domains():
    model = fzn(DEFINED.replace("0..5", "0..18"))
    assert model.names == ("v[1,0]", "v[1,1]", "v[2,0]", "v[2,1]")
    assert gsymex.detect(model).order == math.factorial(3)
    assert len(listed(fzn(DEFINED.replace("0..5", "0..1")))) == 5 + 2 * 4


def test_definitions_in_a_cycle_or_a_long_chain_stay_right():
    chain = "".join(f"constraint int_plus(t{k}, t{k}, t{k + 1}) :: defines_var(t{k + 1});\n" for k in range(300))
    variables = "var 0..1: t0 :: output_var;\n" + "".join(f"var 0..{2**k}: t{k};\n" for k in range(1, 301))
    assert gsymex.solve(fzn(f"{variables}{chain}solve maximize t300;")).objective == 2**300
    cycle = "constraint int_plus(p, 1, q) :: defines_var(q); constraint int_plus(q, -1, p) :: defines_var(p);"
    assert len(listed(fzn(f"var 0..3: p; var 0..3: q; {cycle} solve satisfy;"))) == 3


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("var 0.0..1.0: ratio;", ":1:1: 'ratio' is a float"),
        ("var bool: b;\nvar set of int: team;", ":2:1: the set 'team' has no bounds"),
        ("constraint gecode_circuit([1]);", "'gecode_circuit' is not supported"),
        ("var bool: b; constraint bool_eq(b, bb);", ":1:36: 'bb' is not declared"),
        ("var bool: b; constraint bool_eq(b);", "do not fit"),
        ("var bool: b; constraint int_lin_le([1, 2], [b], 1);", "differ in length"),
        ("var bool: b", "unexpected end of the file"),
        ("var bool: b;", "one solve item"),
    ],
)
def test_bad_files(text, complaint):
    with pytest.raises(gsymex.InputError, match=complaint):
        fzn(text)


def gecode(text, tmp_path):
    require("fzn-gecode")
    (tmp_path / "model.fzn").write_text(text)
    output = subprocess.run(["fzn-gecode", "-a", tmp_path / "model.fzn"], capture_output=True, text=True, check=True)
    return output.stdout.split("----------\n")[:-1]


@seeds(8)
def test_gecode_finds_the_same_solutions_in_written_flatzinc(seed, tmp_path):
    rng = Random(seed)
    model = gsymex.parse(rng.choice([random_case, symmetric_case])(rng).text)
    text = "".join(gsymex.compile(model, "fzn").lines())
    found = sorted(tuple(map(int, re.findall(r"= (-?\d+);", solution))) for solution in gecode(text, tmp_path))
    assert found == listed(model, "auto")


def test_a_flatzinc_input_keeps_its_items_and_decodes(tmp_path):
    model = fzn(DEFINED.replace("0..5", "0..18").replace("maximize u", "satisfy"))
    text = "".join(gsymex.compile(model, "fzn").lines())
    assert "int_search(v, input_order" in text
    assert len(gecode(text, tmp_path)) == len(listed(model, "auto")) == 11
    require("cadical")
    gsymex.compile(model).write(tmp_path / "model.cnf")
    (tmp_path / "answer").write_bytes(subprocess.run(["cadical", tmp_path / "model.cnf"], capture_output=True).stdout)
    assert model.is_solution(gsymex.decode(tmp_path / "model.cnf", tmp_path / "answer").solution)


def test_powers_with_exponents_past_the_bits_of_the_result():
    model = fzn("var -3..3: x; var -70..300: y; var -30..40: z; constraint int_pow(x, y, z); solve satisfy;")
    cases = [(x, y) for x in range(-3, 4) for y in range(-70, 301) if x or y >= 0]
    powers = [(x, y, x**y if y >= 0 else truncated(1, x**-y)) for x, y in cases]
    assert listed(model) == [row for row in powers if -30 <= row[2] <= 40]


def test_an_unbounded_integer_reaches_as_far_as_the_numbers_do():
    model = fzn("var int: x; var 0..3: y; constraint int_lin_le([1000000000, -1], [y, x], 0); solve maximize y;")
    assert gsymex.solve(model).objective == 3
    assert "holds for" in model.warnings[0]


def test_a_listing_blocks_only_the_outputs_and_ends_with_statistics(tmp_path):
    hidden = [f"h{k}" for k in range(60)]
    text = "var 1..3: x :: output_var;" + "".join(f"var bool: {name};" for name in hidden)
    (tmp_path / "m.fzn").write_text(f"{text} constraint bool_clause([{', '.join(hidden)}], []); solve satisfy;")
    lines = run("flatzinc", "-a", tmp_path / "m.fzn").stdout.splitlines()
    assert (sorted(lines[:6:2]), lines[6:]) == (["x = 1;", "x = 2;", "x = 3;"], ["=========="])
    output = run("flatzinc", "-n", "2", "-s", tmp_path / "m.fzn").stdout
    assert (output.count("x = "), "==========" in output, "solveTime" in output) == (2, False, True)


def test_written_flatzinc_keeps_the_direction_of_the_objective():
    text = "".join(gsymex.compile(gsymex.parse("int x in 1..3; maximize 2 * x + 5;"), "fzn").lines())
    assert gsymex.solve(fzn(text)).objective == 11
