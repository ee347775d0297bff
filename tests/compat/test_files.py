"""Checkpoints, compiled files and files of generators that commit 65c309d wrote."""

import json
import shutil
from math import comb

import pytest
from support.helpers import ROOT, require

import gsymex

MODELS = ROOT / "tests" / "compat" / "stored" / "models"
FILES = MODELS.parent / "65c309d"


@pytest.mark.parametrize("method", ["tree", "levels"])
@pytest.mark.parametrize(
    # 26 partitions of 9 have at most six parts, and 34 graphs have five vertices.
    ("name", "group", "classes", "solutions"),
    [("sums", None, 26, comb(14, 5)), ("graphs", "V", 34, 2**10)],
)
def test_a_checkpoint_of_version_2_goes_on(tmp_path, method, name, group, classes, solutions):
    stored, listed = FILES / f"{name}.{method}.checkpoint", []
    before = json.loads(stored.read_text())
    assert (before["version"], before["method"]) == (2, method)
    assert 0 < before["state"]["classes"] < classes
    checkpoint = shutil.copy(stored, tmp_path)
    count = gsymex.count(MODELS / f"{name}.gs", group=group, checkpoint=checkpoint, on_class=listed.append)
    assert (count.classes, count.solutions) == (classes, solutions)
    assert before["state"]["classes"] + len(listed) == classes


def test_an_answer_to_cnf_of_version_2_decodes():
    assert "gsymex format 2" in (FILES / "pigeons.cnf").read_text()
    solution = gsymex.decode(FILES / "pigeons.cnf", FILES / "pigeons.answer").solution
    assert gsymex.load(MODELS / "pigeons.cnf").is_solution(solution)


def test_a_minizinc_breaking_file_of_version_1_keeps_some_solutions():
    require("minizinc")
    files = [MODELS / "colours.mzn", MODELS / "colours.dzn", FILES / "breaking.mzn"]
    assert "MiniZinc format 1" in files[-1].read_text()
    kept = gsymex.solve(gsymex.load(*files), all_solutions=True, breaking="none")
    assert 1 <= kept.solution_count < 24


@pytest.mark.parametrize(("name", "order"), [("queens.gs", 8), ("pigeons.cnf", 36), ("path.fzn", 12)])
def test_a_file_of_generators_gives_its_group(name, order):
    assert gsymex.detect(MODELS / name, group=FILES / f"{name}.generators").order == order
