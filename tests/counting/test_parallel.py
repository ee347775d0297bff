import json
import os
import re
import signal
import subprocess
import time
from random import Random

import pytest
from support.helpers import EXAMPLES, GSYMEX, ROOT, example, require, seeds
from support.value_models import value_case

import gsymex
from gsymex.counting import by_tree, remaining_work
from gsymex.counting.by_levels import CubeOrder
from gsymex.detection.canonical_form import Canoniser
from gsymex.notes import PROGRESS
from gsymex.permgroups import comparison_order
from gsymex.portfolio import workers
from gsymex.processes import Child

TRIANGLE_FREE_8 = (410, 4682270)
TRIANGLE_FREE_10 = (12172, 19213627145)


def totals(result):
    return result.classes, result.solutions


def test_two_jobs_count_as_one_does(short_tasks):
    assert totals(gsymex.count(example("triangle_free", n=8), jobs=2)) == TRIANGLE_FREE_8


@seeds(4)
def test_a_portfolio_agrees_with_brute_force(seed):
    case = value_case(Random(seed), optimise=seed % 2 == 0)
    result = gsymex.solve(gsymex.parse(case.text), jobs=3, breaking=["auto", "none", "sbds-1uip"][seed % 3])
    assert (result.status, result.objective) == (case.status, case.optimum)


def test_a_limit_stops_a_portfolio_and_a_count():
    hard = example("pigeons", pigeons=21, holes=20)
    assert gsymex.solve(hard, breaking="none", jobs=2, time_limit=0.5).status == "UNKNOWN"
    assert not gsymex.count(example("triangle_free", n=14), time_limit=0.5).complete


def test_a_count_that_is_killed_goes_on_from_its_checkpoint(tmp_path):
    path = tmp_path / "state.json"
    script = "import gsymex.counting.count as c, gsymex.cli.main as m; c._SECONDS_BETWEEN_CHECKPOINTS = 0; m.run()"
    words = [GSYMEX[0], "-c", script, "count", EXAMPLES / "triangle_free.gs", "-Dn=10", "--checkpoint", path]
    with subprocess.Popen(words) as process:
        while process.poll() is None and not (path.exists() and json.loads(path.read_text())["state"]["classes"]):
            time.sleep(0.01)
        process.kill()
    assert 0 < json.loads(path.read_text())["state"]["classes"] < TRIANGLE_FREE_10[0]
    assert totals(gsymex.count(example("triangle_free", n=10), checkpoint=path, jobs=2)) == TRIANGLE_FREE_10


def test_a_checkpoint_of_format_1_goes_on(tmp_path):
    path = tmp_path / "state.json"
    path.write_text((ROOT / "tests" / "counting" / "stored" / "format1.json").read_text())
    assert totals(gsymex.count(example("triangle_free"), checkpoint=path)) == (107, 133501)


@pytest.fixture
def short_tasks(monkeypatch):
    monkeypatch.setattr(by_tree, "_LONGEST_TASK", 0)
    monkeypatch.setattr(by_tree, "_WORK_AT_A_TIME", 100)


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.usefixtures("short_tasks")
def test_a_worker_is_replaced_when_wide_integers_have_filled_its_solver(monkeypatch, jobs):
    started = []
    monkeypatch.setattr(workers, "Child", lambda work: started.append(work) or Child(work))
    monkeypatch.setattr(by_tree, "_NODES_PER_GUARD", 200)
    monkeypatch.setattr(by_tree, "_MOST_NEW_LITERALS", 500)
    pairs = gsymex.parse("set R = 1..2; int x[R] in 0..6000; sum(x) == 6000;")
    assert totals(gsymex.count(pairs, group="R", jobs=jobs)) == (3001, 6001)
    assert len(started) > jobs + 2


@pytest.mark.parametrize("method", ["tree", "levels"])
@pytest.mark.parametrize(
    "text", [(EXAMPLES / "triangle_free.gs").read_text(), "int x[1..6] in 0..9; sum(x) == 9;"], ids=["graphs", "sums"]
)
@pytest.mark.usefixtures("short_tasks")
def test_a_checkpoint_outlives_a_change_of_canonical_forms_and_of_the_order(tmp_path, monkeypatch, text, method):
    def stop(found):
        seen.append(found.solution)
        if len(seen) == 20:
            raise KeyboardInterrupt

    seen = []
    model, path = gsymex.parse(text), tmp_path / "state"
    expected = totals(gsymex.count(model))
    with pytest.raises(KeyboardInterrupt), monkeypatch.context() as patch:
        if method == "levels":
            patch.setattr(comparison_order, "_ROOM_FOR_A_CHAIN", -1)
        gsymex.count(model, checkpoint=path, on_class=stop)
    assert json.loads(path.read_text())["method"] == method
    assert 0 < json.loads(path.read_text())["state"]["classes"] < expected[0]
    key = Canoniser.key
    monkeypatch.setattr(Canoniser, "key", lambda *arguments: key(*arguments)[::-1])
    monkeypatch.setattr(CubeOrder, "choose", None)
    monkeypatch.setattr(by_tree, "preferred_points", None)
    assert totals(gsymex.count(model, checkpoint=path, on_class=lambda found: seen.append(found.solution))) == expected
    assert len({str(group.canonical(solution)) for group in [gsymex.detect(model)] for solution in seen}) == expected[0]


def test_a_checkpoint_of_format_2_goes_on_without_detection(tmp_path, monkeypatch):
    path = tmp_path / "state.json"
    path.write_text((ROOT / "tests" / "counting" / "stored" / "format2.json").read_text())
    assert 0 < json.loads(path.read_text())["state"]["classes"] < 107
    result = gsymex.count(example("triangle_free"), checkpoint=path, detect_limit=0)
    assert (*totals(result), result.order, result.whole_group) == (107, 133501, 5040, True)


def test_a_checkpoint_keeps_to_the_group_that_was_chosen(tmp_path):
    model, path = gsymex.parse("int x[1..4] in 0..9; sum(x) == 9;"), tmp_path / "state"
    expected = totals(gsymex.count(model, group=["(x[1] x[2])", "(x[2] x[3])"], checkpoint=path))
    assert totals(gsymex.count(model, group=["(x[1] x[2] x[3])", "(x[1] x[3])"], checkpoint=path)) == expected
    for other in (None, ["(x[2] x[3])", "(x[3] x[4])"], ["(x[1] x[2])"]):
        with pytest.raises(gsymex.InputError, match="another group: 2 given generators"):
            gsymex.count(model, group=other, checkpoint=path)
    path.write_text((ROOT / "tests" / "counting" / "stored" / "format1.json").read_text())
    with pytest.raises(gsymex.InputError, match="another group: the detected group"):
        gsymex.count(example("triangle_free"), group="V", checkpoint=path)


def test_progress_says_how_long_is_left(monkeypatch, caplog, short_tasks):
    monkeypatch.setattr(remaining_work, "_SECONDS_BEFORE_A_SURVEY", 0)
    with caplog.at_level(PROGRESS, "gsymex"):
        assert totals(gsymex.count(example("triangle_free", n=8))) == TRIANGLE_FREE_8
    assert any(re.fullmatch(r"\[#* *\] \d+ classes, about \d+ seconds? left", line) for line in caplog.messages)


def test_a_limit_during_detection_leaves_no_checkpoint_in_the_way(tmp_path):
    assert not gsymex.count(example("queens"), checkpoint=tmp_path / "state", time_limit=0).complete
    assert totals(gsymex.count(example("queens"), checkpoint=tmp_path / "state")) == (12, 92)


@pytest.mark.parametrize(
    ("old", "new", "size", "complaint"),
    [
        ("", "", 6, "different model"),
        ('"version": 1', '"version": 7', 7, "format version 7"),
        ('"level": ', '"level": 1', 7, "damaged"),
        ("{", "", 7, "no checkpoint"),
    ],
)
def test_a_wrong_checkpoint_is_refused_and_left_alone(tmp_path, old, new, size, complaint):
    path = tmp_path / "state.json"
    text = (ROOT / "tests" / "counting" / "stored" / "format1.json").read_text().replace(old, new)
    path.write_text(text)
    with pytest.raises(gsymex.InputError, match=complaint):
        gsymex.count(example("triangle_free", n=size), checkpoint=path)
    assert path.read_text() == text


def test_a_cluster_counts_and_solves_also_when_a_worker_is_killed(monkeypatch):
    require(module="distributed")
    from distributed import LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, silence_logs=50, **local) as cluster:
        address, kills = cluster.scheduler_address, []

        def kill_a_worker(_):
            if not kills:
                kills.append(next(iter(cluster.workers.values())).pid)
                os.kill(kills[0], signal.SIGKILL)

        result = gsymex.count(example("triangle_free", n=10), scheduler=address, on_class=kill_a_worker)
        assert (totals(result), len(kills)) == (TRIANGLE_FREE_10, 1)
        assert gsymex.solve(example("bin_packing"), scheduler=address).objective == 7
        monkeypatch.setattr("gsymex.portfolio.workers._versions", lambda: "gsymex 0")
        with pytest.raises(gsymex.SolverError, match="a worker has gsymex") as refusal:
            gsymex.count(example("queens"), scheduler=address)
        assert "install gsymex 0" in refusal.value.hint
