"""The solver lcg: its speed, and the comparisons of the papers on breaking during search."""

from __future__ import annotations

import tempfile
from functools import partial
from itertools import combinations
from pathlib import Path
from random import Random

from benchmarks.against_cpsat import COLOURING, CONCERT
from benchmarks.gecode import DESIGNS, list_designs
from benchmarks.harness import (
    GSYMEX,
    Instance,
    Run,
    agreed,
    heading,
    measure,
    on_each_core,
    python,
    ratio_heading,
    ratio_row,
    row,
)

_MINISAT = """
import json, sys, time
from pysat.formula import CNF
from pysat.solvers import Solver
solver = Solver(name="minisat22", bootstrap_with=CNF(from_file=sys.argv[1]))
start = time.perf_counter()
status = "SAT" if solver.solve() else "UNSAT"
print(json.dumps({"status": status, "stats": {"solve": time.perf_counter() - start, **solver.accum_stats()}}))
"""
_MEMORY = """
import json, resource, sys, time, gsymex
from gsymex.backends.lcg.options import Search
from gsymex.backends.lcg.backend import prepared
engine = prepared(gsymex.load(sys.argv[1], params={"pigeons": 21, "holes": 20}), [], Search()).engine
start, peaks = time.monotonic(), []
while len(peaks) < 5:
    engine.search(2000, 1)
    if time.monotonic() - start > float(sys.argv[2]) * (len(peaks) + 1):
        peaks.append([engine.failures, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024])
print(json.dumps({"peaks": peaks}))
"""
# With a direction, `auto` is one search that breaks, and so has one number of failures.
_FIXED = ("--var-order=min-domain", "--lex=min")


def _effort(run: Run) -> str:
    return f"{run.answer['stats']['failures']:,} / {run}" if run.output else str(run)


def _each(limit: float, commands: list[list[str]]) -> list[Run]:
    return [measure(command, limit) for command in commands]


def nogoods(limit: float) -> None:
    limit = min(limit, 5)
    methods = {
        "none": "none",
        "choice": "sbds-choice",
        "crippled": "sbds-crippled",
        "1UIP": "sbds-1uip",
        "static": "auto",
    }
    for title, instances in (("Graph colouring", COLOURING), ("Concert halls", CONCERT)):
        heading(f"{title} with lcg: failures / seconds, with a limit of {limit:g} s", "Instance", *methods)
        choice = learnt = 0
        commands = [[i.command("solve", *_FIXED, "--break", method) for method in methods.values()] for i in instances]
        for instance, runs in zip(instances, on_each_core(partial(_each, limit), commands)):
            agreed(instance.name, runs)
            row(instance.name, *map(_effort, runs))
            if runs[1].output and runs[3].output:
                choice, learnt = (
                    choice + runs[1].answer["stats"]["failures"],
                    learnt + runs[3].answer["stats"]["failures"],
                )
        if choice:
            print(f"\nWhere both finish, 1UIP takes {learnt / choice:.3f} of choice's failures.")


def filters(limit: float) -> None:
    names = ("gac", "incngs", "wnc", "gwic")
    heading("`lresbds`: solutions / failures / seconds", "Instance", *names)
    for instance, order in (
        (Instance("bibd", {"v": 7, "k": 3, "lambda": 5}), "max"),
        (Instance("lee_code", {"n": 5, "c": 2, "b": 10}), "min"),
        (Instance("cover_array", {"k": 4, "g": 2, "b": 13}), "min"),
    ):
        options = ["--all", "--break=lresbds", "--var-order=input", f"--value-order={order}"]
        runs = [measure(instance.command("solve", *options, f"--nogoods={name}"), limit) for name in names]
        row(
            instance.name,
            *(f"{run.answer['solution_count']:,} / {_effort(run)}" if run.output else run for run in runs),
        )


def value_orders(limit: float) -> None:
    limit = min(limit, 4)
    methods = ("signature", "forced", "restarts", "dominance", "sbds")
    heading(f"Seconds under the value orders min / max / random, with a limit of {limit:g} s", "Instance", *methods)
    for instance in (*COLOURING[:3], *CONCERT[:2]):
        orders = ("min", "max", "random")
        commands = [[instance.command("solve", "--break", m, "--value-order", o) for o in orders] for m in methods]
        table = list(on_each_core(partial(_each, limit), commands))
        agreed(instance.name, (run for runs in table for run in runs))
        row(instance.name, *(" / ".join(str(run) if run.output else "-" for run in runs) for runs in table))


def _formulas() -> dict[str, list[list[int]]]:
    rng = Random(2)
    cells = [[9 * pigeon + hole + 1 for hole in range(9)] for pigeon in range(10)]
    return {
        "random 3-SAT, 250 variables": [
            [v * rng.choice((1, -1)) for v in rng.sample(range(1, 251), 3)] for _ in range(1065)
        ],
        "10 pigeons, 9 holes": [*cells, *([-a, -b] for column in zip(*cells) for a, b in combinations(column, 2))],
    }


def core(limit: float) -> None:
    heading("Millions of propagations a second", "Formula", "lcg", "MiniSat 2.2", "Ratio")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "formula.cnf")
        for name, clauses in _formulas().items():
            path.write_text("".join(" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses))
            ours = measure([*GSYMEX, "solve", path, "--solver=lcg", "--break=none", "--json"], 120)
            runs = [ours, measure(python(_MINISAT, path), 120)]
            agreed(name, runs)
            rates = [run.answer["stats"]["propagations"] / run.answer["stats"]["solve"] / 1e6 for run in runs]
            row(name, *(f"{rate:.2f}" for rate in rates), f"{rates[0] / rates[1]:.2f}")
    ratio_heading(f"Listing the {DESIGNS:,} double-lex designs")
    options = ["--solver=lcg", "--all", "--break=double-lex", "--lex=max"]
    ours = measure(Instance("bibd", {"lambda": 5}).command("solve", *options), limit)
    if ours.output and ours.answer["solution_count"] != DESIGNS:
        raise SystemExit(f"lcg listed {ours.answer['solution_count']} designs")
    ratio_row("lcg", ours.seconds, "Gecode", list_designs(limit).seconds)


def memory(limit: float) -> None:
    """Ten times the limit."""
    heading("Memory while lcg works on 21 pigeons without breaking", "Seconds", "Failures", "Peak MB")
    run = measure(python(_MEMORY, *Instance("pigeons").files, 2 * limit), 20 * limit + 60)
    for step, (failures, megabytes) in enumerate(run.answer["peaks"], 1):
        row(f"{2 * limit * step:g}", f"{failures:,}", f"{megabytes:.0f}")
