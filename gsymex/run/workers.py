"""One interface over local processes and a Dask cluster."""

from __future__ import annotations

import os
import pickle
import signal
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from typing import Any, Protocol

from gsymex.deadline import Deadline
from gsymex.errors import InputError, SolverError
from gsymex.limits import limited
from gsymex.processes import parent_watch

_POLL_SECONDS = 0.2
_CONNECT_SECONDS = 10


class Job(Protocol):
    """What all tasks share. It is sent once, so it must pickle."""

    def start(self) -> Callable[..., Any]:
        """Gives the function that does a task. Each worker calls this once."""


class Workers(ABC):
    # How many tasks can run at once.
    size: int
    # Whether closing stops the tasks that are running.
    stops_tasks: bool

    @abstractmethod
    def submit(self, *arguments: Any) -> Any:
        """Gives a future."""

    @abstractmethod
    def _wait(self, futures: Collection[Any], seconds: float) -> Collection[Any]: ...

    @abstractmethod
    def result(self, future: Any) -> Any: ...

    @abstractmethod
    def close(self) -> None: ...

    def finished(self, futures: Collection[Any], deadline: Deadline) -> Collection[Any]:
        """Waits for at least one of them."""
        while True:
            deadline.check()
            if done := self._wait(futures, min(_POLL_SECONDS, deadline.remaining())):
                return done


def check_jobs(jobs: int) -> None:
    if not isinstance(jobs, int) or jobs < 1:
        raise InputError(f"the number of jobs must be a positive integer, not {jobs!r}")


def start_workers(job: Job, jobs: int, scheduler: str | None) -> Workers:
    return _Processes(job, jobs) if scheduler is None else _Cluster(job, scheduler)


_worker = threading.local()


def _start_process(job: Job, watch: Callable[[], None]) -> None:
    watch()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    _worker.job, _worker.run = job, None


def _run_in_process(*arguments: Any) -> Any:
    _worker.run = _worker.run or _worker.job.start()
    return _worker.run(*arguments)


def _versions() -> str:
    """Of all that decides a canonical form. Workers that differed would count one class twice."""
    from importlib.metadata import version

    return ", ".join(f"{name} {version(name)}" for name in ("gsymex", "pybliss", "pynauty"))


def _run_in_cluster(token: str, versions: str, pickled: bytes, *arguments: Any) -> Any:
    if getattr(_worker, "token", None) != token:
        if versions != _versions():
            raise SolverError(f"a worker has {_versions()}", hint=f"install {versions} on every machine")
        with limited(None):
            _worker.run, _worker.token = pickle.loads(pickled).start(), token
    return _worker.run(*arguments)


class _Processes(Workers):
    stops_tasks = True

    def __init__(self, job: Job, jobs: int) -> None:
        import multiprocessing
        from concurrent.futures import ProcessPoolExecutor

        self.size = jobs
        self._others = set(multiprocessing.active_children())
        self._pool = ProcessPoolExecutor(
            jobs, multiprocessing.get_context("fork"), _start_process, (job, parent_watch())
        )

    def submit(self, *arguments: Any) -> Any:
        return self._pool.submit(_run_in_process, *arguments)

    def _wait(self, futures: Collection[Any], seconds: float) -> Collection[Any]:
        from concurrent.futures import FIRST_COMPLETED, wait

        return wait(futures, seconds, FIRST_COMPLETED).done

    def result(self, future: Any) -> Any:
        from concurrent.futures import BrokenExecutor

        try:
            return future.result()
        except BrokenExecutor:
            raise SolverError("a worker process died without an answer", hint="it may have run out of memory") from None

    def close(self) -> None:
        import multiprocessing

        for child in set(multiprocessing.active_children()) - self._others:
            child.kill()
        self._pool.shutdown()


class _Cluster(Workers):
    """Dask runs a task again if its worker dies."""

    stops_tasks = False

    def __init__(self, job: Job, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise SolverError("a scheduler needs Dask", hint="run \"pip install 'dask[distributed]'\"") from None
        try:
            self._client: Any = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise SolverError(f"cannot reach the scheduler at '{address}': {error}") from None
        self.size = max(1, sum(self._client.nthreads().values()))
        self._token, self._versions = os.urandom(16).hex(), _versions()
        # As a task, the job can be had again from the scheduler when every worker that held it is gone.
        self._job = self._client.submit(bytes, pickle.dumps(job), pure=False)

    def submit(self, *arguments: Any) -> Any:
        return self._client.submit(_run_in_cluster, self._token, self._versions, self._job, *arguments, pure=False)

    def _wait(self, futures: Collection[Any], seconds: float) -> Collection[Any]:
        import distributed

        try:
            with self._client.as_current():
                return set(distributed.wait(list(futures), seconds, "FIRST_COMPLETED").done)
        except TimeoutError:
            return ()

    def result(self, future: Any) -> Any:
        from concurrent.futures import CancelledError

        import distributed

        try:
            return future.result()
        except (distributed.KilledWorker, CancelledError) as error:
            raise SolverError(f"the cluster lost a task: {error}") from None

    def close(self) -> None:
        self._client.close()
