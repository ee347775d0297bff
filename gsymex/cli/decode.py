"""`gsymex decode`: prints another solver's answer to a compiled file in the model's own names."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import gsymex
from gsymex.cli.printing import report
from gsymex.cli.shared_options import add_limit_options, chosen_limits

SUMMARY = "print a solver's answer in the model's own names"
EXAMPLE = "cadical out.cnf | gsymex decode out.cnf -"


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the files").add_argument
    add("compiled", metavar="COMPILED", help="a CNF or OPB file from 'gsymex compile'")
    add("solver_output", metavar="SOLVER_OUTPUT", help="what the solver printed, or - for standard input")
    add_limit_options(parser)


def run(options: Namespace) -> int:
    return report(gsymex.decode(options.compiled, options.solver_output, limits=chosen_limits(options)), options)
