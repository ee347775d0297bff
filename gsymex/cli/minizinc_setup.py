"""`gsymex minizinc-setup`: registers gsymex as a solver with MiniZinc."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace

from gsymex.cli.exit_statuses import FINAL
from gsymex.cli.printing import print_lines
from gsymex.minizinc.configuration import default_folder, write_configuration
from gsymex.minizinc.relay.registration import write_configuration_for

SUMMARY = "register gsymex as a solver with MiniZinc"
EXAMPLE = "gsymex minizinc-setup && minizinc --solver gsymex model.mzn data.dzn"


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--folder", default=default_folder(), help="one of MiniZinc's (default: ~/.minizinc/solvers)")
    parser.add_argument(
        "--for", dest="other", metavar="SOLVER", help="register gsymex-SOLVER, which breaks symmetry for it"
    )


def run(options: Namespace) -> int:
    path = (
        write_configuration_for(options.folder, options.other) if options.other else write_configuration(options.folder)
    )
    print_lines([json.dumps({"output": path}) if options.json else f"wrote {path}"])
    return FINAL
