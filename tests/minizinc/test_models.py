"""A .mzn file as input: its solutions, its files, its parameters and its output."""

import json
import os
import select
import signal
import subprocess

import pytest
from support.helpers import GSYMEX, ROOT, require
from support.minizinc import write

import gsymex
from gsymex.cli.main import main
from gsymex.minizinc.reading.items import items

STORED = ROOT / "tests" / "minizinc" / "stored"
ENUMS = """enum Colour; int: n = 2; set of int: S;
array [Colour] of var S: x; var Colour: 'a b'; array [0..1, 1..n] of var bool: b; var opt 1..1: o;
function string: named(var Colour: c) = "<\\(c)>";
constraint forall (v in b) (v) /\\ sum(x) = 3;
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    require("minizinc")
    monkeypatch.chdir(tmp_path)


def solutions(*files, **options):
    return gsymex.count(gsymex.load(*files, **options)).solutions


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("var 1..2: x; constraint let { var 1..5: spare } in spare > x;", 2),
        ("var 1..1: x; constraint let { var 1..5: spare } in spare > x;", 1),
        ('var 1..2: x; array [1..2] of var 1..3: y; var 1..5: z :: no_output; output ["\\(x)"];', 90),
        ("var 1..2: x :: add_to_output; array [1..2] of var 1..3: y = [2, _];", 6),
        ("function var int: some() = let { var 1..4: v } in v; var int: y = some(); var bool: b; output [];", 8),
        ("array [1..2] of var opt bool: b; var opt 0..1: n;", 27),
        ("var opt bool: b; var opt bool: c; constraint absent(b) /\\ (absent(c) \\/ deopt(b));", 3),
    ],
)
def test_a_solution_assigns_the_top_level_variables(text, expected):
    assert solutions(write("m.mzn", text)) == expected


def test_descriptions_speak_of_optional_and_quoted_variables():
    text = "array [0..1] of var opt 1..3: s; array [1..2] of var 1..5: 'a b'; var opt bool: b;"
    group = gsymex.detect(gsymex.load(write("m.mzn", text + "constraint sum('a b') = 5 /\\ s[0] = s[1];")))
    assert "X_INTRODUCED" not in str([group.structure, group.generators, group.orbits()])
    assert {"s[0]", "s[1]", "'a b'[2]", "b", "occurs(b)"} <= {name for orbit in group.orbits() for name in orbit}
    assert {"'a b'[1]": "'a b'[2]", "'a b'[2]": "'a b'[1]"} in group


def test_why_names_the_items_of_the_model():
    ordered = "constraint forall (i in 1..2)\n  (x[i] <= x[i + 1]);"
    text = f"array [1..3] of var 1..4: x;\nconstraint sum(x) = 7;\n{ordered}"
    found = gsymex.why(gsymex.load(write("m.mzn", text)))[-1]
    assert (found.line, found.text, found.order) == (3, " ".join(ordered.split()), 6)
    (found,) = gsymex.why(gsymex.load(write("m.mzn", "array [1..2] of var 1..40: x;\nsolve minimize 2 * x[1] + x[2];")))
    assert (found.line, found.is_objective) == (2, True)


def test_an_empty_file_gets_a_warning():
    assert gsymex.load(write("m.mzn", "% nothing yet\n")).warnings == ("m.mzn: the model is empty",)


def test_a_defined_variable_stays_out_of_the_solution():
    model = gsymex.load(write("m.mzn", "array [1..2] of var 1..2: x; var int: t = sum(x); constraint t = 4;"))
    assert gsymex.solve(model).solution == {"x": [2, 2]}


@pytest.mark.parametrize(("encoding", "end"), [("utf-8", "\r"), ("utf-8-sig", "\r\n"), ("utf-16", "\n")])
def test_files_as_people_save_them(encoding, end):
    def saved(name, *lines):
        return write(name, end.join(lines), encoding)

    model = saved("models/m.mzn", "% größe", 'include "../parts/a.mzn";', "var\xa01..n: \x1b[1mx\x1b[0m;")
    saved("parts/a.mzn", "% a", f'include "{os.path.abspath("parts/b.mzn")}";', "int: n; int: k;")
    saved("parts/b.mzn", "% b", "constraint x > k;")
    data = saved("d.dzn", "% n", "n = 7;"), saved("k.json", "{", '"k": 2}')
    assert solutions(model, *data) == 5
    if encoding != "utf-16":
        return
    saved("parts/b.mzn", "% b", "constraint x > kk;")
    with pytest.raises(gsymex.InputError, match=r"parts/b\.mzn:2\.16") as error:
        gsymex.load(model, *data)
    assert "gsymex-" not in str(error.value)


def test_parameters_override_the_model_and_the_data():
    model = write(
        "m.mzn", "int: a = 2; int: b; int: c; int: d; d = 2; set of int: S = {1}; var 1..a * b * c * d: x; var S: y;"
    )
    data = write("d.dzn", "b = 2; % c = 1;"), write("d.json", '{"c": 2}')
    assert solutions(model, *data, params={"a": 3, "b": "a + 2", "c": 7, "d": 11, "S": {1, 5}}) == 3 * 5 * 7 * 11 * 2


def test_wrong_parameters():
    model = write("m.mzn", "int: size = 2; var 1..size: x; var int: y = x;")
    with pytest.raises(gsymex.InputError, match=r"(?s)no parameter 'sise'.*did you mean 'size'"):
        gsymex.load(model, params={"sise": 3})
    with pytest.raises(gsymex.InputError, match="'y' is a variable"):
        gsymex.load(model, params={"y": 1})


@pytest.mark.parametrize(
    "output",
    ["", 'output ["\\(\'a b\'): ", join("; ", ["\\(c)=\\(x[c])" | c in Colour]), "\\(o) \\(x) \\(named(\'a b\'))"];'],
)
def test_solutions_are_printed_as_minizinc_prints_them(output, capsys):
    words = [write("m.mzn", ENUMS + output), "-D", "Colour={red, green}", "-D", "S=1..2"]
    theirs = subprocess.run(
        ["minizinc", "--solver", "gecode", "-G", "std", "-a", *words], capture_output=True, text=True
    )
    expected = sorted(theirs.stdout.split("----------\n")[:-1])
    assert len(expected) == 8
    assert main(["solve", *words, "--all", "--break", "none", "--solver", "lcg"]) == 0
    assert sorted(capsys.readouterr().out.split("----------\n")[:-1]) == expected
    assert main(["count", *words, "--list"]) == 0
    assert capsys.readouterr().out.partition("// a class")[0] in expected


def test_a_failing_output_item_does_not_cost_the_answer(capsys):
    model = write("m.mzn", 'var 1..9: x; solve maximize x; output [assert(fix(x) < 3, "too big", "")];')
    assert main(["solve", model, "--solver", "lcg"]) == 0
    printed = capsys.readouterr()
    assert printed.out == "x = 9;\nOPTIMAL, objective 9\n" and "too big" in printed.err


def test_the_authors_breaking_is_kept_unless_it_is_dropped():
    model = write("m.mzn", "var 1..3: x; var 1..3: y; constraint symmetry_breaking_constraint(x <= y);")
    assert (solutions(model), solutions(model, drop_breaking=True)) == (6, 9)
    with pytest.raises(gsymex.InputError, match=r"only a \.mzn model"):
        gsymex.load(write("m.gs", "bool x;"), drop_breaking=True)


def test_a_configuration_that_was_stored_before_still_works_and_can_drop_breaking():
    configuration = json.loads((STORED / "gsymex.msc").read_text())
    configuration |= {"executable": os.path.abspath("fzn-gsymex"), "mznlib": gsymex.__path__[0] + "/minizinc/library"}
    os.chmod(write("fzn-gsymex", f'#!/bin/sh\nexec "{GSYMEX[0]}" -m gsymex flatzinc "$@"\n'), 0o755)
    text = 'include "circuit.mzn"; array [1..4] of var 1..4: x; constraint circuit(x);'
    model = write("m.mzn", text + "constraint symmetry_breaking_constraint(x[1] = 2);")
    words = ["minizinc", "--solver", write("old.msc", json.dumps(configuration)), "-a", model]
    dropping = ["-D", "mzn_ignore_symmetry_breaking_constraints=true"]
    for flags, expected in (["--gsymex-solver", "cadical"], 2), (dropping, 6):
        assert subprocess.run([*words, *flags], capture_output=True, text=True).stdout.count("-" * 10) == expected


@pytest.mark.parametrize("stop", ["limit", "interrupt"])
def test_flattening_stops_and_leaves_no_process(stop):
    # A stand-in that never ends, and starts a child as the scripts of MiniZinc's bundles do.
    os.mkfifo("alive")
    os.chmod(write("bin/minizinc", "#!/bin/sh\nsleep 100 > alive &\nwait\n"), 0o755)
    words = [*GSYMEX, "solve", write("m.mzn", ""), "--time-limit", "1000"]
    environment = {**os.environ, "PATH": f"{os.path.abspath('bin')}:{os.environ['PATH']}"}
    with subprocess.Popen(words, env=environment, stdout=subprocess.PIPE, text=True) as process:
        with open("alive") as alive:
            process.send_signal(signal.SIGALRM if stop == "limit" else signal.SIGINT)
            assert process.wait(60) == (1 if stop == "limit" else 130)
            assert select.select([alive], [], [], 30)[0] and alive.read() == ""
        assert process.stdout.read() == "UNKNOWN\n"


def test_items_are_found_past_strings_comments_and_lets():
    text = """/* int: a; */ string: s = "x;\\("y;)" ++ show((1)))\\";"; % int: b;
    int: 'c d' :: output_only = let { int: e = 1; } in e; array [1..2] of var int: f(int: g) = []; h = 1 == 1"""
    found = [(item.kind, item.name) for item in items(text)]
    assert found == [("declaration", "s"), ("declaration", "c d"), ("function", "f"), ("assignment", "h")]
