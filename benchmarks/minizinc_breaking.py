"""Another MiniZinc solver on a folder of models: alone, with our breaking file, and with ours for the authors'."""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import GSYMEX, heading, on_each_core, row
from benchmarks.minizinc_runs import attempt, instances, outcome

WAYS = {"with our file": [], "ours for the authors'": ["--drop-breaking"]}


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


def with_file(files: list[Path], flags: list[str], solver: str, limit: float, alone: Outcome) -> Outcome:
    """Where no constraint is written, the solver gets the model as it is, so that run stands."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "breaking.mzn")
        writing = attempt([*GSYMEX, "compile", *files, *flags, "--time-limit", limit, "-o", path], limit).seconds
        if not path.exists() or "\nconstraint " not in path.read_text():
            return alone._replace(writing=writing)
        return solved([*files, path], solver, limit)._replace(writing=writing, is_broken=True)


def solved(files: list[Path], solver: str, limit: float) -> Outcome:
    found = outcome(files, solver, limit)
    return Outcome(found.best if found.is_final else "", found.seconds)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.minizinc_breaking", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--list", type=Path, help="lines of a model and its data in the folder, parted by a tab")
    parser.add_argument("--solver", default="chuffed", help="with its flags, as in 'gecode -G std'")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each process (default: %(default)g)")
    options = parser.parse_args()
    cases = instances(options.folder, options.list)

    def race(files: list[Path]) -> list[Outcome]:
        alone = solved(files, options.solver, options.limit)
        return [alone, *(with_file(files, flags, options.solver, options.limit, alone) for flags in WAYS.values())]

    heading(f"{options.solver}: seconds to finish, and to write the file", "Instance", "Answer", "alone", *WAYS)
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
