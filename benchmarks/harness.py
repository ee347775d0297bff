"""Runs and measures whole processes, and prints tables."""

from __future__ import annotations

import contextlib
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")
R = TypeVar("R")

EXAMPLES = Path(__file__).parents[1] / "examples"
GSYMEX = [sys.executable, "-m", "gsymex"]


class Instance(NamedTuple):
    model: str
    params: Mapping[str, Any] = {}
    data: str = ""

    @property
    def name(self) -> str:
        return (
            self.data or f"{self.model} {','.join(str(v) for v in self.params.values() if isinstance(v, int))}".strip()
        )

    @property
    def files(self) -> list[Path]:
        return [EXAMPLES / f"{self.model}.gs", *([EXAMPLES / "data" / f"{self.data}.json"] if self.data else [])]

    def command(self, verb: str, *options: str) -> list[str]:
        params = [f"-D{name}={value}" for name, value in self.params.items()]
        return [*GSYMEX, verb, *map(str, self.files), *params, "--json", "--quiet", *options]


class Run(NamedTuple):
    """A process that was stopped at the limit counts as taking the limit, and has no answer."""

    seconds: float
    megabytes: float
    output: str | None

    @property
    def answer(self) -> dict[str, Any]:
        return json.loads(self.output.splitlines()[-1]) if self.output else {}

    @property
    def verdict(self) -> str:
        return " ".join(str(self.answer[key]) for key in ("status", "objective") if self.answer.get(key) is not None)

    def __str__(self) -> str:
        return "time-out" if self.output is None else f"{self.seconds:.2f}"


def measure(command: Sequence[object], limit: float, statuses: Sequence[int] = (0,)) -> Run:
    """Memory is the peak resident size of the largest process: the command, or a child that it waited for."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=errors, start_new_session=True)

        def kill() -> None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

        timer = threading.Timer(limit, kill)
        timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
        finally:
            timer.cancel()
            kill()
        seconds, megabytes = time.perf_counter() - start, usage.ru_maxrss / 1024
        process.returncode = os.waitstatus_to_exitcode(status)
        if seconds >= limit:
            return Run(limit, megabytes, None)
        output.seek(0)
        errors.seek(0)
        if process.returncode not in statuses:
            raise SystemExit(f"{' '.join(map(str, command))} failed:\n{errors.read()}")
        return Run(seconds, megabytes, output.read())


def on_each_core(race: Callable[[T], R], cases: Iterable[T]) -> Iterator[R]:
    """Several cases at once, each with a core to itself. The results keep their order."""
    cores: SimpleQueue[int] = SimpleQueue()
    for core in (available := os.sched_getaffinity(0)):
        cores.put(core)

    def pinned(case: T) -> R:
        # This binds the thread, and so every process that it starts.
        os.sched_setaffinity(0, {core := cores.get()})
        try:
            return race(case)
        finally:
            cores.put(core)

    with ThreadPoolExecutor(len(available)) as pool:
        yield from pool.map(pinned, cases)


def best_of(repeats: int, command: Sequence[object], limit: float) -> Run:
    return min((measure(command, limit) for _ in range(repeats)), key=lambda run: run.seconds)


def python(script: str, *arguments: object) -> list[object]:
    return [sys.executable, "-c", script, *arguments]


def ratio_heading(title: str) -> None:
    heading(title, "Measured", "Seconds", "Against", "Seconds", "Ratio")


def ratio_row(subject: str, seconds: float, peer: str, peer_seconds: float) -> None:
    row(subject, f"{seconds:.2f}", peer, f"{peer_seconds:.2f}", f"{seconds / peer_seconds:.2f}")


def heading(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def agreed(name: str, runs: Iterable[Run]) -> str:
    """The one verdict of all runs that finished."""
    verdicts = {run.verdict for run in runs if run.output}
    if len(verdicts) > 1:
        raise SystemExit(f"the answers for {name} differ: {sorted(verdicts)}")
    return verdicts.pop() if verdicts else "unknown"


def total(runs: Iterable[Run]) -> float:
    return sum(run.seconds for run in runs)
