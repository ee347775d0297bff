"""gsymex inside somebody else's program."""

import multiprocessing
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from support.helpers import EXAMPLES, example, require

import gsymex


def count_queens(size):
    return gsymex.count(example("queens", n=size), jobs=2).solutions


def solve_bins(bins):
    return gsymex.solve(example("bin_packing", bins=bins), jobs=2).status


def test_the_hosts_own_children_live_on():
    context = multiprocessing.get_context("fork")
    children = []

    def start_a_child(_):
        if not children:
            children.append(context.Process(target=time.sleep, args=[60]))
            children[0].start()

    gsymex.count(example("queens", n=6), on_class=start_a_child, jobs=2)
    try:
        assert children[0].is_alive()
    finally:
        children[0].kill()


def test_threads_count_and_solve_at_once_from_a_cold_start():
    script = (
        "import gsymex; from concurrent.futures import ThreadPoolExecutor\n"
        f"def work(n): m = gsymex.load({str(EXAMPLES / 'queens.gs')!r}, params=dict(n=n)); "
        "return gsymex.count(m).solutions, gsymex.solve(m).status\n"
        "print(list(ThreadPoolExecutor(4).map(work, [3, 6, 7, 8])))"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True, timeout=100)
    assert printed.strip() == str([(0, "UNSAT"), (4, "SAT"), (40, "SAT"), (92, "SAT")])


def test_workers_outlive_the_thread_that_started_them():
    classes, first = gsymex.classes(example("triangle_free", n=7), jobs=2), []
    thread = threading.Thread(target=lambda: first.append(next(classes)))
    thread.start()
    thread.join()
    time.sleep(0.1)
    assert len([*first, *classes]) == 107


def test_a_call_from_a_worker_of_a_pool():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map(count_queens, [6]) == [4]
        assert pool.map(solve_bins, [6]) == ["UNSAT"]


def test_a_thread_leaves_no_thread_behind():
    before = threading.active_count()
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(count_queens, 6).result() == 4
    for thread in threading.enumerate():
        if thread.name == "gsymex":
            thread.join(10)
    assert threading.active_count() <= before


DURING_AN_IMPORT = """
import sys, threading, types, gsymex
for name in sys.argv[1:]:
    sys.modules[name] = None if name == "_imp" else types.ModuleType(name)
from gsymex.budgets import Deadline
from gsymex.processes import isolated
has_begun = threading.Event()
threading.Thread(target=__import__, args=["slow"]).start()
has_begun.wait()
print(isolated(lambda: isolated(lambda: __import__("slow").ANSWER, Deadline(20)), Deadline(20)))
"""


@pytest.mark.parametrize("missing", [[], ["_imp"], ["importlib._bootstrap"]])
def test_a_fork_waits_for_another_threads_import_even_without_cpythons_private_names(missing, tmp_path):
    (tmp_path / "slow.py").write_text("import __main__, time\n__main__.has_begun.set()\ntime.sleep(0.3)\nANSWER = 42\n")
    (tmp_path / "host.py").write_text(DURING_AN_IMPORT)
    assert subprocess.check_output([sys.executable, tmp_path / "host.py", *missing], text=True, timeout=60) == "42\n"


WITHOUT_FORK = """
import os, select, signal, sys
for module, names in ((os, "fork killpg setpgid register_at_fork"), (select, "poll"),
                      (signal, "SIGPIPE SIGKILL SIGSTOP SIGCONT SIGALRM setitimer pthread_sigmask")):
    for name in names.split():
        delattr(module, name)
import gsymex
from gsymex import *
from gsymex.cli.main import main
for command in ("detect", "compile", "solve", "count"):
    print(command, main([command, sys.argv[1], "--time-limit", "60", "--quiet"]), file=sys.stderr)
"""


def test_a_system_without_fork_detects_and_compiles_and_says_what_it_cannot_do():
    process = subprocess.run(
        [sys.executable, "-c", WITHOUT_FORK, EXAMPLES / "queens.gs"], capture_output=True, text=True
    )
    assert process.stdout.startswith("order 8\n")
    assert [line for line in process.stderr.splitlines() if not line.startswith("hint")] == [
        "detect 0",
        "compile 0",
        "error: solving needs fork, which this system lacks",
        "solve 3",
        "error: counting needs fork, which this system lacks",
        "count 3",
    ]


def test_a_lost_scheduler_is_an_error_and_no_traceback(monkeypatch):
    require(module="distributed")
    monkeypatch.setattr("gsymex.portfolio.workers._CONNECT_SECONDS", 3)
    serve = (
        "import sys, distributed; cluster = distributed.LocalCluster(n_workers=1, processes=False, protocol='tcp', "
        "host='127.0.0.1', dashboard_address=None, worker_dashboard_address='127.0.0.1:0', silence_logs=50); "
        "print(cluster.scheduler_address, flush=True); sys.stdin.read()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", serve], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as host:
        address = host.stdout.readline().strip()
        with pytest.raises(gsymex.SolverError, match="is lost"):
            gsymex.count(
                example("triangle_free", n=14), scheduler=address, on_class=lambda _: host.kill() or host.wait()
            )
