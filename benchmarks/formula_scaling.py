"""How the time and the memory for CNF and OPB grow when the input grows tenfold."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from random import Random

from benchmarks.harness import GSYMEX, heading, measure, row

_COLOURS = 5


def _colouring(vertices: int) -> list[list[int]]:
    rng = Random(0)
    edges = {tuple(sorted(rng.sample(range(vertices), 2))) for _ in range(5 * vertices)}
    cells = [range(vertex * _COLOURS + 1, (vertex + 1) * _COLOURS + 1) for vertex in range(vertices)]
    return [*map(list, cells), *([-a, -b] for one, other in sorted(edges) for a, b in zip(cells[one], cells[other]))]


def _colouring_cnf(variables: int) -> str:
    clauses = _colouring(variables // _COLOURS)
    return f"p cnf {variables} {len(clauses)}\n" + "".join(f"{' '.join(map(str, clause))} 0\n" for clause in clauses)


def _colouring_opb(variables: int) -> str:
    return "".join(
        "".join(f"+1 x{abs(literal)} " for literal in clause) + ("= 1 ;\n" if clause[0] > 0 else "<= 1 ;\n")
        for clause in _colouring(variables // _COLOURS)
    )


def _unused(variables: int) -> str:
    return f"p cnf {variables} 1\n1 2 0\n"


def _one_sum(variables: int) -> str:
    return "".join(f"+1 x{number + 1} " for number in range(variables)) + ">= 7 ;\n"


_CASES = (
    ("colouring", "compile", "cnf", _colouring_cnf, 5000),
    ("unused variables", "compile", "cnf", _unused, 5000),
    ("unused variables", "detect", "cnf", _unused, 5000),
    ("colouring", "compile", "opb", _colouring_opb, 1500),
    ("one sum", "compile", "opb", _one_sum, 5000),
)


def _write(path: Path, text: Callable[[int], str], variables: int) -> None:
    path.write_text(text(variables))


def formula_scaling(limit: float) -> None:
    heading("Ten times the formula", "Input", "Command", "Variables", "Seconds", "MB", "Time ratio", "Memory ratio")
    for name, verb, ending, text, size in _CASES:
        runs = []
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch, f"in.{ending}")
            output = ["-o", path.with_stem("out")] if verb == "compile" else []
            for variables in (size, 10 * size):
                # A child's peak memory starts at its parent's, so this process must stay small.
                with ProcessPoolExecutor(1) as pool:
                    pool.submit(_write, path, text, variables).result()
                runs.append(measure([*GSYMEX, verb, path, *output], limit))
        small, large = runs
        figures = f"{size} / {10 * size}", f"{small} / {large}", f"{small.megabytes:.0f} / {large.megabytes:.0f}"
        ratios = f"{large.seconds / small.seconds:.1f}", f"{large.megabytes / small.megabytes:.1f}"
        row(f"{name}, {ending.upper()}", verb, *figures, *ratios)
