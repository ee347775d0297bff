"""SAT modulo symmetries, which counts graphs. Its encodings are those that its own front end would write."""

from __future__ import annotations

import re
import shutil
import tempfile
from collections.abc import Callable, Iterable
from itertools import combinations
from pathlib import Path

from pysat.card import CardEnc, EncType

from benchmarks.harness import Run, best_of

Clauses = list[list[int]]

# Its default, and the value that its manual's examples often use.
_FREQUENCIES = (30, 5)


def _edges(vertices: int) -> dict[tuple[int, ...], int]:
    return {edge: number for number, edge in enumerate(combinations(range(vertices), 2), 1)}


def _not_all(vertices: int, size: int, sign: int) -> Iterable[list[int]]:
    edges = _edges(vertices)
    return ([sign * edges[edge] for edge in combinations(part, 2)] for part in combinations(range(vertices), size))


def triangle_free(vertices: int) -> Clauses:
    return list(_not_all(vertices, 3, -1))


def ramsey(vertices: int) -> Clauses:
    return [*triangle_free(vertices), *_not_all(vertices, 5, 1)]


def cubic(vertices: int) -> Clauses:
    edges, clauses = _edges(vertices), []
    top = len(edges)
    for vertex in range(vertices):
        star = [number for edge, number in edges.items() if vertex in edge]
        counter = CardEnc.equals(star, 3, top_id=top, encoding=EncType.seqcounter)
        top, clauses = counter.nv, clauses + counter.clauses
    return clauses


def unconstrained(vertices: int) -> Clauses:
    return []


def is_installed() -> bool:
    return shutil.which("smsg") is not None


def count(encoding: Callable[[int], Clauses], vertices: int, repeats: int, limit: float) -> tuple[Run, int | None]:
    """Its best run, without the time to write the encoding; and the number of graphs."""
    clauses = encoding(vertices)
    # With its default cutoff, the check gives up on some whole graphs, and so counts them twice.
    command: list[object] = ["smsg", "--vertices", vertices, "--all-graphs", "--hide-graphs", "--cutoff", 0]
    with tempfile.TemporaryDirectory() as folder:
        if clauses:
            header = f"p cnf {max(abs(literal) for clause in clauses for literal in clause)} {len(clauses)}"
            path = Path(folder) / "graphs.cnf"
            path.write_text("\n".join([header, *(" ".join(map(str, [*clause, 0])) for clause in clauses), ""]))
            command += ["--dimacs", path]
        runs = [best_of(repeats, [*command, "--frequency", frequency], limit) for frequency in _FREQUENCIES]
    best = min(runs, key=lambda run: run.seconds)
    found = re.search(r"Number of graphs: (\d+)", best.output or "")
    return best, int(found[1]) if found else None
