"""gsymex flatzinc: the back end that MiniZinc starts."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace

import gsymex
from gsymex.budgets import Deadline, OutOfTime
from gsymex.cli.exit_statuses import FINAL
from gsymex.cli.printing import print_lines
from gsymex.cli.shared_options import add_limit_options, chosen_limits, stopped_at
from gsymex.formats.files import display_name, read_text
from gsymex.formats.flatzinc.reader import read_flat_model
from gsymex.formats.flatzinc.values import assignments
from gsymex.limits import limited
from gsymex.model.written import Solution
from gsymex.notes import LOG, WARNING

SUMMARY = "solve FlatZinc by MiniZinc's protocol for solvers"
EXAMPLE = "gsymex flatzinc -a model.fzn"

_UNKNOWN = "=====UNKNOWN====="


class _Enough(KeyboardInterrupt):
    """As many solutions as were asked for are printed. The search ends as on Ctrl-C, with its statistics."""


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a FlatZinc file, as text or as JSON")
    add = parser.add_argument_group("MiniZinc's standard flags").add_argument
    add("-a", dest="all", action="store_true", help="every solution; with an objective, each better one")
    add("-i", dest="improving", action="store_true", help="with an objective, each better solution")
    add("-n", dest="count", metavar="N", type=int, default=0, help="stop after N solutions")
    add("-t", dest="milliseconds", metavar="MS", type=int, default=0, help="time limit")
    add("-s", dest="statistics", action="store_true", help="print statistics")
    add("-r", dest="seed", metavar="N", type=int, default=0, help="random seed")
    add("-p", dest="jobs", metavar="N", type=int, default=1, help="processes, unless listing; 0 for all cores")
    add("-f", action="store_true", help="free search, which always takes turns with the annotations")
    add = parser.add_argument_group("gsymex's own flags; 'gsymex solve --help' has the choices").add_argument
    add("--break", dest="breaking", metavar="METHOD", help="default: none when listing solutions, else auto")
    add("--gsymex-solver", dest="solver", metavar="NAME", help="as --solver of 'gsymex solve'")
    add_limit_options(parser)


def run(options: Namespace) -> int:
    deadline = Deadline(options.milliseconds / 1000 if options.milliseconds > 0 else None)
    LOG.level = WARNING
    try:
        with stopped_at(deadline, options.milliseconds > 0), limited(chosen_limits(options)):
            flat = read_flat_model(display_name(options.model), read_text(options.model))
            model = gsymex.Model.normalise(flat.written)
    except (OutOfTime, KeyboardInterrupt):
        print_lines([_UNKNOWN])
        return FINAL
    for warning in flat.written.warnings:
        LOG.warn(warning)
    optimises = flat.written.objective is not None
    wants_more = options.all or options.count > 1 or (optimises and options.improving)
    listing = wants_more and not optimises
    printed = 0

    def show(solution: Solution, _: int | None = None) -> None:
        nonlocal printed
        print_lines([*assignments(flat.outputs, solution), "-" * 10])
        printed += 1
        if printed == options.count:
            raise _Enough

    try:
        result = gsymex.solve(
            model,
            solver=options.solver,
            breaking=options.breaking or ("none" if listing else "auto"),
            all_solutions=listing,
            on_solution=show if wants_more else None,
            time_limit=deadline.remaining(),
            seed=options.seed,
            jobs=1 if listing else options.jobs or _cores(),
        )
    except gsymex.Interrupted as stop:
        result = stop.result
    if result.solution is not None and not wants_more:
        options.count = 0
        show(result.solution)
    if result.solution is None:
        print_lines(["=====UNSATISFIABLE=====" if result.complete else _UNKNOWN])
    elif result.complete and (listing or optimises):
        print_lines(["=" * 10])
    if options.statistics:
        names = {"solve": "solveTime", "detect": "detectTime", "break": "breakTime", "encode": "initTime"}
        print_lines([f"%%%mzn-stat: {names.get(k, k)}={v}" for k, v in result.stats.items()] + ["%%%mzn-stat-end"])
    return FINAL


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
