"""A count by a tree goes on in the order in which it began, whatever the heuristics choose today."""

import json
import shutil
from math import comb

import pytest
from support.helpers import ROOT

import gsymex
from gsymex.counting.checkpoints import _checksum
from gsymex.permgroups.comparison_order import Scan
from gsymex.symmetry.minimal_images import FactorScan

STORED = ROOT / "tests" / "compat" / "stored"
# Wreath products, whose axes are guessed. A class of the last two says how many of four rows have 1, 2 and 3 ones.
CASES = [("free.gs", 1, 4**5), ("rows.gs", comb(6, 2), 7**4), ("clauses.cnf", comb(7, 3), 8**4)]


def old_checkpoint(model, folder):
    return shutil.copy(STORED / "65c309d" / f"{model.partition('.')[0]}.tree.checkpoint", folder / "checkpoint")


def stop(found):
    raise KeyboardInterrupt


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(("model", "classes", "solutions"), CASES)
def test_format_2_goes_on_with_the_axes_that_were_guessed_then(tmp_path, model, classes, solutions, jobs):
    path, listed = old_checkpoint(model, tmp_path), []
    before = json.loads(path.read_text())
    count = gsymex.count(STORED / "models" / model, checkpoint=path, on_class=listed.append, jobs=jobs)
    assert (count.classes, count.solutions) == (classes, solutions)
    assert before["state"]["classes"] + len(listed) == classes
    after = json.loads(path.read_text())
    assert (before["version"], after["version"]) == (2, 3)
    assert after["state"]["positions"] == before["state"]["positions"]


@pytest.mark.parametrize("jobs", [1, 2])
def test_format_3_asks_no_heuristic(tmp_path, monkeypatch, jobs):
    model, path = STORED / "models" / "rows.gs", old_checkpoint("rows.gs", tmp_path)
    with pytest.raises(gsymex.Interrupted):
        gsymex.count(model, checkpoint=path, on_class=stop)
    before = json.loads(path.read_text())
    assert before["version"] == 3 and before["state"]["paths"] and before["state"]["plans"][0]["axes"]
    monkeypatch.setattr("gsymex.symmetry.minimal_images.guessed_axes", None)
    monkeypatch.setattr("gsymex.permgroups.comparison_order._ROOM_FOR_A_CHAIN", -1)
    monkeypatch.setattr(FactorScan, "_known_axes", None)
    monkeypatch.setattr(Scan, "_turns", None)
    count = gsymex.count(model, checkpoint=path, jobs=jobs)
    assert (count.classes, count.solutions) == (comb(6, 2), 7**4)


@pytest.mark.parametrize("version", [2, 3])
def test_an_order_that_no_plan_gives_is_refused_and_kept(tmp_path, version):
    model, path = STORED / "models" / "rows.gs", old_checkpoint("rows.gs", tmp_path)
    if version == 3:
        gsymex.count(model, checkpoint=path)
    content = json.loads(path.read_text())
    content["state"]["positions"][0].reverse()
    content["checksum"] = _checksum({name: content[name] for name in ("group", "method", "state")})
    path.write_text(text := json.dumps(content))
    with pytest.raises(gsymex.InputError, match="ordered the solutions otherwise"):
        gsymex.count(model, checkpoint=path)
    assert path.read_text() == text
