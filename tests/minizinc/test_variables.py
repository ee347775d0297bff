"""Top-level variables of every type keep their names and their solutions, under whichever MiniZinc is installed."""

import json
from contextlib import nullcontext
from random import Random

import pytest
from support.helpers import require, seeds
from support.minizinc import printed_by_gecode, version, write

import gsymex
from gsymex.cli.main import main
from gsymex.minizinc.reading import printing

HEAD = "enum Hue = {red, 'dark blue'}; enum Seat = Left(Hue) ++ {spare}; set of int: Z = 0..1;\n"
# A type, and an expression that tells its values {} apart by an integer.
SCALARS = [
    ("var bool", "bool2int({})"),
    ("var 1..2", "{}"),
    ("var Hue", "bool2int({} = red)"),
    ("var opt bool", "bool2int(occurs({}))"),
    ("var opt Z", "bool2int(occurs({}))"),
    ("var opt Hue", "bool2int(absent({}))"),
    ("var set of 2..2", "card({})"),
]
AXES = [["1..2"], ["Z"], ["Hue"], ["Z", "3..3"], ["5..5", "Hue", "1..1"]]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    require("minizinc")
    monkeypatch.chdir(tmp_path)


def random_model(seed):
    """Two variables in a symmetric constraint, and the names that a solution must have."""
    random = Random(seed)
    (kind, number), (other, _) = SCALARS[seed % len(SCALARS)], random.choice(SCALARS)
    axes, name = random.choice(AXES), random.choice(["x", "'the x'"])
    shape = random.choice(["plain", "record", "tuple", "inner"]) if version() >= (2, 8) else "plain"
    array = f"array [{', '.join(axes)}] of"
    declaration, entries, leaf = {
        "plain": (f"{array} {kind}: {name};", f"v in {name}", ""),
        "record": (f"type Cell = record({kind}: f); {array} Cell: {name};", f"c in {name}, v in [c.f]", ".f"),
        "tuple": (f"{array} tuple(var 7..7, {kind}): {name};", f"c in {name}, v in [c.2]", ".2"),
        "inner": (f"record({array} {kind}: row, var 7..7: k): {name};", f"v in {name}.row", ".row"),
    }[shape]
    text = f"{HEAD}{declaration} {other}: y; constraint sum ({entries}) ({number.format('v')}) != 1;\n"
    if random.random() < 0.5:
        text += f'output :: "first" ["\\({name})\\n"]; output ["\\(y)\\n"];\n'
    return text, {name.strip("'") + leaf, "y"}


@seeds(4)
def test_every_command_agrees_with_gecode(seed, capsys):
    text, names = random_model(seed)
    expected = printed_by_gecode(write("m.mzn", text))
    model = gsymex.load("m.mzn")
    group = gsymex.detect(model)
    assert gsymex.count(model, group=group).solutions == len(expected)
    assert group.order > 1 and "X_INTRODUCED" not in str([group.description, group.generators])
    assert names <= gsymex.solve(model, solver="lcg").solution.keys()
    assert main(["solve", "m.mzn", "--all", "--break", "none", "--solver", "lcg"]) == 0
    assert sorted(capsys.readouterr().out.split("----------\n")[:-1]) == sorted(expected)
    gsymex.compile(model, "mzn").write("b.mzn")
    kept = printed_by_gecode("m.mzn", "b.mzn")
    assert gsymex.count(model, group=group).classes <= len(kept) <= len(expected)


def test_a_matrix_from_zero_keeps_its_name_and_its_sets(capsys):
    text = "set of int: V = 0..3; array [V, V] of var bool: edge;"
    write("m.mzn", text + "constraint forall (i, j in V) (edge[i, j] = edge[j, i] /\\ not edge[i, i]);")
    assert main(["count", "m.mzn", "--up-to", "V", "--json"]) == 0
    counted = json.loads(capsys.readouterr().out)
    assert (counted["classes"], counted["solutions"]) == (11, "64")
    assert "edge[0,3]" in {name for orbit in gsymex.detect("m.mzn").orbits() for name in orbit}


def test_optional_variables_are_counted_up_to_a_set():
    """Partial functions on three points: sequence A126285 of the OEIS."""
    model = gsymex.load(write("m.mzn", "set of int: V = 1..3; array [V] of var opt V: f;"))
    counted = gsymex.count(model, group="V")
    assert (counted.classes, counted.solutions) == (16, 64)


def test_enum_constructors_in_a_breaking_file():
    write("m.mzn", HEAD + "array [Seat] of var Seat: x; constraint exists (s in Seat) (x[s] = Left(red));")
    gsymex.compile("m.mzn", "mzn").write("b.mzn")
    assert gsymex.count("m.mzn").classes <= len(printed_by_gecode("m.mzn", "b.mzn")) < 3**3 - 2**3


def test_a_fixed_variable_is_in_the_solution_but_need_not_be_given():
    model = gsymex.load(write("m.mzn", "var 1..3: x; var 1..2: y; constraint x = 2 /\\ y < x;"))
    assert gsymex.solve(model, solver="lcg").solution == {"x": 2, "y": 1} and model.is_solution({})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("var 1..3: x; var int: t = let { var int: u = 2 * x } in u;", {"x"}),
        ("var 1..3: x; any: t = let { var 0..1: u } in u + x;", {"x", "t"}),
        ("array [1..0] of var 1..3: none; var bool: b;", {"none", "b"}),
    ],
)
def test_which_variables_a_solution_has(text, expected):
    solution = gsymex.solve(write("m.mzn", text), solver="lcg").solution
    assert {name for name in solution if not name.startswith("X_INTRODUCED")} == expected


def test_what_minizinc_cannot_print_from_its_own_output_model(capsys, monkeypatch):
    text = "array [Hue] of var 0..1: y;"
    if version() >= (2, 10):
        text = "array [Left(Hue)] of var 0..1: y; array [1..2] of array [1..1] of var bool: z;"
    else:
        monkeypatch.setattr(printing, "_by_output_model", lambda *_: nullcontext(lambda text: None))
    expected = printed_by_gecode(write("m.mzn", HEAD + text))
    assert main(["solve", "m.mzn", "--all", "--break", "none", "--solver", "lcg"]) == 0
    assert sorted(capsys.readouterr().out.split("----------\n")[:-1]) == sorted(expected)


def test_a_float_is_refused_by_name_unless_it_is_given():
    text = "var bool: b; var float: fixed = 1.5;\n"
    assert gsymex.count(write("m.mzn", text)).solutions == 2
    with pytest.raises(gsymex.InputError, match=r"m\.mzn:2:1: 'z' is a float"):
        gsymex.load(write("m.mzn", text + "array [0..1] of var 0.0..1.0: z;"))


def test_a_compiled_file_keeps_the_names():
    write("m.mzn", "array [1..2] of var opt 1..1: 'a b'; constraint occurs('a b'[1]) /\\ absent('a b'[2]);")
    model = gsymex.load("m.mzn")
    again = gsymex.parse(model.written.source, format="fzn")
    assert gsymex.solve(again, solver="lcg").solution == {"a b": [1, 0], "occurs(a b)": [1, 0]}
