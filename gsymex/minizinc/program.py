"""Runs the `minizinc` program."""

from __future__ import annotations

import contextlib
import json
import os
import shutil
import signal
import subprocess
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, Any

from gsymex.errors import SolverError
from gsymex.processes import can_fork, parent_watch


@contextlib.contextmanager
def running(*words: str, errors: int | IO[bytes] = subprocess.PIPE) -> Iterator[subprocess.Popen[bytes]]:
    """However the block ends, nothing of the program is left. It may be a script that starts the real one."""
    if not shutil.which("minizinc"):
        raise SolverError("a .mzn model needs the program minizinc", hint="install it, or give a flattened .fzn file")
    watch = parent_watch()
    with contextlib.ExitStack() as cleanup:
        # A stop must wait until the process is known, or nothing could end it.
        with _holding_stops() as release:

            def prepare() -> None:
                release()
                if watch:
                    watch()

            process = subprocess.Popen(
                ["minizinc", *words],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=errors,
                start_new_session=True,
                preexec_fn=prepare if can_fork() else None,
            )
            cleanup.callback(_end, process)
        yield process


@contextlib.contextmanager
def _holding_stops() -> Iterator[Callable[[], object]]:
    """Gives the function that lets them through again, which a new process must call too."""
    if not can_fork():
        yield lambda: None
        return
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM, signal.SIGALRM})
    release = partial(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
    try:
        yield release
    finally:
        release()


def _end(process: subprocess.Popen[bytes]) -> None:
    if process.returncode is None and can_fork():
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()
    for pipe in filter(None, (process.stdin, process.stdout, process.stderr)):
        with contextlib.suppress(BrokenPipeError):
            pipe.close()


def ask_minizinc(*words: str) -> Any:
    """What MiniZinc answers in JSON to a flag such as --config-dirs."""
    succeeded, output, complaint = run_minizinc(*words)
    with contextlib.suppress(ValueError):
        if succeeded:
            return json.loads(output)
    raise SolverError(f"'minizinc {' '.join(words)}' failed:\n{complaint}")


def run_minizinc(*words: str) -> tuple[bool, str, str]:
    """Whether it succeeded, what it printed, and its complaints."""
    with running(*words) as process:
        output, complaints = process.communicate()
        return not process.returncode, output.decode(errors="replace"), complaints.decode(errors="replace").strip()
