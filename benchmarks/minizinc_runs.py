"""One run of a solver under MiniZinc, and the instances of a folder."""

from __future__ import annotations

import re
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import Run, measure

# A solver that has not ended this long after the limit has failed.
_GRACE_SECONDS = 10


class Outcome(NamedTuple):
    # SAT, UNSAT or the last objective; empty if there is none of them.
    best: str
    is_final: bool
    has_failed: bool
    seconds: float

    def __str__(self) -> str:
        return "failed" if self.has_failed else f"{self.seconds:.2f}" if self.is_final else f"({self.best or '-'})"


def instances(folder: Path, listing: Path | None) -> list[list[Path]]:
    """Those of the listing; else each model with the smallest data file beside or below it."""
    if listing:
        rows = (line.split("\t")[:2] for line in listing.read_text().splitlines())
        return [[folder / name for name in names if name] for names in rows if names[0].endswith(".mzn")]
    return [
        [model, *sorted(model.parent.rglob("*.dzn"), key=lambda data: (data.stat().st_size, data))[:1]]
        for model in sorted(folder.rglob("*.mzn"))
    ]


def attempt(command: Sequence[object], limit: float) -> Run:
    try:
        return measure(command, limit)
    except SystemExit:
        return Run(limit, 0, None)


def outcome(files: Sequence[Path], solver: str, limit: float) -> Outcome:
    # MiniZinc has to keep the limit itself: if it is killed, its solver runs on.
    flags = ["--time-limit", round(1000 * limit), "--output-mode", "dzn", "--output-objective"]
    run = attempt(["minizinc", "--solver", *shlex.split(solver), *flags, *files], limit + _GRACE_SECONDS)
    output = run.output or ""
    if objectives := re.findall(r"^_objective = (-?\d+)", output, re.MULTILINE):
        return Outcome(objectives[-1], "\n" + "=" * 10 in output, False, run.seconds)
    best = "UNSAT" if "=UNSATISFIABLE=" in output else "SAT" if "-" * 10 in output else ""
    return Outcome(best, bool(best), run.output is None or "=ERROR=" in output, run.seconds)
