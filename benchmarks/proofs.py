"""Refuting a folder of CNF files with proofs that dsr-trim accepts, against `satsuma fix` and CaDiCaL with theirs."""

from __future__ import annotations

import os
import shutil
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import GSYMEX, Run, heading, measure, python, row, total
from benchmarks.satsuma import files_for

_ANSWERED = (0, 10, 20)
_ANY_STATUS = range(-64, 256)
# No command breaks in the provable way without writing a proof. It imports what the command does.
_WITHOUT_PROOF = """
import gc, os, sys
gc.disable()
import gsymex.api.solving, gsymex.cli.main, gsymex.cli.solve
from gsymex.backends.options import Options
from gsymex.backends.sat.solvers.pysat_solver import PysatSolver
from gsymex.proofs.derivation import Derivation
from gsymex.backends.result import Progress
from gsymex.detection.options import Detection
model = gsymex.load(sys.argv[1]).unprojected()
derivation = Derivation(model, Options(detection=Detection(skips_unused=True)), Progress(model.written), as_drat=False)
if not derivation.is_refutation:
    derivation.formula.clauses.extend(derivation.formula.bulk.lists())
    PysatSolver(derivation.formula, "cadical", 0).solve()
os._exit(0)
"""


class Attempt(NamedTuple):
    solving: Run
    # Only a refutation is checked.
    checking: Run | None
    has_failed: bool = False

    @property
    def is_accepted(self) -> bool:
        return self.checking is not None and "s VERIFIED UNSAT" in (self.checking.output or "")

    @property
    def cells(self) -> tuple[object, object]:
        is_rejected = self.checking and self.checking.output is not None and not self.is_accepted
        return "failed" if self.has_failed else self.solving, "REJECTED" if is_rejected else self.checking or ""


def proofs(limit: float, folder: Path | None, sample: int | None) -> None:
    if not (paths := files_for("proofs", ["satsuma", "cadical", "dsr-trim"], folder, sample)):
        return
    heading("Proofs", "File", "gsymex", "Check", "Without the proof", "satsuma and CaDiCaL", "Check", "Answer")
    ours, theirs, costs = [], [], []
    for path in paths:
        with tempfile.TemporaryDirectory() as scratch:
            ours.append(_by_gsymex(path, Path(scratch), limit))
            theirs.append(_by_satsuma(path, Path(scratch), limit))
        answers = {bool(attempt.checking) for attempt in (ours[-1], theirs[-1]) if attempt.solving.output is not None}
        if len(answers) > 1:
            raise SystemExit(f"the answers for {path} differ")
        plain = measure(python(_WITHOUT_PROOF, path), limit) if ours[-1].checking else None
        costs += [(ours[-1].solving, plain)] if plain else []
        answer = ("unsatisfiable" if answers.pop() else "satisfiable") if answers else "unknown"
        row(path.stem, *ours[-1].cells, plain or "", *theirs[-1].cells, answer)
    row("refuted, and accepted", *_counts(ours), "", *_counts(theirs), "")
    if costs:
        with_proof, without = map(total, zip(*costs))
        worst = max(one.seconds / other.seconds for one, other in costs)
        print(f"\nRefuting takes {with_proof:.1f} s with proofs and {without:.1f} s without them.")
        print(f"The ratio is {with_proof / without:.2f}, and at most {worst:.2f} for one file.")


def _counts(attempts: list[Attempt]) -> tuple[int, int]:
    return sum(attempt.checking is not None for attempt in attempts), sum(attempt.is_accepted for attempt in attempts)


def _by_gsymex(path: Path, scratch: Path, limit: float) -> Attempt:
    proof = scratch / "gsymex.dsr"
    return _checked(
        path, proof, measure([*GSYMEX, "solve", path, "--proof", proof, "--competition"], limit, _ANSWERED), limit
    )


def _by_satsuma(path: Path, scratch: Path, limit: float) -> Attempt:
    broken, proof, rest = (scratch / name for name in ("broken.cnf", "satsuma.dsr", "cadical.drat"))
    breaking = measure(["satsuma", "fix", path, "--out-file", broken, "--proof-file", proof], limit, _ANY_STATUS)
    if breaking.output is None or not (broken.exists() and broken.stat().st_size):
        return Attempt(breaking._replace(output=None), None, has_failed=breaking.output is not None)
    solving = measure(["cadical", "-q", "-n", "--no-binary", broken, rest], limit - breaking.seconds, _ANSWERED)
    if solving.output is not None:
        with proof.open("ab") as whole, rest.open("rb") as appended:
            shutil.copyfileobj(appended, whole)
    return _checked(path, proof, solving._replace(seconds=breaking.seconds + solving.seconds), limit)


def _checked(path: Path, proof: Path, solving: Run, limit: float) -> Attempt:
    if "s UNSATISFIABLE" not in (solving.output or ""):
        return Attempt(solving, None)
    return Attempt(solving, measure(["dsr-trim", path, proof, os.devnull], limit, _ANY_STATUS))
