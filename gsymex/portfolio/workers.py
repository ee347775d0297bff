"""One interface over local processes and a Dask cluster."""

from __future__ import annotations

import os
import pickle
import threading
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, Protocol

from gsymex.budgets import Deadline
from gsymex.errors import GsymexError, InputError, SolverError
from gsymex.limits import limited
from gsymex.processes import Child, Line, check_fork, ready

_POLL_SECONDS = 0.2
_CONNECT_SECONDS = 10


class Job(Protocol):
    """What all tasks share. It is sent once, so it must pickle."""

    def start(self) -> Callable[..., Any]:
        """Gives the function that does a task. Each worker calls this once."""


class Workers(ABC):
    """Does the tasks of one Job, in local processes or on a cluster."""

    # How many tasks can run at once.
    size: int

    @abstractmethod
    def submit(self, *arguments: Any) -> Any:
        """Gives a future."""

    @abstractmethod
    def _wait(self, futures: Collection[Any], seconds: float) -> Collection[Any]: ...

    @abstractmethod
    def result(self, future: Any) -> Any: ...

    @abstractmethod
    def renew(self, future: Any) -> None:
        """Gets back the memory of the worker that has done this task, if a new one can take its place."""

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


def _do_tasks(job: Job, line: Line) -> None:
    run = job.start()
    while True:
        line.send(run(*line.receive()))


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


class _Submitted:
    def __init__(self, arguments: tuple[Any, ...]) -> None:
        self.arguments = arguments
        # It has one entry once the task is done.
        self.results: list[Any] = []
        self.child: Child | None = None


class _Processes(Workers):
    """Not multiprocessing's, which a worker of a pool may not start."""

    def __init__(self, job: Job, jobs: int) -> None:
        check_fork("counting")
        self.size = jobs
        self._job = job
        self._waiting: deque[_Submitted] = deque()
        self._children: dict[Child, _Submitted | None] = {}

    def submit(self, *arguments: Any) -> Any:
        self._waiting.append(task := _Submitted(arguments))
        self._hand_out()
        return task

    def _hand_out(self) -> None:
        while self._waiting:
            child = next((child for child, task in self._children.items() if task is None), None)
            if child is None and len(self._children) == self.size:
                return
            child = child or Child(partial(_do_tasks, self._job))
            task = self._children[child] = self._waiting.popleft()
            task.child = child
            child.send(task.arguments)

    def _wait(self, futures: Collection[Any], seconds: float) -> Collection[Any]:
        for child in ready(self._children, 0 if any(task.results for task in futures) else seconds):
            for result in child.receive():
                task, self._children[child] = self._children[child], None
                assert task
                task.results.append(result)
        self._hand_out()
        return [task for task in futures if task.results]

    def result(self, future: Any) -> Any:
        return future.results[0]

    def renew(self, future: Any) -> None:
        if self._children[future.child] is None:
            future.child.close()
            del self._children[future.child]

    def close(self) -> None:
        for child in self._children:
            child.close()


class _Cluster(Workers):
    """Dask runs a task again if its worker dies."""

    def __init__(self, job: Job, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise SolverError("a scheduler needs Dask", hint="run \"pip install 'dask[distributed]'\"") from None
        try:
            self._client: Any = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise SolverError(f"cannot reach the scheduler at '{address}': {error}") from None
        self._address = address
        self._token, self._versions = os.urandom(16).hex(), _versions()
        with self._connected():
            self.size = max(1, sum(self._client.nthreads().values()))
            # As a task, the job can be had again from the scheduler when every worker that held it is gone.
            self._job = self._client.submit(bytes, pickle.dumps(job), pure=False)

    @contextmanager
    def _connected(self) -> Iterator[None]:
        """Dask reports a lost scheduler in many ways, some of them as a bare Exception."""
        from concurrent.futures import CancelledError

        import distributed

        lost = f"the scheduler at '{self._address}' is lost"
        hint = "start it again; a count goes on from its --checkpoint"
        try:
            if self._client.status != "running":
                raise SolverError(lost, hint=hint)
            yield
        except GsymexError:
            raise
        except distributed.KilledWorker as error:
            raise SolverError(f"the cluster lost a task: {error}") from None
        except Exception as error:
            if isinstance(error, CancelledError | OSError) or self._client.status != "running":
                raise SolverError(lost, hint=hint) from None
            raise

    def submit(self, *arguments: Any) -> Any:
        with self._connected():
            return self._client.submit(_run_in_cluster, self._token, self._versions, self._job, *arguments, pure=False)

    def _wait(self, futures: Collection[Any], seconds: float) -> Collection[Any]:
        import distributed

        with self._connected(), suppress(TimeoutError), self._client.as_current():
            return set(distributed.wait(list(futures), seconds, "FIRST_COMPLETED").done)
        return ()

    def result(self, future: Any) -> Any:
        with self._connected():
            return future.result()

    def renew(self, future: Any) -> None:
        """The workers are the cluster's, and may be doing other work."""

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=_CONNECT_SECONDS)
