"""`gsymex solve`: finds one solution, the best, or all of them."""

from __future__ import annotations

import os
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import replace

import gsymex
from gsymex import InputError, Result
from gsymex.backends.lcg.options import FILTERS, VALUE_ORDERS, VARIABLE_ORDERS
from gsymex.backends.result import ignore
from gsymex.budgets import Deadline, OutOfTime
from gsymex.cli import competition
from gsymex.cli.exit_statuses import INTERRUPTED, LIMIT
from gsymex.cli.printing import as_json, print_lines, report, solution_lines, solution_speller
from gsymex.cli.shared_options import (
    add_breaking_options,
    add_encoding_options,
    add_group_options,
    add_job_options,
    add_limit_options,
    add_model_options,
    add_run_options,
    chosen,
    chosen_group,
    is_standard_output,
    load_model,
    preparation,
    refuse_overwriting,
)
from gsymex.errors import Place, UnsupportedFormat
from gsymex.model.written import Solution
from gsymex.notes import INFO, LOG

SUMMARY = "detect, break, solve, and print a checked solution"
EXAMPLE = "gsymex solve bibd.gs -D v=9 --time-limit 60"


def add_options(parser: ArgumentParser) -> None:
    add_model_options(parser)
    add = parser.add_argument_group("solving").add_argument
    add("--solver", metavar="NAME", help="auto (default), cpsat, lcg, cadical, another PySAT name, or exact")
    add("--solver-command", metavar="'PROGRAM ARGS'", help="a SAT or PB solver; the file replaces {}, or comes last")
    add("--to", metavar="cnf|opb", help="what the solver command reads (default: cnf)")
    add("--proof", metavar="FILE", help="for CNF: write a proof if there is no solution, as .dsr or .drat")
    add("--all", action="store_true", help="every solution that the breaking leaves")
    add(
        "--competition", action="store_true", help="for CNF and OPB: print s, v and o lines, and exit with 10, 20 or 30"
    )
    add_run_options(parser)
    add_job_options(parser)
    add_group_options(parser)
    add_breaking_options(parser, during_search=True)
    add = parser.add_argument_group("the solver lcg; each of these implies it").add_argument
    add("--var-order", metavar="NAME", help=", ".join(VARIABLE_ORDERS))
    add("--value-order", metavar="NAME", help=", ".join(VALUE_ORDERS))
    add("--no-learning", dest="learning", action="store_false", help="search without learning nogoods")
    add("--nogoods", metavar="NAME", help=f"how the SBDS family filters its nogoods: {', '.join(FILTERS)}")
    add_encoding_options(parser)
    add_limit_options(parser)


def run(options: Namespace) -> int:
    with ExitStack() as resources:
        return _solve(options, resources)


def _solve(options: Namespace, resources: ExitStack) -> int:
    lines_of: Callable[[Solution], Iterable[str]] = solution_lines
    deadline, start = Deadline(options.time_limit), time.perf_counter()
    model, loaded, status = None, None, None
    if options.competition and (options.json or options.all):
        raise InputError("--competition has its own output", hint="drop --json and --all")

    if options.proof:
        refuse_overwriting(options, options.proof)
        if os.path.isfile(options.proof) and is_standard_output(options.proof):
            raise InputError(
                "the proof and the answer cannot share a file", Place(options.proof), "choose another name"
            )

    def show(solution: Solution, objective: int | None) -> None:
        if options.competition:
            print_lines([] if objective is None else [f"o {objective}"])
        elif options.all:
            print_lines([as_json(solution)] if options.json else [*lines_of(solution), "-" * 10])
        elif objective is not None:
            LOG.tell(INFO, f"objective {objective} after {time.perf_counter() - start:.2f} s")

    try:
        model = load_model(options, deadline)
        lines_of = resources.enter_context(solution_speller(model, options))
        loaded = time.perf_counter()
        if options.competition:
            competition.check_model(model)
        result = gsymex.solve(
            model,
            group=chosen_group(options),
            all_solutions=options.all,
            on_solution=ignore if options.quiet and not options.competition else show,
            time_limit=deadline.remaining(),
            **chosen(options, "solver", "solver_command", "to", "seed", "proof", "detect_limit"),
            **chosen(options, "var_order", "value_order", "learning", "nogoods", "jobs", "scheduler"),
            **preparation(options),
        )
    except UnsupportedFormat:
        if options.competition:
            competition.report_unsupported()
        raise
    except (OutOfTime, KeyboardInterrupt) as stop:
        nothing = Result("UNKNOWN", complete=False, solution_count=0 if options.all else None)
        result = stop.result if isinstance(stop, gsymex.Interrupted) else nothing
        status = LIMIT if isinstance(stop, OutOfTime) else INTERRUPTED
    if options.competition:
        return competition.report(model, result)
    end = time.perf_counter()
    stats = {"load": round((loaded or end) - start, 4), **result.stats, "total": round(end - start, 4)}
    reported = report(replace(result, stats=stats), options, lines_of)
    if status == INTERRUPTED or not result.complete:
        LOG.warn("interrupted" if status == INTERRUPTED else "a limit came before the final answer")
    return status or reported
