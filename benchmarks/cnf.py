"""Compiling a large CNF file with little symmetry, against PySAT's time merely to read it."""

from __future__ import annotations

import tempfile
from pathlib import Path
from random import Random

from benchmarks.harness import GSYMEX, heading, measure, python, row

_READ = "import sys; from pysat.formula import CNF; CNF(from_file=sys.argv[1])"


def write_formula(path: Path, clauses: int) -> None:
    """Random clauses of three literals, four to a variable, and one clause over ten more that are interchangeable."""
    rng, variables = Random(0), clauses // 4
    with path.open("w") as file:
        file.write(f"p cnf {variables + 10} {clauses}\n")
        file.write(" ".join(str(variables + extra) for extra in range(1, 11)) + " 0\n")
        for _ in range(clauses - 1):
            file.write(" ".join(str(v * rng.choice((1, -1))) for v in rng.sample(range(1, variables + 1), 3)) + " 0\n")


def cnf(limit: float) -> None:
    heading("Compiling CNF", "Clauses", "gsymex compile", "MB", "PySAT reads it", "Ratio")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "in.cnf")
        for clauses in (100_000, 1_000_000):
            write_formula(path, clauses)
            ours = measure([*GSYMEX, "compile", path, "-o", Path(folder, "out.cnf")], max(limit, 60))
            peer = measure(python(_READ, path), max(limit, 60))
            row(f"{clauses:,}", ours, f"{ours.megabytes:.0f}", peer, f"{ours.seconds / peer.seconds:.2f}")
