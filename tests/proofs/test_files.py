"""A proof appears whole or not at all, and what cannot be proved is refused."""

import bz2
import gzip
import lzma
import os
import resource
import signal
import subprocess
import time
from itertools import repeat

import pytest
from support.dsr_checker import Checker
from support.helpers import GSYMEX, run
from support.proofs import dratify_verdict
from support.random_formulas import dimacs, pigeons

import gsymex
from gsymex.backends.compiled import Compiled
from gsymex.cli.main import main
from gsymex.proofs.derivation import Derivation

EASY, HARD = pigeons(4, 3), pigeons(15, 14)


def model_of(formula):
    return gsymex.parse(dimacs(*formula), format="cnf")


def file_of(formula, folder):
    (path := folder / "in.cnf").write_text(dimacs(*formula))
    return path


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize(("name", "module"), [("p.drat.gz", gzip), ("p.DRAT.xz", lzma), ("p.bz2", bz2)])
def test_the_ending_chooses_format_and_compression(name, module, tmp_path):
    gsymex.solve(model_of(EASY), proof=tmp_path / name)
    proof = module.decompress((tmp_path / name).read_bytes()).decode()
    assert Checker(EASY[1]).follow(proof).is_refuted
    assert dratify_verdict(dimacs(*EASY), proof).ok == ("drat" in name.lower())


def test_a_satisfiable_formula_leaves_no_proof(tmp_path):
    model = model_of(pigeons(4, 4))
    result = gsymex.solve(model, proof=tmp_path / "p.dsr")
    assert result.status == "SAT" and model.is_solution(result.solution) and names_in(tmp_path) == []
    (tmp_path / "p.dsr").write_text("old")
    assert "earlier run" in gsymex.solve(model, proof=tmp_path / "p.dsr").notes[-1]
    assert names_in(tmp_path) == ["p.dsr"] and (tmp_path / "p.dsr").read_text() == "old"


@pytest.mark.parametrize("text", ["p cnf 0 0\n", "p cnf 3 0\n", "p cnf 2 1\n1 -1 0\n", "p cnf 2 2\n1 0\n-2 0\n"])
def test_a_formula_with_nothing_to_solve(text, tmp_path):
    assert gsymex.solve(gsymex.parse(text, format="cnf"), proof=tmp_path / "p.drat").status == "SAT"
    assert names_in(tmp_path) == []


def test_a_time_limit_leaves_no_proof(tmp_path):
    result = gsymex.solve(model_of(HARD), breaking="none", time_limit=0.2, proof=tmp_path / "p.dsr")
    assert (result.status, result.complete, names_in(tmp_path)) == ("UNKNOWN", False, [])


def test_a_time_limit_leaves_neither_steps_nor_output(tmp_path, monkeypatch):
    monkeypatch.setattr(Derivation, "lines", lambda _: repeat(""))
    monkeypatch.chdir(tmp_path)
    file_of(EASY, tmp_path)
    assert main(["compile", "in.cnf", "-o", "out.cnf", "--proof", "p.drat", "--break=none", "--time-limit=0.2"]) == 1
    assert names_in(tmp_path) == ["in.cnf"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_no_proof(number, tmp_path):
    words = ["solve", file_of(HARD, tmp_path), "--break", "none", "--proof", tmp_path / "p.dsr"]
    with subprocess.Popen([*GSYMEX, *words], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not any(path.stat().st_size for path in tmp_path.glob(".*")):
            time.sleep(0.02)
        process.send_signal(number)
    assert (process.returncode, names_in(tmp_path)) == (130, ["in.cnf"])


def test_a_full_disk_leaves_no_proof(tmp_path):
    words = ["solve", file_of(HARD, tmp_path), "--break", "none", "--proof", tmp_path / "p.dsr"]
    process = run(*words, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000)))
    assert (process.returncode, process.stdout, names_in(tmp_path)) == (2, "", ["in.cnf"])
    assert "p.dsr: cannot write the file" in process.stderr


@pytest.mark.parametrize("header", ["p cnf 12 21\n", "p cnf 12 23\n", "p cnf 5 22\n", ""])
def test_a_wrong_header_is_pointed_out(header, tmp_path):
    model = gsymex.parse(header + dimacs(*EASY).partition("\n")[2], format="cnf")
    assert any("'p cnf 12 22'" in note for note in gsymex.solve(model, proof=tmp_path / "p.dsr").notes)
    assert Checker(EASY[1]).follow((tmp_path / "p.dsr").read_text()).is_refuted
    assert not any("header" in note for note in gsymex.solve(model_of(EASY), proof=tmp_path / "p.dsr").notes)


def test_a_projection_does_not_hold_the_breaking_back(tmp_path):
    model = gsymex.parse("c p show 1 2 0\n" + dimacs(*EASY), format="cnf")
    compiled = gsymex.compile(model, proof=tmp_path / "p.dsr")
    assert "show" not in "".join(compiled.lines()) and any("projection" in note for note in compiled.notes)
    assert Checker(EASY[1]).follow((tmp_path / "p.dsr").read_text()).is_refuted


@pytest.mark.parametrize(
    ("words", "way_out"),
    [
        ("solve in.gs --proof p.dsr", "gsymex compile --break none"),
        ("compile in.opb --proof p.dsr", "gsymex compile --break none"),
        ("compile in.cnf -o out.opb --proof p.dsr", "compile to cnf"),
        ("compile in.cnf --break lex --proof p.dsr", "--break auto or none"),
        ("solve in.cnf --break sbds --proof p.dsr", "--break auto or none"),
        ("solve in.cnf --solver cpsat --proof p.dsr", "--solver cadical"),
        ("solve in.cnf --solver glucose4 --proof p.dsr", "gsymex compile --proof"),
        ("solve in.cnf --solver-command true --proof p.dsr", "gsymex compile --proof"),
        ("solve in.cnf --all --proof p.dsr", "drop --all"),
        ("solve in.cnf --jobs 2 --proof p.dsr", "drop --jobs"),
        ("solve in.cnf --proof p.lrat", "drat-trim -L"),
        ("solve in.cnf --proof p.dsr.zst", ".gz, .xz or .bz2"),
        ("solve in.cnf --proof -", "such as proof.dsr"),
        ("solve in.cnf --proof in.cnf", "another name"),
        ("compile in.cnf -o p.dsr --proof ./p.dsr", "another name"),
        ("solve in.cnf --proof nowhere/p.dsr", "No such file"),
        ("solve in.cnf --proof .", "Is a directory"),
        ("solve in.cnf --proof new/", "Is a directory"),
        ("solve in.cnf --proof other.cnf.gz", "a model's ending"),
        ("compile in.cnf -o nowhere/out.cnf --proof p.dsr", "No such file"),
        ("compile in.cnf -o . --proof p.dsr", "Is a directory"),
    ],
)
def test_refusals(words, way_out, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    file_of(EASY, tmp_path)
    (tmp_path / "in.gs").write_text("bool a; a;")
    (tmp_path / "in.opb").write_text("+1 x1 +1 x2 >= 1 ;\n")
    assert main(words.split()) == 2
    assert way_out in capsys.readouterr().err and names_in(tmp_path) == ["in.cnf", "in.gs", "in.opb"]


def test_a_chosen_group_is_refused(tmp_path):
    model = model_of(EASY)
    with pytest.raises(gsymex.InputError, match="no chosen group"):
        gsymex.solve(model, group=gsymex.detect(model), proof=tmp_path / "p.dsr")


@pytest.mark.parametrize("function", [gsymex.solve, gsymex.compile])
def test_python_does_not_overwrite_the_input(function, tmp_path):
    path = file_of(EASY, tmp_path)
    with pytest.raises(gsymex.InputError, match="a model's ending"):
        function(gsymex.load(path), proof=path)
    assert path.read_text() == dimacs(*EASY)


@pytest.mark.parametrize("command", ["solve", "compile"])
def test_the_proof_does_not_replace_the_file_that_is_printed_to(command, tmp_path):
    (log := tmp_path / "log").write_text("old")
    with log.open("a") as stream:
        words = [*GSYMEX, command, file_of(EASY, tmp_path), "--proof", "/dev/stdout"]
        process = subprocess.run(words, stdout=stream, stderr=subprocess.PIPE, text=True)
    assert (process.returncode, log.read_text()) == (2, "old") and "cannot share" in process.stderr


def test_a_pipe_is_compressed_as_its_ending_asks(tmp_path):
    os.mkfifo(pipe := tmp_path / "p.dsr.gz")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as stream:
        gsymex.solve(model_of(EASY), proof=pipe)
        assert Checker(EASY[1]).follow(gzip.decompress(stream.read()).decode()).is_refuted


def test_an_interrupt_after_the_last_step_leaves_no_proof(tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Compiled, "_of_formula", interrupt)
    with pytest.raises(KeyboardInterrupt):
        gsymex.compile(model_of(EASY), proof=tmp_path / "p.dsr")
    assert names_in(tmp_path) == []
