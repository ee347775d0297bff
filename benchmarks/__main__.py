"""Runs benchmark suites, and prints their tables as Markdown."""

import argparse
from pathlib import Path

from benchmarks import (
    against_cpsat,
    cactus,
    cnf,
    counting,
    detection,
    formula_scaling,
    front_end,
    lcg,
    overheads,
    proofs,
    satsuma,
)
from benchmarks.respelling import respelling

SUITES = {
    "counting": counting.counting,
    "sms": counting.against_sms,
    "two-jobs": counting.two_jobs,
    "overheads": overheads.overheads,
    "detection": detection.detection,
    "respelling": respelling,
    "cnf": cnf.cnf,
    "satsuma": lambda limit: satsuma.satsuma(
        limit, options.cnf_folder, options.sample, options.solver_limit, options.earlier
    ),
    "proofs": lambda limit: proofs.proofs(limit, options.cnf_folder, options.sample),
    "formula-scaling": formula_scaling.formula_scaling,
    "paper-earlier": lambda limit: front_end.paper(limit, options.earlier),
    "flatzinc-earlier": lambda limit: front_end.flatzinc(limit, options.earlier, options.fzn),
    "detection-earlier": lambda limit: front_end.detection(limit, options.earlier, options.fzn),
    "passes-earlier": lambda limit: front_end.passes(limit, options.earlier),
    "model-scaling": lambda limit: front_end.model_scaling(limit, options.earlier),
    "core": lcg.core,
    "paper": against_cpsat.paper,
    "values": against_cpsat.values,
    "break-symmetry": against_cpsat.break_symmetry,
    "nogoods": lcg.nogoods,
    "filters": lcg.filters,
    "value-orders": lcg.value_orders,
    "memory": lcg.memory,
}

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"{', '.join(SUITES)} (default: all)")
parser.add_argument("--limit", type=float, default=30, help="seconds for each process (default: %(default)g)")
parser.add_argument("--plot", type=Path, default=Path("docs/cactus.png"), help="for the suites paper and values")
parser.add_argument("--cnf-folder", type=Path, help="the .cnf files for the suites satsuma and proofs")
parser.add_argument("--sample", type=int, metavar="N", help="take only N of those files, spread evenly by size")
parser.add_argument("--solver-limit", type=float, help="seconds for CaDiCaL in the suite satsuma (default: --limit)")
parser.add_argument("--earlier", type=Path, metavar="PROGRAM", help="another build of gsymex, to run side by side")
parser.add_argument("--fzn", type=Path, nargs="+", default=[], metavar="FILE", help="for the suites of FlatZinc files")
options = parser.parse_args()
if options.sample is not None and options.sample < 1:
    parser.error("--sample needs a positive number")
if unknown := set(options.suites) - set(SUITES):
    parser.error(f"no suite is called {', '.join(sorted(unknown))}")
chosen = options.suites or list(SUITES)
for name in chosen:
    SUITES[name](options.limit)
if {"paper", "values"} <= set(chosen):
    cactus.draw(against_cpsat.FINISHED, options.plot)
