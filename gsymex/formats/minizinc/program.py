"""Runs the `minizinc` program."""

from __future__ import annotations

import contextlib
import os
import shutil
import signal
import subprocess
from collections.abc import Iterator
from typing import IO

from gsymex.errors import SolverError
from gsymex.processes import parent_watch


@contextlib.contextmanager
def running(*words: str, errors: int | IO[bytes] = subprocess.PIPE) -> Iterator[subprocess.Popen[bytes]]:
    """However the block ends, nothing of the program is left. It may be a script that starts the real one."""
    if not shutil.which("minizinc"):
        raise SolverError("a .mzn model needs the program minizinc", hint="install it, or give a flattened .fzn file")
    process = subprocess.Popen(
        ["minizinc", *words],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=errors,
        start_new_session=True,
        preexec_fn=parent_watch(),
    )
    try:
        yield process
    finally:
        if process.returncode is None and hasattr(os, "killpg"):
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.wait()
        for pipe in (process.stdin, process.stdout, process.stderr):
            with contextlib.suppress(BrokenPipeError):
                if pipe:
                    pipe.close()


def run_minizinc(*words: str) -> tuple[bool, str, str]:
    """Whether it succeeded, what it printed, and its complaints."""
    with running(*words) as process:
        output, complaints = process.communicate()
        return not process.returncode, output.decode(errors="replace"), complaints.decode(errors="replace").strip()
