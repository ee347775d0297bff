"""Compiling a folder of CNF files, against `satsuma fix`, and what CaDiCaL then makes of each result."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks.harness import GSYMEX, Run, heading, measure, row, total

# The statuses by which SAT solvers and preprocessors say that they have an answer.
_ANSWERED = (0, 10, 20)


def even_sample(paths: Sequence[Path], count: int | None) -> list[Path]:
    """The middle file of each of `count` equal ranges by size."""
    by_size = sorted(paths, key=lambda path: (path.stat().st_size, path))
    count = min(count or len(paths), len(paths))
    return [by_size[(2 * part + 1) * len(paths) // (2 * count)] for part in range(count)]


def files_for(suite: str, programs: Sequence[str], folder: Path | None, sample: int | None) -> list[Path]:
    """No files if the suite lacks something, which it then says."""
    missing = [program for program in programs if not shutil.which(program)]
    if folder is None or missing:
        print(f"\nThe suite {suite} needs {' and '.join(missing) + ' on the PATH' if missing else '--cnf-folder'}.")
        return []
    if not (paths := even_sample(list(folder.rglob("*.cnf")), sample)):
        raise SystemExit(f"{folder} has no .cnf file")
    return paths


def satsuma(
    limit: float, folder: Path | None, sample: int | None, solver_limit: float | None, earlier: Path | None
) -> None:
    if not (paths := files_for("satsuma", ["satsuma", "cadical"], folder, sample)):
        return
    names = ["gsymex", "satsuma", *(["earlier gsymex"] if earlier else [])]
    heading("Against satsuma", "File", *names, *(f"CaDiCaL after {name}" for name in names), "Answer")
    table = []
    for path in paths:
        with tempfile.TemporaryDirectory() as scratch:
            outputs = [Path(scratch, f"{number}.cnf") for number in range(3)]
            commands: list[list[object]] = [
                [*GSYMEX, "compile", path, "-o", outputs[0], "--quiet"],
                ["satsuma", "fix", path, "--out-file", outputs[1]],
                [earlier, "compile", path, "-o", outputs[2], "--quiet"],
            ]
            breaking = [measure(command, limit, _ANSWERED) for command in commands[: len(names)]]
            solving = [_solved(output, run, solver_limit or limit) for output, run in zip(outputs, breaking)]
        answers = {line[2:] for run in solving for line in (run.output or "").splitlines() if line.startswith("s ")}
        if len(answers) > 1:
            raise SystemExit(f"the answers for {path} differ")
        table.append([*breaking, *solving])
        row(path.stem, *table[-1], answers.pop().lower() if answers else "unknown")
    columns = list(zip(*table))
    row("seconds", *(f"{total(runs):.1f}" for runs in columns), "")
    row("finished", *(sum(run.output is not None for run in runs) for runs in columns), "")
    slow = sum(ours.seconds > 5 * theirs.seconds + 1 for ours, theirs, *_ in table)
    print(f"\nRatio {total(columns[0]) / total(columns[1]):.2f}; {slow} over five times satsuma's time plus a second.")


def _solved(path: Path, breaking: Run, limit: float) -> Run:
    return breaking if breaking.output is None else measure(["cadical", "-q", "-n", path], limit, _ANSWERED)
