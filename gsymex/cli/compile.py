"""`gsymex compile`: writes a model with its symmetry broken, for another solver."""

from __future__ import annotations

import json
import os
import sys
from argparse import ArgumentParser, Namespace

import gsymex
from gsymex import InputError
from gsymex.backends.compiled import TARGETS
from gsymex.budgets import Deadline, OutOfTime
from gsymex.cli.exit_statuses import FINAL, LIMIT
from gsymex.cli.printing import print_lines
from gsymex.cli.shared_options import (
    add_breaking_options,
    add_encoding_options,
    add_group_options,
    add_limit_options,
    add_model_options,
    add_run_options,
    chosen_group,
    is_standard_output,
    load_model,
    preparation,
    refuse_overwriting,
    stopped_at,
)
from gsymex.errors import Place
from gsymex.formats.files import check_writable, format_of
from gsymex.notes import LOG

SUMMARY = "write the model and its symmetry breaking"
EXAMPLE = "gsymex compile colouring.gs graph.col -o colouring.opb"


def add_options(parser: ArgumentParser) -> None:
    add_model_options(parser)
    add = parser.add_argument_group("what to write").add_argument
    add("-o", "--output", metavar="FILE", help="where to write (default: standard output)")
    add("--proof", metavar="FILE", help="for CNF: write the steps that lead to the output, as .dsr or .drat")
    add("--to", metavar="FORMAT", help=f"{', '.join(TARGETS)} (default: the ending of -o, else cnf)")
    add_run_options(parser)
    add_group_options(parser)
    add_breaking_options(parser)
    add_encoding_options(parser)
    add_limit_options(parser)


def run(options: Namespace) -> int:
    output = None if options.output == "-" else options.output
    ending = format_of(output) if output else ""
    if options.to in TARGETS and ending in TARGETS and options.to != ending:
        raise InputError(f"the ending asks for {ending}, but --to asks for {options.to}", Place(options.output))
    if options.json and not output:
        raise InputError("--json and the compiled model cannot share standard output", hint="add -o FILE")
    for path in filter(None, (output, options.proof)):
        refuse_overwriting(options, path)
    if output and options.proof and os.path.realpath(output) == os.path.realpath(options.proof) != os.devnull:
        raise InputError("the proof and the output cannot share a file", Place(output), "choose another name")
    if options.proof and (options.json or not output) and is_standard_output(options.proof):
        raise InputError("the proof cannot share standard output", Place(options.proof), "choose another name")
    if output:
        check_writable(output)
    deadline = Deadline(options.time_limit)
    model = load_model(options, deadline)
    to = options.to or (ending if ending in TARGETS else "cnf")
    limit = min(options.detect_limit, deadline.remaining() / (4 if options.proof else 2))
    try:
        with stopped_at(deadline, bool(options.proof and options.time_limit)):
            compiled = gsymex.compile(
                model, to, group=chosen_group(options), detect_limit=limit, proof=options.proof, **preparation(options)
            )
    except OutOfTime:
        LOG.warn("the time limit came before the proof was whole, so nothing is written")
        return LIMIT
    if output:
        compiled.write(output)
    else:
        sys.stdout.writelines(compiled._pieces())
    if options.json:
        print_lines([json.dumps({"output": output, "format": to, "notes": compiled.notes})])
    return FINAL
