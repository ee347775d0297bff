"""Solvers side by side under MiniZinc, on a folder of models. The limit covers flattening, as it does for a user."""

from __future__ import annotations

import argparse
import math
import os
import re
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks.harness import GSYMEX, heading, on_each_core, row
from benchmarks.minizinc_runs import Outcome, instances, outcome

SOLVERS = ("gsymex", "gsymex --gsymex-solver cpsat --break none", "chuffed -f")


def is_maximised(files: Sequence[Path]) -> bool:
    words = ["minizinc", "--solver", "gsymex", "--model-interface-only", *files]
    return bool(re.search(r'"method":\s*"max"', subprocess.run(words, capture_output=True, text=True).stdout))


def disagree(outcomes: Sequence[Outcome], sign: int) -> bool:
    """Whether a final answer differs from another, or is beaten by a solution."""
    final = {found.best for found in outcomes if found.is_final}
    others = [found.best for found in outcomes if found.best and not found.is_final]
    return len(final) > 1 or any(a == "UNSAT" or sign * int(b) < sign * int(a) for a in final for b in others)


def summary(solvers: Sequence[str], table: Sequence[Sequence[Outcome]], signs: Sequence[int]) -> None:
    columns = list(zip(*table))
    heading(f"{len(table)} MiniZinc instances", "", *(f"`{solver}`" for solver in solvers))
    row("finished", *(sum(found.is_final for found in column) for column in columns))
    row("no solution", *(sum(not found.best for found in column) for column in columns))
    row("failed", *(sum(found.has_failed for found in column) for column in columns))
    ratios, scores = [], []
    for column in columns[1:]:
        pairs = list(zip(columns[0], column, signs))
        logarithms = [math.log(a.seconds / b.seconds) for a, b, _ in pairs if a.is_final and b.is_final]
        ratios.append(f"{math.exp(sum(logarithms) / len(logarithms)):.2f}" if logarithms else "")
        costs = [
            [sign * int(found.best) if found.best else math.inf for found in (a, b)]
            for a, b, sign in pairs
            if not (a.is_final or b.is_final)
        ]
        scores.append(" / ".join(str(sum((a > b) - (a < b) == side for a, b in costs)) for side in (-1, 0, 1)))
    row("where both finish, the first's time against this one's (geometric mean)", "", *ratios)
    row("where neither does, the first's objective is better / equal / worse", "", *scores)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.minizinc", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("solvers", nargs="*", default=SOLVERS, help="names for 'minizinc --solver', with their flags")
    parser.add_argument("--list", type=Path, help="lines of a model and its data in the folder, parted by a tab")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run (default: %(default)g)")
    options = parser.parse_args()
    cases = instances(options.folder, options.list)

    def race(files: list[Path]) -> tuple[list[Outcome], int]:
        outcomes = [outcome(files, solver, options.limit) for solver in options.solvers]
        is_open = any(found.best and not found.is_final for found in outcomes)
        return outcomes, -1 if is_open and is_maximised(files) else 1

    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([*GSYMEX, "minizinc-setup", "--folder", folder], check=True, capture_output=True)
        os.environ["MZN_SOLVER_PATH"] = os.pathsep.join(filter(None, (folder, os.getenv("MZN_SOLVER_PATH"))))
        heading("Seconds to finish, or the best objective", "Instance", "Answer", *options.solvers)
        results, differing = [], []
        for files, (outcomes, sign) in zip(cases, on_each_core(race, cases)):
            name = str(files[0].relative_to(options.folder))
            row(name, next((found.best for found in outcomes if found.is_final), ""), *outcomes)
            results.append((outcomes, sign))
            differing += [name] * disagree(outcomes, sign)
    summary(options.solvers, *zip(*results))
    if differing:
        raise SystemExit(f"the answers differ for {', '.join(differing)}")


if __name__ == "__main__":
    main()
