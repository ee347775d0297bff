"""Child processes that stop when told, never outlive their parent, and leave the host program's own alone.

CaDiCaL and nauty cannot be interrupted from Python, so they run in a fork that can be paused and killed.
"""

from __future__ import annotations

import contextlib
import contextvars
import importlib
import os
import pickle
import select
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any, ClassVar, NoReturn, TypeVar

from gsymex.budgets import Deadline
from gsymex.errors import SolverError

T = TypeVar("T")

_PR_SET_PDEATHSIG = 1
_LENGTH_BYTES = 8
_LONGEST_WAIT = 60.0
_LONGEST_IMPORT = 10.0
# Whether this process is a Child. Its own children then share its process group, and so pause and die with it.
_is_child = False


def can_fork() -> bool:
    return hasattr(os, "fork")


def check_fork(what: str) -> None:
    if not can_fork():
        hint = "detect, compile and decode work here; for the rest use Linux, macOS or WSL"
        raise SolverError(f"{what} needs fork, which this system lacks", hint=hint)


def parent_watch() -> Callable[[], None] | None:
    """On Linux, a function for a new child to call, so that it dies with the thread that started it."""
    if sys.platform != "linux":
        return None
    import ctypes

    prctl, parent = ctypes.CDLL(None).prctl, os.getpid()

    def watch() -> None:
        prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
        if os.getppid() != parent:
            os._exit(1)

    return watch


class Line:
    """A child's way to its parent."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self._incoming = incoming
        self._outgoing = outgoing
        self._lock = threading.Lock()

    def send(self, message: object, is_last: bool = False) -> None:
        content = pickle.dumps((is_last, message))
        with self._lock:
            self._outgoing.write(len(content).to_bytes(_LENGTH_BYTES, "big") + content)
            self._outgoing.flush()

    def receive(self) -> Any:
        return pickle.load(self._incoming)


class Child:
    """Runs `work` in a fork. An exception that ends it is raised again by `receive`."""

    def __init__(self, work: Callable[[Line], object]) -> None:
        self.is_done = False
        self._pid = 0
        self._pending = bytearray()
        self._failure: BaseException | None = None
        self._closed = threading.Event()
        try:
            if threading.current_thread() is threading.main_thread():
                self._start(work)
            else:
                self._start_from_a_keeper(work)
        except BaseException:
            self.close()
            raise

    def _start_from_a_keeper(self, work: Callable[[Line], object]) -> None:
        """Linux kills a child when the thread that forked it ends, so that must be one that waits for the close."""
        started = threading.Event()

        def keep() -> None:
            try:
                self._start(work)
            except Exception as error:
                self._failure = error
            started.set()
            self._closed.wait()

        threading.Thread(target=contextvars.copy_context().run, args=[keep], name="gsymex", daemon=True).start()
        started.wait()
        if self._failure:
            raise self._failure

    def _start(self, work: Callable[[Line], object]) -> None:
        watch = parent_watch()
        # Ctrl-C is for the parent alone, and must wait until the child's number is known.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            with _between_imports():
                (self._reader, upward), (downward, self._writer) = os.pipe(), os.pipe()
                try:
                    self._pid = os.fork()
                except OSError as error:
                    for descriptor in (self._reader, upward, downward, self._writer):
                        os.close(descriptor)
                    raise SolverError(f"cannot start a process: {error.strerror}") from None
                for descriptor in (upward, downward) if self._pid else (self._reader, self._writer):
                    os.close(descriptor)
            if not _is_child:
                # Both sides do this, so that it holds whichever of them runs first.
                with contextlib.suppress(OSError):
                    os.setpgid(self._pid, self._pid)
            if not self._pid:
                _serve(work, downward, upward, watch)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def fileno(self) -> int:
        return self._reader

    def send(self, message: object) -> None:
        """To a child that is waiting for it. One that has died shows that in `receive`."""
        with contextlib.suppress(BrokenPipeError), open(self._writer, "wb", closefd=False) as pipe:
            pickle.dump(message, pipe)

    def receive(self) -> Iterator[Any]:
        """The messages that have come. It waits unless `ready` has named this child."""
        chunk = os.read(self._reader, 1 << 20)
        if not chunk:
            raise SolverError("a worker process died without an answer", hint="it may have run out of memory")
        pending = self._pending
        pending += chunk
        while len(pending) >= (end := _LENGTH_BYTES + int.from_bytes(pending[:_LENGTH_BYTES], "big")):
            self.is_done, message = pickle.loads(pending[_LENGTH_BYTES:end])
            del pending[:end]
            if not self.is_done:
                yield message
            elif message is not None:
                raise message

    def pause(self) -> None:
        self._signal(signal.SIGSTOP)

    def resume(self) -> None:
        self._signal(signal.SIGCONT)

    def _signal(self, number: int) -> None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            (os.kill if _is_child else os.killpg)(self._pid, number)

    def close(self) -> None:
        if self._pid:
            self._signal(signal.SIGKILL)
            with contextlib.suppress(ChildProcessError):
                os.waitpid(self._pid, 0)
            os.close(self._reader)
            os.close(self._writer)
            self._pid = 0
        self._closed.set()


class _CPythonImports:
    """CPython's own locks on imports, which are private. It raises ImportError or AttributeError if they are gone."""

    def __init__(self) -> None:
        native = importlib.import_module("_imp")
        self.acquire, self._release, self._is_held = native.acquire_lock, native.release_lock, native.lock_held
        self._module_locks = importlib.import_module("importlib._bootstrap")._module_locks

    def release(self) -> None:
        if self._is_held():
            self._release()

    def are_under_way(self) -> bool:
        locks = [reference() for reference in list(self._module_locks.values())]
        return any(getattr(lock, "owner", None) not in (None, threading.get_ident()) for lock in locks)


class _WatchedImports:
    """The fall-back, by documented names. It sees an import that is under way, but cannot keep one from starting."""

    # By process, as a fork may inherit one that another thread holds.
    _locks: ClassVar[dict[int, threading.Lock]] = {}

    def __init__(self) -> None:
        lock = self._locks.setdefault(os.getpid(), threading.Lock())
        self.acquire, self.release = lock.acquire, lock.release

    def are_under_way(self) -> bool:
        """Whether another thread is running the top level of a module."""
        for thread, frame in getattr(sys, "_current_frames", dict)().items():
            while frame and thread != threading.get_ident():
                if frame.f_code.co_name == "<module>" and frame.f_globals.get("__name__") != "__main__":
                    return True
                frame = frame.f_back
        return False


@contextlib.contextmanager
def _between_imports() -> Iterator[None]:
    """Holds other threads out of imports and out of here: a fork would inherit their locks and their pipes."""
    imports: _CPythonImports | _WatchedImports
    try:
        imports = _CPythonImports()
    except (ImportError, AttributeError):
        imports = _WatchedImports()
    patience = Deadline(_LONGEST_IMPORT)
    while True:
        imports.acquire()
        if patience.passed() or not imports.are_under_way():
            break
        imports.release()
        time.sleep(0.005)
    try:
        yield
    finally:
        imports.release()


def _serve(work: Callable[[Line], object], downward: int, upward: int, watch: Callable[[], None] | None) -> NoReturn:
    global _is_child
    try:
        _is_child = True
        if watch:
            watch()
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        # Native solvers print, and the parent's standard output is for results.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        with open(downward, "rb") as incoming, open(upward, "wb") as outgoing:
            line = Line(incoming, outgoing)
            try:
                work(line)
                line.send(None, is_last=True)
            except Exception as error:
                line.send(error, is_last=True)
    finally:
        os._exit(0)


def ready(children: Iterable[Child], seconds: float) -> list[Child]:
    """Those that have something to say, as soon as one has or the time is up."""
    by_descriptor = {child.fileno(): child for child in children}
    poll = select.poll()
    for descriptor in by_descriptor:
        poll.register(descriptor, select.POLLIN)
    return [by_descriptor[descriptor] for descriptor, _ in poll.poll(1000 * min(seconds, _LONGEST_WAIT))]


def isolated(compute: Callable[[], T], deadline: Deadline) -> T:
    """The result, from a child that the deadline can stop. Without fork it is computed here, however long it takes."""
    deadline.check()
    if not can_fork():
        return compute()
    results: list[T] = []
    with contextlib.closing(Child(lambda line: line.send(compute()))) as child:
        while not results:
            deadline.check()
            results += child.receive() if ready([child], deadline.remaining()) else ()
    return results[0]
