"""gsymex, gsymex without breaking, and CP-SAT on the same models."""

from __future__ import annotations

import json
import sys
from collections.abc import Sequence
from pathlib import Path

from benchmarks.harness import Instance, Run, agreed, heading, measure, on_each_core, row, total


def _instances(model: str, names: Sequence[str], values: str) -> list[Instance]:
    return [Instance(model, dict(zip(names, map(int, row.split(","))))) for row in values.split()]


# Tables 1 and 2 of Ramani and Markov.
PAPER = [
    *_instances("bibd", ["v", "k", "lambda"], "7,3,1 6,3,2 7,3,2 9,3,1 8,4,3"),
    *_instances("golfers", "gsw", "2,5,4 2,6,4 2,7,4 2,8,5 3,5,4 3,6,4 3,7,4 4,5,4 4,6,5 4,7,4 4,9,4"),
    *_instances("golfers", "gsw", "5,4,3 5,5,4 5,7,4 5,8,3 6,4,3 6,5,3 6,6,3 7,5,3 7,5,5"),
    *_instances("hamming", "nbd", "10,15,9 10,10,5 10,15,8 12,20,12"),
]


_SIZES = ["30-1", "30-2", "40-3", "40-4", "40-5", "60-6"]
COLOURING = [Instance("colouring", data=f"colouring-{size}") for size in _SIZES]
CONCERT = [Instance("concert", data=f"concert-{size}") for size in _SIZES]
_LENGTHS = [27, 82, 18, 42, 25, 73, 67, 70, 93, 58, 36, 22, 72, 13, 59, 65, 87, 10, 99, 67]
MAKESPAN = Instance("makespan", {"machines": 5, "length": _LENGTHS})


# The times of all runs that ended with an answer, for the cactus plot.
FINISHED: dict[str, list[float]] = {"gsymex": [], "gsymex --break none": [], "CP-SAT, one worker": []}


def run_cpsat(instance: Instance, limit: float, *options: str) -> Run:
    data = dict(instance.params)
    for path in instance.files[1:]:
        data |= json.loads(path.read_text())
    script = Path(__file__).with_name("cpsat.py")
    return measure([sys.executable, script, instance.model, json.dumps(data), *options], limit)


def compare(title: str, instances: Sequence[Instance], limit: float) -> None:
    title = f"{title}, with a limit of {limit:g} s"
    heading(title, "Instance", "Answer", "gsymex", "MB", "`--break none`", "CP-SAT")
    table = []

    def race(instance: Instance) -> list[Run]:
        ours = [measure(instance.command("solve", "--break", method), limit) for method in ("auto", "none")]
        return [*ours, run_cpsat(instance, limit)]

    for instance, runs in zip(instances, on_each_core(race, instances)):
        row(instance.name, agreed(instance.name, runs), runs[0], f"{runs[0].megabytes:.0f}", *runs[1:])
        table.append(runs)
    ours, unbroken, peer = columns = list(zip(*table))
    for name, column in zip(FINISHED, columns):
        FINISHED[name] += [run.seconds for run in column if run.output is not None]
    solved = [sum(run.output is not None for run in column) for column in columns]
    row("solved", "", solved[0], "", *solved[1:])
    most = f"at most {max(run.megabytes for run in ours):.0f}"
    row("total", "", f"{total(ours):.1f}", most, f"{total(unbroken):.1f}", f"{total(peer):.1f}")
    print(f"\ngsymex takes {total(ours) / total(peer):.3f} of CP-SAT's total time.")


def paper(limit: float) -> None:
    compare("The 29 instances of Ramani and Markov", PAPER, limit)


def values(limit: float) -> None:
    limit = min(limit, 10)
    compare("Graph colouring", COLOURING, limit)
    compare("Concert halls", CONCERT, limit)
    compare("Jobs on equal machines", [MAKESPAN], limit)
    compare("A design that does not exist", _instances("bibd", ["v", "k", "lambda"], "15,5,2"), limit)


def break_symmetry(limit: float) -> None:
    """Whole processes, so each time includes importing OR-Tools and stating the model."""
    heading(f"Plain CP-SAT models, with a limit of {limit:g} s", "Instance", "Answer", "`break_symmetry`", "Alone")
    table = []
    for instance in (*_instances("golfers", "gsw", "5,8,3"), *_instances("hamming", "nbd", "10,15,9")):
        runs = [run_cpsat(instance, limit, "--break"), run_cpsat(instance, limit)]
        row(instance.name, agreed(instance.name, runs), *runs)
        table.append(runs)
    row("total", "", *(f"{total(column):.1f}" for column in zip(*table)))
