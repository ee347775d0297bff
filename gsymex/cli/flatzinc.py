"""gsymex flatzinc: the back end that MiniZinc starts."""

from __future__ import annotations

import logging
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from typing import Any

import gsymex
from gsymex.cli.options import add_limit_options, chosen_limits
from gsymex.cli.printing import FINAL, print_lines
from gsymex.deadline import Deadline
from gsymex.formats.files import display_name, read_text
from gsymex.formats.flatzinc.reader import Output, read_flat_model
from gsymex.limits import limited
from gsymex.model.written import Solution, flatten
from gsymex.notes import LOGGER

SUMMARY = "solve FlatZinc by MiniZinc's protocol for solvers"
EXAMPLE = "gsymex flatzinc -a model.fzn"


class _Enough(KeyboardInterrupt):
    """As many solutions as were asked for are printed. The search ends as on Ctrl-C, with its statistics."""


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help="a FlatZinc file")
    add("-a", dest="all", action="store_true", help="every solution; with an objective, each better one")
    add("-i", dest="improving", action="store_true", help="with an objective, each better solution")
    add("-n", dest="count", metavar="N", type=int, default=0, help="stop after N solutions")
    add("-t", dest="milliseconds", metavar="MS", type=int, default=0, help="time limit")
    add("-s", dest="statistics", action="store_true", help="print statistics")
    add("-r", dest="seed", metavar="N", type=int, default=0, help="random seed")
    add("-p", dest="jobs", metavar="N", type=int, default=1, help="processes, when one solution is asked for")
    add("-f", action="store_true", help="free search, which is the only kind")
    add("--break", dest="breaking", metavar="METHOD", help="default: none when listing solutions, else auto")
    add("--gsymex-solver", dest="solver", metavar="NAME", help="as --solver of 'gsymex solve'")
    add_limit_options(parser)


def run(options: Namespace) -> int:
    deadline = Deadline(options.milliseconds / 1000 if options.milliseconds > 0 else None)
    LOGGER.setLevel(logging.WARNING)
    with limited(chosen_limits(options)):
        flat = read_flat_model(display_name(options.model), read_text(options.model))
    for warning in flat.written.warnings:
        LOGGER.warning(warning)
    optimises = flat.written.objective is not None
    wants_more = options.all or options.count > 1 or (optimises and options.improving)
    listing = wants_more and not optimises
    printed = 0

    def show(solution: Solution, _: int | None = None) -> None:
        nonlocal printed
        print_lines([*_lines(flat.outputs, solution), "-" * 10])
        printed += 1
        if printed == options.count:
            raise _Enough

    try:
        result = gsymex.solve(
            gsymex.Model.normalise(flat.written),
            solver=options.solver,
            breaking=options.breaking or ("none" if listing else "auto"),
            all_solutions=listing,
            on_solution=show if wants_more else None,
            time_limit=deadline.remaining(),
            seed=options.seed,
            jobs=1 if listing else options.jobs,
        )
    except gsymex.Interrupted as stop:
        result = stop.result
    if result.solution is not None and not wants_more:
        options.count = 0
        show(result.solution)
    if result.solution is None:
        print_lines(["=====UNSATISFIABLE=====" if result.complete else "=====UNKNOWN====="])
    elif result.complete and (listing or optimises):
        print_lines(["=" * 10])
    if options.statistics:
        names = {"solve": "solveTime", "detect": "detectTime", "break": "breakTime", "encode": "initTime"}
        print_lines([f"%%%mzn-stat: {names.get(k, k)}={v}" for k, v in result.stats.items()] + ["%%%mzn-stat-end"])
    return FINAL


def _lines(outputs: Sequence[Output], solution: dict[str, Any]) -> Iterator[str]:
    for name, axes, is_bool in outputs:
        values = flatten(solution[name], [axis.size for axis in axes or ()], name)
        text = ", ".join(str(bool(value)).lower() if is_bool else str(value) for value in values)
        yield (
            f"{name} = {text};"
            if axes is None
            else f"{name} = array{len(axes)}d({', '.join(map(str, axes))}, [{text}]);"
        )
