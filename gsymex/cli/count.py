"""`gsymex count`: counts or lists solutions up to symmetry."""

from __future__ import annotations

import json
import sys
from argparse import ArgumentParser, Namespace
from contextlib import nullcontext

import gsymex
from gsymex import Count, SolutionClass
from gsymex.budgets import Deadline
from gsymex.cli.exit_statuses import FINAL, INTERRUPTED, LIMIT
from gsymex.cli.printing import as_json, clear_progress, print_lines, solution_lines, solution_speller
from gsymex.cli.shared_options import (
    add_group_options,
    add_job_options,
    add_limit_options,
    add_model_options,
    add_run_options,
    chosen,
    chosen_group,
    load_model,
    refuse_overwriting,
)
from gsymex.errors import InputError, check_choice
from gsymex.formats.graph6 import GRAPH_FORMATS, GraphWriter
from gsymex.notes import LOG
from gsymex.numerals import counted, decimal
from gsymex.symmetry.names import shortened

SUMMARY = "count the classes of solutions up to symmetry, and the solutions in all"
EXAMPLE = "gsymex count bibd.gs -D lambda=5 --list --jobs 2"


def add_options(parser: ArgumentParser) -> None:
    add_model_options(parser)
    add = parser.add_argument_group("counting").add_argument
    add("--list", action="store_true", help="print one solution of each class, with its size")
    add("--to", metavar="graph6|digraph6", help="list each class as a graph; the summary goes to standard error")
    add("--checkpoint", metavar="FILE", help="keep the progress here, and go on from it")
    add_run_options(parser)
    add_job_options(parser)
    add_group_options(parser)
    add_limit_options(parser)


def run(options: Namespace) -> int:
    deadline = Deadline(options.time_limit)
    if options.checkpoint:
        refuse_overwriting(options, options.checkpoint)
    if options.to is not None:
        check_choice("format for the list", options.to, GRAPH_FORMATS)
        if options.json:
            raise InputError("--json and the graphs cannot share standard output", hint="drop --json or --to")
    model = load_model(options, deadline)
    graphs = GraphWriter(model, options.to) if options.to else None
    if graphs and graphs.left_out:
        LOG.warn(f"the lines leave out {shortened(graphs.left_out)}, so a graph may be listed more than once")

    def show(found: SolutionClass) -> None:
        if graphs:
            print_lines([graphs.line(found.solution)])
        elif options.json:
            print_lines([as_json({"solution": found.solution, "size": decimal(found.size)})])
        else:
            print_lines([*lines_of(found.solution), f"// a class of {counted(found.size, 'solution')}", "-" * 10])

    try:
        with (
            solution_speller(model, options) if options.list and not graphs else nullcontext(solution_lines) as lines_of
        ):
            result = gsymex.count(
                model,
                group=chosen_group(options),
                on_class=show if graphs or (options.list and not options.quiet) else None,
                time_limit=deadline.remaining(),
                **chosen(options, "checkpoint", "jobs", "scheduler", "engine", "meaning", "detect_limit"),
            )
        status = FINAL if result.complete else LIMIT
    except gsymex.Interrupted as stop:
        result, status = stop.result, INTERRUPTED
    numbers = {"solutions": decimal(result.solutions), "order": decimal(result.order)}
    lines = [json.dumps(vars(result) | numbers)] if options.json else [f"group: {result.group}", _summary(result)]
    if graphs:
        clear_progress()
        print(*lines, sep="\n", file=sys.stderr)
    else:
        print_lines(lines)
    if status != FINAL:
        LOG.warn("interrupted" if status == INTERRUPTED else "a limit came before the final answer")
    return status


def _summary(result: Count) -> str:
    classes = "1 class" if result.classes == 1 else f"{result.classes} classes"
    under = f"{'the group' if result.whole_group else 'a subgroup'} of order {decimal(result.order)}"
    return f"{classes} under {under}, {counted(result.solutions, 'solution')}" + ("" if result.complete else " so far")
