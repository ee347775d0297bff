import pickle
import re
import subprocess

import pytest
from pysat.formula import CNF
from pysat.solvers import Solver
from support.helpers import ROOT, example, listed, require

import gsymex
from gsymex.formats.files import write_text

STORED = ROOT / "tests" / "backends" / "stored"


def test_cnf_is_read_by_pysat_and_decodes(tmp_path):
    model = example("queens")
    compiled = gsymex.compile(model)
    compiled.write(tmp_path / "queens.cnf.gz")
    with Solver(bootstrap_with=CNF(from_file=str(tmp_path / "queens.cnf.gz"))) as solver:
        assert solver.solve()
        assert model.is_solution(compiled.decode(solver.get_model()))
    with pytest.raises(gsymex.SolverError, match="does not check"):
        compiled.decode([])


@pytest.mark.parametrize("to", ["cnf", "opb"])
@pytest.mark.parametrize(
    "source", [("int x[1..3] in 1..3; alldifferent(x);", "gs"), ("p cnf 3 2\n1 2 0 -1 3 0\n", "cnf")]
)
def test_a_formula_comes_line_by_line(source, to, tmp_path):
    compiled = gsymex.compile(gsymex.parse(source[0], format=source[1]), to)
    compiled.write(tmp_path / "out")
    assert list(compiled.lines()) == (tmp_path / "out").read_text().splitlines(keepends=True)


@pytest.mark.parametrize("to", ["cnf", "opb", "gs", "fzn"])
def test_a_compiled_model_pickles(to):
    model = example("queens", n=5)
    compiled = gsymex.compile(model, to)
    restored = pickle.loads(pickle.dumps(compiled))
    assert list(restored.lines()) == list(compiled.lines())
    if to == "cnf":
        with Solver(bootstrap_with=CNF(from_string="".join(compiled.lines()))) as solver:
            assert solver.solve()
            assert model.is_solution(restored.decode(solver.get_model()))


def test_opb_keeps_linear_constraints_and_the_objective():
    model = gsymex.parse("bool a, b, c; int2 x; 2 * a + 3 * b - x >= 1; a + b + c == 2; maximize 5 * c + x;")
    lines = [line.strip() for line in gsymex.compile(model, "opb", breaking="none").lines()]
    assert lines[0] == "* #variable= 5 #constraint= 2"
    assert [line for line in lines if line[0] != "*"] == [
        "min: -5 x3 -1 x4 -2 x5 ;",
        "+2 x1 +3 x2 -1 x4 -2 x5 >= 1 ;",
        "+1 x1 +1 x2 +1 x3 = 2 ;",
    ]


def test_opb_has_only_linear_terms_and_a_true_header():
    header, *lines = "".join(gsymex.compile(example("golfers", g=3, s=2, w=2), "opb").lines()).splitlines(True)
    body = [line for line in lines if line[0] != "*"]
    assert all(re.fullmatch(r"([-+]\d+ x\d+ )+>?= -?\d+ ;\n", line) for line in body)
    largest = max(int(number) for line in body for number in re.findall(r"x(\d+)", line))
    assert header == f"* #variable= {largest} #constraint= {len(body)}\n"


@pytest.mark.parametrize(("to", "program", "status"), [("cnf", "cadical", "SAT"), ("opb", "clasp", "OPTIMAL")])
def test_decoding_needs_only_the_compiled_file(tmp_path, to, program, status):
    require(program)
    model = example("concert", n=3, halls=1, start=[1, 2, 4], end=[2, 4, 5], price=[3, 5, 4])
    gsymex.compile(model, to).write(tmp_path / "file")
    (tmp_path / "answer").write_bytes(subprocess.run([program, tmp_path / "file"], capture_output=True).stdout)
    result = gsymex.decode(tmp_path / "file", tmp_path / "answer")
    assert (result.status, result.complete) == (status, True)
    assert model.is_solution(result.solution)
    assert status == "SAT" or result.objective == 7


@pytest.mark.parametrize("to", ["cnf", "opb"])
def test_files_of_format_1_decode(to):
    result = gsymex.decode(STORED / f"format1.{to}", STORED / f"format1.{to}.answer")
    assert result.solution == {"x1": 3, "x2": 4}


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("gsymex format 1", "gsymex format 99", "version 99"),
        ("c gsymex", "c", "no variable map"),
        ("var x1 = ", "var x1 = ?", "damaged"),
        ("c gsymex var x1", "c", "does not fit"),
    ],
)
def test_a_bad_variable_map(tmp_path, old, new, complaint):
    (tmp_path / "file").write_text((STORED / "format1.cnf").read_text().replace(old, new))
    with pytest.raises(gsymex.InputError, match=complaint):
        gsymex.decode(tmp_path / "file", STORED / "format1.cnf.answer")


def test_wide_numbers_in_opb_get_a_warning_and_a_hint():
    require("clasp")
    model = gsymex.parse("int32 x, y; x + y == 5;")
    assert "32 bits" in gsymex.compile(model, "opb").notes[-1]
    with pytest.raises(gsymex.SolverError) as refusal:
        gsymex.solve(model, solver_command="clasp", to="opb")
    assert "32 bits" in refusal.value.hint
    assert "32 bits" not in str(gsymex.compile(example("circle"), "opb").notes)


def test_gs_output_loads_when_presolve_narrows_an_integer_to_a_bit():
    text = "".join(gsymex.compile(gsymex.parse("int x, y in 0..5; x <= 1; y <= 1; x != y;"), "gs").lines())
    assert len(listed(text)) == 1


def test_a_failed_write_leaves_the_old_file_alone(tmp_path):
    def pieces():
        yield "new"
        raise KeyboardInterrupt

    (tmp_path / "file").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_text(tmp_path / "file", pieces())
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("file", "old")]


def test_no_comment_misleads_a_proof_checker():
    """drat-trim takes the first 'cnf' for the header, and can take a comment after that for the empty clause."""
    text = "".join(gsymex.compile(gsymex.parse("p cnf 2 1\n1 2 0\n", format="cnf")).lines())
    before, _, after = text.partition("cnf")
    assert before.endswith("\np ") and "c" not in after


@pytest.mark.parametrize(("version", "word"), [(1, "cnf"), (2, "dimacs")])
def test_both_versions_of_a_file_from_cnf_decode(version, word, tmp_path):
    (tmp_path / "out.cnf").write_text(f"c gsymex format {version}\nc gsymex input {word} 2\np cnf 3 2\n1 2 0\n3 0\n")
    (tmp_path / "answer").write_text("s SATISFIABLE\nv -1 2 3 0\n")
    assert gsymex.decode(tmp_path / "out.cnf", tmp_path / "answer").solution == {"x": [0, 1]}
