"""The solver gsymex-NAME, held against the solver NAME on its own."""

import contextlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
from itertools import permutations
from pathlib import Path
from random import Random

import pytest
from support.helpers import require, seeds
from support.minizinc import version

from gsymex.cli.main import main
from gsymex.minizinc.configuration import LIBRARY
from gsymex.minizinc.relay.annotations import uses_in

PLAIN = ("gecode", "-G", "std")
# Like Chuffed, it has no set variables, and has annotations, predicates and globals of its own.
STAND_IN_LIBRARY = {
    "redefinitions.mzn": 'include "nosets.mzn"; annotation preloaded(int: n);',
    "stand.mzn": """annotation oldest; annotation assume(array [int] of var bool: b);
        annotation priority_search(array [int] of var int: x, array [int] of ann: s, ann: select, ann: explore);""",
    "more/distinct.mzn": "predicate all_different_int(array [int] of var int: x);",
    # It shows its use by forbidding more.
    "fzn_sliding_sum.mzn": """predicate fzn_sliding_sum(int: lo, int: hi, int: n, array [int] of var int: x) =
        x[0] = 1 /\\ x[2] = 1;""",
}
# It keeps what it was given, and fails on sets and on whatever the file `refused` has.
STAND_IN_PROGRAM = """#!/bin/sh
for last; do :; done
cp "$last" given.fzn; echo "$@" > given.flags
if grep -q "var set" "$last" || {{ [ -f refused ] && grep -qf refused "$last"; }}; then
  echo "the stand-in refuses" >&2; exit 1
fi
exec {gecode} "$@"
"""
THREE = "array [1..3] of var 1..3: x; constraint sum(x) = 5; output [show(x)];"


def minizinc(solver, text, *flags, program="minizinc", **options):
    Path("m.mzn").write_text(text)
    words = [program, "--solver", *solver, *flags, "m.mzn"]
    return subprocess.run(words, capture_output=True, text=True, timeout=120, **options)


def solutions(process):
    assert process.returncode == 0, process.stderr
    return process.stdout.split("----------\n")[:-1]


def listed(process):
    return sorted(map(json.loads, solutions(process)))


@pytest.fixture(scope="module")
def solvers(tmp_path_factory):
    """The folder of the stand-in, and of the relays to it and to Gecode."""
    require("minizinc")
    folder = tmp_path_factory.mktemp("solvers")
    for name, text in STAND_IN_LIBRARY.items():
        (folder / "library" / name).parent.mkdir(exist_ok=True)
        (folder / "library" / name).write_text(text)
    gecode = json.loads(subprocess.check_output(["minizinc", "--solver-json", "gecode"]))
    program = folder / "fzn-stand"
    program.write_text(STAND_IN_PROGRAM.format(gecode=gecode["extraInfo"].get("executable", gecode["executable"])))
    program.chmod(0o755)
    settings = {"id": "test.stand", "name": "stand", "version": "1", "executable": str(program)}
    flags = {"stdFlags": ["-a", "-f", "-n", "-r", "-s", "-t"], "extraFlags": [["-c-d", "distance", "int", "8"]]}
    (folder / "stand.msc").write_text(json.dumps({**settings, **flags, "mznlib": str(folder / "library")}))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MZN_SOLVER_PATH", str(folder))
        for name in ("gecode", "stand"):
            assert main(["minizinc-setup", "--for", name, "--folder", str(folder)]) == 0
    return folder


@pytest.fixture(autouse=True)
def _in_a_folder(solvers, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def gecode(solvers):
    return [str(solvers / "gsymex-gecode.msc")]


@pytest.fixture
def stand(solvers):
    return [str(solvers / "gsymex-stand.msc")]


def test_an_unknown_solver(capsys):
    assert main(["minizinc-setup", "--for", "gecod", "--folder", "solvers"]) == 2
    assert "did you mean 'gecode'" in capsys.readouterr().err


def test_reified_globals_beside_files_and_predicates_with_the_names_of_ours(gecode):
    for name in ("increasing", "decreasing", "value_precede_chain", "circuit"):
        Path(f"{name}.mzn").write_text(f"predicate {name}(array [int] of var int: x) = false;")
    text = """include "alldifferent.mzn"; include "inverse.mzn"; array [1..3] of var 1..3: x; var bool: b;
    predicate increasing(array [int] of var int: y) = sum(y) > 5;
    predicate decreasing(array [int] of var int: y) = false;
    constraint increasing(x) /\\ (b <-> alldifferent(x)) /\\ (b -> inverse([1 + b, 2 - b], [2, 1]));
    output [show(x)];"""
    classes = sorted(map(list, {tuple(sorted(x)) for x in listed(minizinc(PLAIN, text, "-a"))}))
    assert listed(minizinc(gecode, text, "-a", "-O2")) == classes


GLOBALS = [
    "all_equal([A, B, 2])",
    "alldifferent_except_0([A, B, C])",
    "alldifferent([A, B, C])",
    "increasing([A, B, C])",
    "disjunctive([A, B, 1], [2, C - 1, 0])",
    "disjunctive_strict([A, B, 1], [2, C, 0])",
    "inverse(array1d(0..1, [A, B]), array1d(2..3, [C, 0]))",
    "lex_less([A, B, 1], [C, 2, 1])",
    "lex_lesseq([A, B, 1], [C, 2, 1])",
    "lex_less([A > 1, B > 1], [C > 1, A > 0])",
    "lex_lesseq([A > 1, B > 1], [C > 1, A = 1])",
    "bin_packing(4, [A, B, C], [2, 2, 3])",
    "bin_packing_load(array1d(0..1, [A, 2]), [B, C], [2, 1])",
    "cumulative([A, B, 1], [2, C, 1], [1, 2, 1], 2)",
    "diffn([A, 1], [B, 1], [C, 2], [2, 1])",
    "table([A, B, C], [| 0, 1, 2 | 3, 3, 1 | 7, 0, 0 |])",
    "array2d(0..1, 2..3, [C, 1, 2, C])[A, B] = 2",
    "array2d(0..1, 2..3, [C > 1, true, false, C > 2])[A, B]",
    "count_eq([A, B], 2, C)",
    "nvalue(A, [B, C, 1])",
    "global_cardinality([A, B], [1, 2], [C, 1])",
    "global_cardinality([A, B, C], [1, 2], [1, 0], [2, 1])",
    # The standard library cannot reify these.
    "circuit(array1d(0..3, [A, B, C, 1]))",
    "subcircuit([A, B, C])",
    "regular([A, B, C], 3, 0..2, array2d(1..3, 0..2, [2, 1, 0, 3, 2, 1, 3, 0, 2]), 2, 2..3)",
    "value_precede_chain([2, 0, 3], [A, B, C])",
]


def test_each_global_of_our_library_comes_back_with_its_meaning(gecode):
    """Each case has a row of variables, and only one row is free at a time. A float keeps the breaking away."""
    cases = GLOBALS + [f"not ({case})" for case in GLOBALS[:-4]]
    names = {case.partition("(")[0] for case in GLOBALS} - {"array2d"}
    text = "".join(f'include "{name}.mzn";' for name in names) + f"array [1..{len(cases)}, 1..3] of var 0..3: x;"
    for k, case in enumerate(cases, 1):
        text += f"constraint {case.replace('A', f'x[{k}, 1]').replace('B', f'x[{k}, 2]').replace('C', f'x[{k}, 3]')};"
    resting = solutions(minizinc(PLAIN, text + "output [show(array1d(x))];"))[0]
    text += f"""var 1..{len(cases)}: free; array [1..4] of var -9..99: shown; var 0.0..1.0: f; constraint f * f = 0.0;
    constraint forall (k in 1..{len(cases)}, i in 1..3) (free != k -> x[k, i] = {resting}[3 * k - 3 + i]);
    constraint shown = [free] ++ [array1d(x)[3 * free - 3 + i] | i in 1..3]; output [show(shown)];"""
    assert listed(minizinc(gecode, text, "-a")) == listed(minizinc(PLAIN, text, "-a"))
    flatzinc = minizinc(gecode, text, "-c", "--output-fzn-to-stdout", "--no-output-ozn").stdout
    ours = "".join(path.read_text() for path in Path(LIBRARY).glob("*.mzn"))
    whole = set(re.findall(r"predicate ((?:gsymex|fzn)_\w+)\([^)]*\);", ours))
    assert {name for name in whole if not name.endswith("_reif") and f"constraint {name}(" not in flatzinc} == set()


def test_a_solver_without_set_variables(solvers, stand):
    text = """array [1..2] of var set of 1..3: s; var set of 1..3: t; array [1..4] of var 0..3: sizes;
    constraint sizes = [card(s[1] intersect s[2]), card(s[1] union s[2]), card(t diff s[1]), card(s[1] symdiff t)];
    constraint sizes[1] = 1 /\\ t < s[2] /\\ [s[1], t][1 + (2 in t)] != {1, 2};
    solve :: set_search(s, input_order, indomain_min) satisfy;
    output [show([sum (m in fix(v)) (pow(2, m)) | v in s ++ [t]] ++ sizes)];"""
    assert listed(minizinc(stand, text, "-a")) == listed(minizinc([str(solvers / "stand.msc")], text, "-a"))
    text = """array [1..7] of var set of 1..7: line; constraint forall (s in line) (card(s) = 3);
    constraint forall (i, j in 1..7 where i < j) (card(line[i] intersect line[j]) <= 1);
    output [show([m | s in line, m in fix(s)])];"""
    process = minizinc(stand, text)
    (points,) = listed(process)
    assert len({pair for k in range(0, 21, 3) for pair in permutations(points[k : k + 3], 2)}) == 42
    assert "gsymex:" not in process.stderr


def test_the_other_solver_gets_its_globals_whole(stand):
    text = """include "sliding_sum.mzn"; array [0..2] of var 0..1: x;
    array [1..3] of var 1..2: y; constraint sliding_sum(1, 2, 2, x) /\\ sum(y) = 4 + x[1];
    output [show([v | v in x] ++ y)];"""
    assert listed(minizinc(stand, text, "-a")) == [[1, 0, 1, 1, 1, 2], [1, 1, 1, 1, 2, 2]]


def test_the_solvers_annotations_the_models_own_and_the_flags_arrive(stand):
    text = """include "stand.mzn"; annotation note(string: s, set of int: r, float: f); annotation firm;
    array [1..3] of var 1..3: x; constraint (sum(x) = 5) :: firm; output [show(x)];
    solve :: priority_search([x[1], 2], [int_search(x, oldest, indomain_min)], smallest, complete)
      :: note("a, (b) :: c", 1..2, 0.5) :: preloaded(3) satisfy;"""
    flags = ["-n", "5", "-f", "-s", "-r", "7", "-t", "100000", "--json-stream"]
    process = minizinc(stand, text, *flags, "-c-d", "4", "--fzn-flags", "-a-d 3")
    messages = [json.loads(line) for line in process.stdout.splitlines() if line]
    assert sorted(json.loads(m["output"]["raw"]) for m in messages if "output" in m) == [[1, 1, 3], [1, 2, 2]]
    statistics = [name for message in messages for name in message.get("statistics", ())]
    assert [statistics.count(name) for name in ("nodes", "nSolutions", "flatIntVars")] == [1, 1, 1]
    given = Path("given.fzn").read_text()
    for part in ("priority_search(", ",oldest,", 'note("a, (b) :: c",1..2,', "preloaded(3)"):
        assert part in given
    assert re.search(r"constraint int_lin_eq.*:: *firm", given)
    for flag in ("-n 5", "-f ", "-r 7", "-c-d 4", "-a-d 3", "-t "):
        assert flag in Path("given.flags").read_text()


@pytest.mark.parametrize(
    ("name", "text", "count"),
    [
        ("assume", 'include "stand.mzn"; solve :: assume([x[1] = 3]) satisfy;', 6),
        ("all_different_int", 'include "more/distinct.mzn"; constraint all_different_int([x[1], 2]);', 4),
    ],
)
def test_nothing_is_broken_where_only_the_solver_knows_a_meaning(stand, name, text, count):
    process = minizinc(stand, THREE + text, "-a")
    assert len(solutions(process)) == count and f"only the solver knows what '{name}' means" in process.stderr


def test_a_predicate_of_the_solvers_that_is_declared_with_a_table(stand):
    """MiniZinc 2.6 allows that, and writes the table as a list."""
    Path("m.fzn").write_text(
        "predicate all_different_int(array [int,int] of var int: x);\n"
        "var 1..2: x:: output_var;\nconstraint all_different_int([x,1]);\nsolve satisfy;\n"
    )
    launcher = json.loads(Path(stand[0]).read_text())["executable"]
    assert subprocess.check_output([launcher, "-a", "m.fzn"], text=True) == "x = 2;\n----------\n==========\n"


def test_the_types_of_annotations():
    text = ':: seq_search([f([x, 1], [], "]", -1.5e3, {1, 3}, 0.5..1.0), g]) :: goals([least(y)], true)'
    uses = uses_in(text, {"x": "var int", "y": "array [int] of var bool"})
    assert sorted(use.declaration() for use in uses) == [
        "annotation f(array [int] of var int: a0, array [int] of var int: a1, string: a2, float: a3, set of int: a4, "
        "set of float: a5);",
        "annotation g;",
        "annotation goals(array [int] of ann: a0, bool: a1);",
        "annotation least(array [int] of var bool: a0);",
        "annotation seq_search(array [int] of ann: a0);",
    ]
    assert {use.name for use in uses if use.may_constrain} == {"f", "goals", "least"}


@pytest.mark.parametrize(
    ("refused", "count", "told"),
    [("_le(", 6, "failed with the breaking constraints"), ("int_search", 6, "annotations, so they were left out")],
)
def test_the_solver_answers_without_what_it_fails_on(stand, refused, count, told):
    Path("refused").write_text(refused + "\n")
    process = minizinc(stand, THREE + "solve :: int_search(x, input_order, indomain_min) satisfy;", "-a")
    assert len(solutions(process)) == count and told in process.stderr and "refuses" not in process.stderr


def test_a_solver_that_always_fails_is_heard_once(stand):
    Path("refused").write_text("solve\n")
    process = minizinc(stand, "var 1..3: x;")
    assert process.returncode and process.stdout.count("=====ERROR=====") == 1
    assert process.stderr.count("the stand-in refuses") == 1


def test_the_solver_answers_if_a_dependency_does_not_load_and_minizinc_is_not_on_the_path(gecode, tmp_path):
    Path("sitecustomize.py").write_text("import sys; sys.modules['gsymex.model.model'] = None")
    paths = os.pathsep.join([str(tmp_path), *sys.path])
    environment = {**os.environ, "PYTHONPATH": paths, "PATH": str(tmp_path)}
    process = minizinc(gecode, THREE, "-a", program=shutil.which("minizinc"), env=environment)
    assert len(solutions(process)) == 6 and "no symmetry is broken" in process.stderr


def test_ctrl_c_keeps_the_best_solution_and_starts_no_other_attempt(gecode):
    Path("m.mzn").write_text("""array [1..30] of var 1..30: x; var 0.0..1.0: f; constraint f * f = 0.0;
    constraint forall (i, j in 1..30 where i < j) (x[i] != x[j]); solve minimize max(x) + x[1]; output ["found\\n"];""")
    words = ["minizinc", "--solver", *gecode, "-i", "m.mzn"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "found\n"
            # MiniZinc overlooks a signal that comes while it prints.
            for _ in range(60):
                process.send_signal(signal.SIGINT)
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(1)
                    break
            output, complaints = process.communicate(timeout=60)
        finally:
            process.kill()
    assert "==========" not in output and "ERROR" not in output and "Traceback" not in complaints


def test_floats_optionals_enums_odd_names_and_a_checker(gecode):
    Path("m.mzc.mzn").write_text('int: random; output ["checked \\(random)\\n"];')
    text = """enum Hue = {red, green}; enum Paint = Of(Hue) ++ {none}; var Paint: p; var opt 1..2: o; var 0.0..2.0: f;
    var 1..3: random; var 1..3: 'the rest'; array [0..1, Hue] of var bool: e; array [1..0] of var int: no;
    constraint p > Of(red) /\\ p < none /\\ absent(o) /\\ 2.0 * f = 3.0 /\\ random > f /\\ 'the rest' = random + 1;
    constraint forall (b in e) (b != (random = 3)); solve minimize random + 'the rest';"""
    flags = ("m.mzc.mzn", "--output-objective")
    found = solutions(minizinc(gecode, text, *flags))[-1]
    assert found == solutions(minizinc(PLAIN, text, *flags))[-1] and "checked 2" in found


def test_output_sections_and_where_minizinc_has_them_records(gecode):
    text = """array [1..3] of var 1..2: item; constraint sum(item) = 4;
    output [show(item)]; output :: "all" [show(item)];"""
    if version() >= (2, 8):
        text = """array [1..3] of record(var 1..2: size, tuple(var bool, var 0..1): rest): item;
        constraint sum (i in item) (i.size) = 4 /\\ forall (i in item) (i.rest.1 /\\ i.rest.2 = i.size - 1);
        output [show([i.size | i in item])]; output :: "all" [show(item)];"""
    (sizes,) = listed(minizinc(gecode, text, "-a", "--not-sections", "all"))
    assert sorted(sizes) == [1, 1, 2]


@seeds(2)
def test_the_optimum_is_kept_where_some_variables_are_not_printed(stand, seed):
    """The printed ones look interchangeable, but for the hidden ones and the objective."""
    random = Random(seed)
    weights = [random.choice([1, 1, 2, -1]) for _ in range(4)]
    link = random.choice(["h[i] >= x[i]", "h[i] != x[i]", "h[i] + x[i] = 3", "(h[i] > 1 \\/ x[i] > 1)"])
    text = f"""array [1..4] of var 0..3: x :: add_to_output; array [1..4] of var 0..3: h;
    constraint forall (i in 1..4) ({link}) /\\ sum(x) = {random.randint(4, 8)};
    solve {random.choice(["minimize", "maximize"])} sum (i in 1..4) ({weights}[i] * h[i]);"""
    flags = ("--output-mode", "json", "--output-objective")
    ours, theirs = (json.loads(solutions(minizinc(solver, text, *flags))[-1]) for solver in (stand, PLAIN))
    assert ours["_objective"] == theirs["_objective"] and "h" not in ours


def test_a_configuration_that_release_0_1_0_stored(solvers, tmp_path):
    """It has a copy of that release's library, and names the solver's header."""
    for name, text in json.loads((Path(__file__).parent / "stored" / "gsymex-stand.json").read_text()).items():
        Path(name).parent.mkdir(exist_ok=True)
        places = {"FOLDER": tmp_path, "SOLVERS": solvers, "PYTHON": sys.executable}
        Path(name).write_text(re.sub(r"@([A-Z]+)@", lambda found: str(places[found[1]]), text))  # noqa: B023
    Path("fzn-gsymex-stand").chmod(0o755)
    text = """include "stand.mzn"; include "sliding_sum.mzn"; include "circuit.mzn"; array [0..2] of var 0..1: x;
    array [1..3] of var 1..2: y; array [1..2] of var set of 1..1: s; array [1..2] of var 1..2: next;
    constraint sliding_sum(1, 2, 2, x) /\\ sum(y) = 4 + x[1] /\\ card(s[1] intersect s[2]) = 1 /\\ circuit(next);
    solve :: int_search(y, oldest, indomain_min) satisfy; output [show([v | v in x] ++ y)];"""
    found = listed(minizinc([str(tmp_path / "gsymex-stand.msc")], text, "-a", "-t", "100000"))
    assert found == [[1, 0, 1, 1, 1, 2], [1, 1, 1, 1, 2, 2]]
