"""Has another solver answer FlatZinc from our library, with breaking constraints if it can take them.

Each attempt is one run of MiniZinc. One that fails before it has answered is followed by another that asks for less,
so a fault in the breaking, in the solver's library or in an annotation does not cost the user the answer.
"""

from __future__ import annotations

import contextlib
import math
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from gsymex.budgets import Deadline
from gsymex.errors import GsymexError
from gsymex.minizinc.program import ask_minizinc, running
from gsymex.minizinc.relay.solver_library import declared_in, library_folders
from gsymex.minizinc.relay.unflatten import Relayed

# Those that MiniZinc gives a FlatZinc solver, and whether a value follows.
STANDARD_FLAGS = {
    **dict.fromkeys(("-a", "-a-o", "-f", "-i", "-s", "-v"), False),
    **dict.fromkeys(("-n", "-n-o", "-p", "-r", "--cp-profiler"), True),
}
# The short forms would also have MiniZinc report on the second flattening.
_FOR_THE_SOLVER_ONLY = {"-s": "--solver-statistics", "-v": "--verbose-solving"}
# The first flattening has compressed the chains, and MiniZinc 2.6 fails if it does so on a call of int2float.
# Whether a solution is a repeat is for the MiniZinc that the user started to say.
_ALWAYS = ("--no-chain-compression", "--non-unique", "--input-from-stdin")
_UNKNOWN, _ERROR = b"=====UNKNOWN=====", b"=====ERROR====="


class BreakingText(NamedTuple):
    """Constraint items for a relayed model."""

    constraints: str = ""
    # The files of the global constraints that they call.
    includes: frozenset[str] = frozenset()


class _Attempt(NamedTuple):
    has_own_library: bool
    has_breaking: bool
    has_annotations: bool


class _Stopped(BaseException):
    """A signal to stop came while no solver ran."""


def relay(solver: str, words: Sequence[str], find_breaking: Callable[[str, Relayed, Deadline], BreakingText]) -> int:
    """`words` are what MiniZinc gives a FlatZinc solver. Gives the exit status."""
    try:
        return _Relay(solver, words).answer(find_breaking)
    except _Stopped:
        print(_UNKNOWN.decode())
        return 0
    except GsymexError as error:
        _tell(str(error))
        return 1


class _Relay:
    def __init__(self, solver: str, words: Sequence[str]) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._is_stopped = False
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._stop)
        flags = list(words)
        self._path = next(word for word in reversed(flags) if word.endswith(".fzn"))
        flags.remove(self._path)
        limit = int(_take("-t", flags) or 0)
        self._deadline = Deadline(limit / 1000 if limit else None)
        # The user's MiniZinc need not be the first on the path, or on it at all.
        if program := _take("--minizinc-exe", flags):
            os.environ["PATH"] = os.pathsep.join([os.path.dirname(program), *os.get_exec_path()])
        settings = ask_minizinc("--solver-json", solver)
        self._own, self._standard = library_folders(settings)
        self._is_verbose = "-v" in flags
        self._words = ["--solver", solver, *_ALWAYS, *_for_minizinc(flags, settings)]

    def _stop(self, number: int, _: object) -> None:
        """A solver that is told to stop still prints its best solution."""
        was_stopped, self._is_stopped = self._is_stopped, True
        if self._process:
            self._process.send_signal(number)
        elif not was_stopped:
            raise _Stopped

    def answer(self, find_breaking: Callable[[str, Relayed, Deadline], BreakingText]) -> int:
        with open(self._path, encoding="utf-8", errors="replace") as file:
            flatzinc = file.read()
        declared = cache(lambda is_own: declared_in([self._own, self._standard] if is_own else [self._standard]))
        relayed = Relayed(flatzinc, declared(False))
        try:
            breaking = find_breaking(flatzinc, relayed, self._deadline)
        except Exception as error:
            _tell("no symmetry is broken: " + (str(error).partition("\n")[0] or "it took too long"))
            breaking = BreakingText()
        del flatzinc
        complaints: dict[bool, str] = {}
        for attempt in self._attempts(bool(breaking.constraints), relayed.has_annotations()):
            is_own, added = attempt.has_own_library, breaking if attempt.has_breaking else BreakingText()
            # The standard library's own files count on those that the user would have included.
            includes = added.includes | ({"globals"} if relayed.has_carried and not is_own else set())
            try:
                text = relayed.text(declared(is_own) if attempt.has_annotations else None, includes)
            except Exception as error:
                complaints.setdefault(is_own, f"gsymex: cannot pass the model on: {error!r}\n")
                continue
            status, complaint = self._run(text + added.constraints, [] if is_own else ["-G", "std"])
            if status is not None:
                self._tell_what_was_left_out(attempt, breaking)
                sys.stderr.write(complaint)
                return status
            if attempt.has_annotations:
                complaints[is_own] = complaint
        sys.stderr.write("gsymex: and with the standard library:\n".join(dict.fromkeys(complaints.values())))
        return 1

    def _attempts(self, has_breaking: bool, has_annotations: bool) -> Iterator[_Attempt]:
        """Some systems ship a solver with a library that is too old for their MiniZinc, so that is the first to go."""
        libraries = (True, False) if self._own else (False,)
        if has_breaking:
            yield from (_Attempt(is_own, True, True) for is_own in libraries)
        yield from (_Attempt(is_own, False, True) for is_own in libraries)
        if has_annotations:
            yield from (_Attempt(is_own, False, False) for is_own in libraries)

    def _tell_what_was_left_out(self, attempt: _Attempt, breaking: BreakingText) -> None:
        if self._own and not attempt.has_own_library:
            _tell("the solver's library failed on this model, so the standard library stood in")
        if breaking.constraints and not attempt.has_breaking:
            _tell("no symmetry is broken: the solver failed with the breaking constraints")
        if not attempt.has_annotations:
            _tell("the solver failed with the model's annotations, so they were left out")

    def _run(self, model: str, flags: list[str]) -> tuple[int | None, str]:
        """The exit status, or None if another attempt may follow; and the complaints that were held back."""
        if (seconds := self._deadline.remaining()) < math.inf:
            flags = [*flags, "--time-limit", str(max(1, round(1000 * seconds)))]
        with tempfile.TemporaryFile() as held:
            errors = sys.stderr.buffer if self._is_verbose else held
            with running(*self._words, *flags, errors=errors) as process:
                assert process.stdin and process.stdout
                self._process = process
                with contextlib.suppress(BrokenPipeError), process.stdin:
                    process.stdin.write(model.encode())
                has_answered, has_failed = _pass_on(process.stdout)
                has_failed |= process.wait() != 0 and not self._is_stopped
            held.seek(0)
            complaint = held.read().decode(errors="replace")
        if has_failed and not has_answered and not self._is_stopped:
            self._process = None
            return None, complaint
        return int(has_failed and not self._is_stopped), complaint


def _pass_on(lines: Iterable[bytes]) -> tuple[bool, bool]:
    """Prints the solver's output as it comes. Gives whether it had a solution or a verdict, and whether an error."""
    has_answered = has_failed = False
    for line in _without_the_count(lines):
        if line.startswith((_ERROR, _UNKNOWN)):
            has_failed |= line.startswith(_ERROR)
            continue
        sys.stdout.buffer.write(line)
        if line.startswith((b"-----", b"=====", b"%")):
            has_answered |= not line.startswith(b"%")
            sys.stdout.buffer.flush()
    return has_answered, has_failed


def _without_the_count(lines: Iterable[bytes]) -> Iterator[bytes]:
    """MiniZinc ends the statistics with a block that counts the solutions, and the user's will add its own."""
    rest, previous = iter(lines), b""
    for line in rest:
        if line.startswith(b"%%%mzn-stat: nSolutions=") and not previous.startswith(b"%%%mzn-stat:"):
            following = next(rest, b"")
            if not following.startswith(b"%%%mzn-stat-end"):
                yield from (line, following)
        else:
            yield line
        previous = line


def _take(flag: str, flags: list[str]) -> str:
    """Removes the flag, and gives its value."""
    if flag not in flags[:-1]:
        return ""
    del flags[at := flags.index(flag)]
    return flags.pop(at)


def _for_minizinc(flags: Iterable[str], solver: dict[str, Any]) -> Iterator[str]:
    """The flags that make MiniZinc give these to the solver."""
    rest = iter(flags)
    # A solver that is built into MiniZinc has no command line, and MiniZinc knows all its flags.
    is_program = bool(solver.get("executable"))
    for flag in rest:
        if flag in STANDARD_FLAGS and (flag in solver.get("stdFlags", ()) or not is_program):
            yield _FOR_THE_SOLVER_ONLY.get(flag, flag)
            if STANDARD_FLAGS[flag]:
                yield next(rest, "")
        else:
            yield from ("--backend-flag", flag) if is_program else (flag,)


def _tell(message: str) -> None:
    print(f"gsymex: {message}", file=sys.stderr, flush=True)
