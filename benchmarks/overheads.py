"""Start-up, the price of looking for symmetry that is not there, and growth with size."""

from __future__ import annotations

import tempfile
from pathlib import Path
from random import Random

from benchmarks.harness import GSYMEX, Instance, best_of, heading, measure, python, ratio_heading, ratio_row, row


def _asymmetric(variables: int) -> str:
    rng = Random(0)
    scopes = (rng.sample(range(1, variables + 1), 3) for _ in range(3 * variables))
    lines = (f"x[{a}] + {rng.randint(1, 3)} * x[{b}] != x[{c}] + {rng.randint(0, 9)};\n" for a, b, c in scopes)
    return f"int x[1..{variables}] in 1..12;\n" + "".join(lines)


def _written_sum(terms: int) -> str:
    return f"bool x[1..{terms}];\n" + " + ".join(f"x[{index}]" for index in range(1, terms + 1)) + " == 3;\n"


def overheads(limit: float) -> None:
    ratio_heading("Overheads, the best of five runs")
    start, imports = (
        best_of(5, command, limit)
        for command in (Instance("circle").command("solve"), python("import lark, pysat.solvers"))
    )
    ratio_row("solving circle.gs", start.seconds, "importing Lark and PySAT", imports.seconds, "3")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.gs")
        path.write_text(_asymmetric(150))
        auto, none = (best_of(5, [*GSYMEX, "solve", path, "--break", method], limit) for method in ("auto", "none"))
        ratio_row("a model with no symmetry", auto.seconds, "`--break none`", none.seconds, "1.2")
        heading("Ten times the size", "Model", "Size", "Seconds", "MB")
        for name, text, sizes in (
            ("no symmetry, compiled", _asymmetric, (150, 1500)),
            ("a sum written out, compiled", _written_sum, (10_000, 100_000)),
        ):
            for size in sizes:
                path.write_text(text(size))
                run = measure([*GSYMEX, "compile", path, "-o", Path(folder, "out.cnf")], 600)
                row(name, f"{size:,}", run, f"{run.megabytes:.0f}")
