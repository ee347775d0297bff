"""Breaking constraints in the model's own language, held against the solutions that Gecode lists."""

import json
import subprocess
from random import Random

import pytest
from support.helpers import EXAMPLES, require, seeds

import gsymex
from gsymex.cli.main import main

SCHEDULE = [str(EXAMPLES / "minizinc" / f"schedule.{ending}") for ending in ("mzn", "dzn")]
# For each type of entry, a number that stands for the entry {}.
ENTRIES = {
    "var bool": "bool2int({})",
    "var 0..2": "{}",
    "var {-1, 2, 5}": "{}",
    "var Hue": "(0 + {})",
    "var set of 2..3": "sum (m in {}) (pow(2, m))",
}
CONSTRAINTS = [
    "forall (i, j in R where i < j) (exists (c in C) (X[i, c] != X[j, c]))",
    "forall (i, j in C where i < j) (exists (r in R) (X[r, i] != X[r, j]))",
    "forall (r in R) (exists (i, j in C where i < j) (X[r, i] = X[r, j]))",
    "forall (r in R) (y[r] = 1 <-> X[r, min(C)] = X[r, max(C)])",
    "let { var R: some } in y[some] = 2",
    "X[min(R), min(C)] != X[max(R), max(C)]",
    "forall (r in R) (occurs(o[r]) <-> y[r] = 1)",
]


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


def random_model(seed):
    """The text up to the goal, and the objective or None."""
    random = Random(seed)
    entry = list(ENTRIES)[seed % len(ENTRIES)]
    rows = random.choice(["enum R = {a, 'b c'};", "set of int: R = 0..1;", "enum R = anon_enum(2);"])
    width = 2 if "set" in entry else random.choice([2, 3]) + ("bool" in entry)
    columns = random.choice([f"set of int: C = 1..{width};", f"set of int: C = -1..{width - 2};"])
    chosen = random.sample(CONSTRAINTS, random.randint(1, 3))
    kind = "set" if "set" in entry else "bool" if "bool" in entry else "int"
    cells = random.choice(["r in R, c in C", "c in C, r in R", "c in reverse([k | k in C]), r in R"])
    steps = [
        f"{kind}_search([X[r, c] | {cells}], input_order, indomain_{random.choice(['min', 'max'])})",
        f"int_search(y, first_fail, indomain_{random.choice(['min', 'max'])})",
        f"{kind}_search([X[max(R), c] | c in C], input_order, indomain_max)",
    ]
    text = f"""{rows} {columns} {"enum Hue = {i, j, k};" * ("Hue" in entry)}
    array [R, C] of {entry}: X; array [R] of var 1..2: y;
    {"array [R] of var opt 1..1: o;" if CONSTRAINTS[-1] in chosen else ""}
    {"".join(f"constraint {constraint};" for constraint in chosen)}
    output [show([{ENTRIES[entry].format("fix(v)")} | v in X] ++ [v | v in y])];
    solve :: seq_search([{", ".join(random.sample(steps, random.randint(0, 2)))}]) """
    return text.replace("X", random.choice(["x", "'the grid'"])), random.choice([None, "sum(y)"])


def as_printed(solution):
    grid = next(value for value in solution.values() if isinstance(value, list) and isinstance(value[0], list))
    return (*(sum(2**m for m in v) if isinstance(v, set) else v for row in grid for v in row), *solution["y"])


@seeds(2)
def test_every_class_and_the_optimum_are_kept(seed, tmp_path):
    text, objective = random_model(seed)
    (tmp_path / "m.mzn").write_text(text + (f"minimize {objective};" if objective else "satisfy;"))
    (tmp_path / "all.mzn").write_text(text + "satisfy;")
    model = gsymex.load("m.mzn")
    gsymex.compile(model, "mzn").write("b.mzn")
    before, after = ({tuple(json.loads(s)) for s in printed("-a", "all.mzn", *more)} for more in ([], ["b.mzn"]))
    group = gsymex.detect(model)
    classes = [set(map(as_printed, group.images(found.solution))) for found in gsymex.classes(model)]
    assert set().union(*classes) == before and all(members & after for members in classes)
    assert after < before or len(classes) == len(before)
    assert not objective or min(sum(s[-2:]) for s in after) == min(sum(s[-2:]) for s in before)


def test_the_example_reads_well_follows_the_search_and_refuses_other_data(tmp_path):
    assert main(["compile", *SCHEDULE, "-o", "b.mzn"]) == 0
    text = (tmp_path / "b.mzn").read_text()
    assert "forall (i in 1..rounds) (value_precede_chain([1, 2, 3], [table_of[i,a] | a in Player]))" in text
    assert text.startswith("% Symmetry breaking, written by gsymex (MiniZinc format 1).\n")
    assert printed(*SCHEDULE, "b.mzn") == printed(*SCHEDULE)
    (tmp_path / "other.dzn").write_text(
        (EXAMPLES / "minizinc" / "schedule.dzn").read_text().replace("rounds = 4", "rounds = 5")
    )
    assert "written for other data" in minizinc(SCHEDULE[0], "other.dzn", "b.mzn").stderr


def test_ours_take_the_place_of_the_authors(tmp_path):
    (tmp_path / "m.mzn").write_text("""array [1..3] of var 1..5: x; array [int] of int: w = [1, 1, 1];
    constraint sum (i in 1..3) (w[i] * x[i]) = 7 /\\ symmetry_breaking_constraint(x[1] < 3);
    solve :: int_search(x, input_order, indomain_max) satisfy; output [show(x)];""")
    assert main(["compile", "m.mzn", "--drop-breaking", "-o", "b.mzn"]) == 0
    assert "decreasing(x)" in (tmp_path / "b.mzn").read_text()
    assert list(map(json.loads, printed("-a", "m.mzn", "b.mzn"))) == [[5, 1, 1], [4, 2, 1], [3, 3, 1], [3, 2, 2]]
    assert "written for other data" in minizinc("-O2", "m.mzn", "b.mzn", "-D", "x = [1, _, _]").stderr


def test_enums_bins_defined_search_variables_and_two_passes(tmp_path):
    (tmp_path / "m.mzn").write_text("""enum Bin = {p, q, 'r s'}; enum Row = {a, b, c};
    array [1..3] of var Bin: bin; array [Bin] of var 0..6: load; array [Row, 1..2] of var 0..1: x; var 1..2: one;
    constraint forall (k in Bin) (load[k] = sum (i in 1..3) (i * (bin[i] = k))) /\\ one = 1;
    constraint sum (r in Row) (x[r, 1]) <= 2 /\\ forall (r in Row) (x[r, 2] = 1);
    array [int] of var int: y = [2 - 3 * v | v in x];
    solve :: int_search(bin ++ y, input_order, indomain_min) satisfy;
    output [show([0 + k | k in bin] ++ [x[r, 1] | r in Row])];""")
    assert main(["compile", "m.mzn", "-o", "b.mzn"]) == 0
    text = (tmp_path / "b.mzn").read_text()
    assert "value_precede_chain([p, q, 'r s'], bin)" in text and "the values p..'r s'" in text
    partitions = [[1, 1, 1], [1, 1, 2], [1, 2, 1], [1, 2, 2], [1, 2, 3]]
    expected = [bins + [1] * count + [0] * (3 - count) for bins in partitions for count in (2, 1, 0)]
    assert list(map(json.loads, printed("-a", "-O2", "m.mzn", "b.mzn"))) == expected


def test_only_a_minizinc_model_is_compiled_to_minizinc():
    with pytest.raises(gsymex.InputError, match=r"only for a \.mzn model"):
        gsymex.compile(gsymex.parse("bool x;"), "mzn")
