"""Limits and signals. Each search here would run for hours, so ending at all shows that it was stopped."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from support.helpers import GSYMEX, last_json, require, run

# Good cuts come at once, but without breaking no search and no linear relaxation proves one the largest.
HARD = """
    bool side[1..41];
    maximize sum (p, q in 1..41 where p < q) (side[p] != side[q]);
"""
SOLVERS = [[], ["--solver", "exact"], ["--solver-command", "cadical"], ["--solver-command", "clasp", "--to", "opb"]]

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="children are found through /proc")


def family(marker):
    """The live processes that inherited the marker."""
    found = []
    for path in Path("/proc").glob("[0-9]*/environ"):
        try:
            if marker.encode() in path.read_bytes():
                found.append(int(path.parent.name))
        except OSError:
            continue
    return found


def eventually(condition):
    for _ in range(600):
        if condition():
            return True
        time.sleep(0.05)
    return False


@pytest.fixture
def start(tmp_path):
    marker = str(tmp_path)

    def start(solver, *options):
        require(*([solver[1]] if "--solver-command" in solver else [None, "exact"] if solver else []))
        (tmp_path / "hard.gs").write_text(HARD)
        words = [*GSYMEX, "solve", tmp_path / "hard.gs", "--break", "none", "--json", *solver, *options]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen(words, env={**os.environ, "TMPDIR": marker}, **pipes), marker

    yield start
    for process in family(marker):
        os.kill(process, signal.SIGKILL)


@pytest.mark.parametrize("solver", SOLVERS, ids=" ".join)
def test_a_time_limit_gives_the_best_so_far(start, solver):
    process, marker = start(solver, "--time-limit", "4")
    answer = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, answer["status"], answer["complete"]) == (1, "SAT", False)
    side = answer["solution"]["side"]
    assert answer["objective"] == sum(side) * (len(side) - sum(side))
    assert family(marker) == []
    assert [path.name for path in Path(marker).iterdir()] == ["hard.gs"]


@pytest.mark.parametrize("solver", SOLVERS[:3], ids=" ".join)
def test_ctrl_c_gives_the_best_so_far(start, solver):
    process, marker = start(solver)
    assert "objective" in process.stderr.readline()
    process.send_signal(signal.SIGINT)
    out, err = process.communicate(timeout=60)
    assert (process.returncode, json.loads(out)["status"], "Traceback" in err) == (130, "SAT", False)
    assert family(marker) == []


@pytest.mark.parametrize("solver", [SOLVERS[0], SOLVERS[3]], ids=" ".join)
def test_children_die_with_a_killed_parent(start, solver):
    process, marker = start(solver)
    assert eventually(lambda: len(family(marker)) > 1)
    process.kill()
    process.communicate()
    assert eventually(lambda: not family(marker))


def test_a_time_limit_covers_grounding():
    endless = "bool b; forall (i in 1..10000) forall (j in 1..10000 where j < 0) b;"
    process = run("solve", "-", "--from", "gs", "--time-limit", "0.3", "--json", input=endless)
    assert (process.returncode, last_json(process)["status"]) == (1, "UNKNOWN")
