"""Another MiniZinc solver on a folder of models: alone, with our breaking file, and with ours for the authors'."""

from __future__ import annotations

import argparse
import re
import shlex
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import GSYMEX, Run, heading, measure, on_each_core, row

WAYS = {"with our file": [], "ours for the authors'": ["--drop-breaking"]}
# A solver that has not ended this long after the limit has failed.
GRACE_SECONDS = 10


class Outcome(NamedTuple):
    # Empty if the solver did not finish.
    verdict: str
    seconds: float
    # Of writing the file, and whether that gave any constraint.
    writing: float = 0.0
    is_broken: bool = False

    def __str__(self) -> str:
        solving = f"{self.seconds:.2f}" if self.verdict else "-"
        return solving + (f" (+{self.writing:.2f}{'' if self.is_broken else ', nothing'})" if self.writing else "")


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


def with_file(files: list[Path], flags: list[str], solver: list[str], limit: float, alone: Outcome) -> Outcome:
    """Where no constraint is written, the solver gets the model as it is, so that run stands."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "breaking.mzn")
        writing = attempt([*GSYMEX, "compile", *files, *flags, "--time-limit", limit, "-o", path], limit).seconds
        if not path.exists() or "\nconstraint " not in path.read_text():
            return alone._replace(writing=writing)
        return outcome([*files, path], solver, limit)._replace(writing=writing, is_broken=True)


def outcome(files: list[Path], solver: list[str], limit: float) -> Outcome:
    # MiniZinc has to keep the limit itself: if it is killed, its solver runs on.
    flags = ["--time-limit", round(1000 * limit), "--output-mode", "dzn", "--output-objective"]
    run = attempt(["minizinc", "--solver", *solver, *flags, *files], limit + GRACE_SECONDS)
    output = run.output or ""
    verdict = "UNSAT" if "=UNSATISFIABLE=" in output else ""
    if objectives := re.findall(r"^_objective = (-?\d+)", output, re.MULTILINE):
        verdict = objectives[-1] if "=" * 10 in output else ""
    elif "-" * 10 in output:
        verdict = "SAT"
    return Outcome(verdict, run.seconds)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.minizinc_breaking", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--list", type=Path, help="lines of a model and its data in the folder, parted by a tab")
    parser.add_argument("--solver", type=shlex.split, default="chuffed", help="with its flags, as in 'gecode -G std'")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each process (default: %(default)g)")
    options = parser.parse_args()
    cases = instances(options.folder, options.list)

    def race(files: list[Path]) -> list[Outcome]:
        alone = outcome(files, options.solver, options.limit)
        return [alone, *(with_file(files, flags, options.solver, options.limit, alone) for flags in WAYS.values())]

    heading(
        f"{' '.join(options.solver)}: seconds to finish, and to write the file", "Instance", "Answer", "alone", *WAYS
    )
    table, differing = [], []
    for files, outcomes in zip(cases, on_each_core(race, cases)):
        name = " ".join([str(files[0].relative_to(options.folder)), *(data.name for data in files[1:])])
        verdicts = sorted({found.verdict for found in outcomes} - {""})
        row(name, " or ".join(verdicts) or "unknown", *outcomes)
        table.append(outcomes)
        differing += [name] * (len(verdicts) > 1)
    columns = list(zip(*table))
    row("with constraints of ours", "", *(sum(found.is_broken for found in column) for column in columns))
    row("finished", "", *(sum(bool(found.verdict) for found in column) for column in columns))
    in_time = (sum(bool(f.verdict) and f.seconds + f.writing < options.limit for f in column) for column in columns)
    row("finished, counting the writing", "", *in_time)
    if differing:
        raise SystemExit(f"the answers differ for {', '.join(differing)}")


if __name__ == "__main__":
    main()
