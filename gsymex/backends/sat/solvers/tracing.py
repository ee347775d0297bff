"""CaDiCaL with its proof, which comes through a pipe as the search goes."""

from __future__ import annotations

import contextlib
import os
import select
import time
from collections.abc import Generator
from typing import IO

from gsymex.backends.sat.encoding.formula import Formula
from gsymex.backends.sat.solvers.binary_drat import as_text
from gsymex.backends.sat.solvers.pysat_solver import PysatSolver
from gsymex.budgets import Deadline
from gsymex.processes import Child, Line

_PIPE_BYTES = 1 << 16
_GATHERING_SECONDS = 0.003
_LONGEST_WAIT = 1.0


def traced(formula: Formula, seed: int, deadline: Deadline) -> Generator[str, None, set[int] | None]:
    """Yields the proof's text in pieces, and returns an assignment or None."""
    reader, writer = os.pipe()
    with open(reader, "rb", buffering=0) as incoming, open(writer, "wb", buffering=0) as outgoing:
        os.set_blocking(reader, False)
        with contextlib.closing(Child(lambda line: _solve(formula, seed, outgoing, line))) as child:
            poll = select.poll()
            for source in (reader, child.fileno()):
                poll.register(source, select.POLLIN)
            answers: list[set[int] | None] = []
            unfinished = b""
            while True:
                deadline.check()
                if chunk := incoming.read(_PIPE_BYTES):
                    records, end, unfinished = (unfinished + chunk).rpartition(b"\0")
                    yield as_text(records + end)
                    if len(chunk) < _PIPE_BYTES // 8:
                        # Waking for each line would cost more than the search does.
                        time.sleep(_GATHERING_SECONDS)
                elif answers:
                    return answers[0]
                elif child.fileno() in dict(poll.poll(1000 * min(deadline.remaining(), _LONGEST_WAIT))):
                    answers += child.receive()


def _solve(formula: Formula, seed: int, pipe: IO[bytes], line: Line) -> None:
    if formula.bulk:
        formula.clauses.extend(formula.bulk.lists())
    solver = PysatSolver(formula, "cadical", seed)
    with solver.tracing_to(pipe):
        assignment = solver.solve()
    line.send(assignment)
