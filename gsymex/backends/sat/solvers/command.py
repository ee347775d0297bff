"""Any program that follows the SAT or the pseudo-Boolean competition's protocol. No shell is involved."""

from __future__ import annotations

import contextlib
import os
import re
import shlex
import shutil
import signal
import subprocess
import tempfile
import zipfile
from collections.abc import Iterator, Sequence

from gsymex.backends.base import GaveUp
from gsymex.backends.sat.encoding.formula import Formula, formula_lines
from gsymex.backends.sat.solvers.base import Solver
from gsymex.budgets import Deadline, OutOfTime
from gsymex.errors import InputError, SolverError
from gsymex.formats.solver_output import Answer, read_answer
from gsymex.processes import parent_watch

# A solver that is told to stop gets this long to print its best assignment.
_GRACE_SECONDS = 1.0
# CaDiCaL says this in a comment, where the protocol has a status line.
_SAYS_UNKNOWN = re.compile(r"^c\s+(UNKNOWN|INDETERMINATE)\s*$", re.MULTILINE)


def command_words(command: str | Sequence[str]) -> list[str]:
    try:
        words = shlex.split(command) if isinstance(command, str) else list(command)
    except ValueError as error:
        raise InputError(f"cannot read the solver command: {error}") from None
    if not words:
        raise InputError("the solver command is empty", hint="name a program, such as 'cadical -q'")
    program = shutil.which(words[0])
    if program is None:
        raise SolverError(f"the solver '{words[0]}' was not found", hint="install it, or give its whole path")
    # Debian's sat4j is a link to a Java archive, which not every kernel is set up to run.
    if os.path.realpath(program).endswith(".jar") and zipfile.is_zipfile(program):
        return [*command_words(["java"]), "-jar", os.path.realpath(program), *words[1:]]
    return words


class CommandSolver(Solver):
    """An outside program, started afresh for each call. The file's name replaces the word {}, or else comes last."""

    def __init__(self, formula: Formula, words: Sequence[str], deadline: Deadline) -> None:
        super().__init__(formula)
        self._words = words if "{}" in words else [*words, "{}"]
        self._deadline = deadline
        self._exit_status = 0

    def solve(self, assumptions: Sequence[int] = ()) -> set[int] | None:
        return next(self._assignments(assumptions, optimise=False), None)

    def minimise(self) -> Iterator[set[int]] | None:
        return self._assignments((), optimise=True) if self.formula.allows_linear else None

    def _assignments(self, assumptions: Sequence[int], optimise: bool) -> Iterator[set[int]]:
        self._deadline.check()
        with tempfile.TemporaryDirectory(prefix="gsymex-") as folder:
            path = os.path.join(folder, "model.opb" if self.formula.allows_linear else "model.cnf")
            with open(path, "w", encoding="ascii") as file:
                file.writelines(formula_lines(self.formula, units=assumptions, with_objective=optimise))
            output, failure, stop = self._run(path)
        try:
            answer = read_answer(self._words[0], output)
        except InputError as error:
            raise stop or SolverError(f"cannot read the solver's answer: {error.message}", error.place) from None
        if answer.status is None and not self._exit_status and _SAYS_UNKNOWN.search(output):
            answer = answer._replace(status="UNKNOWN")
        if stop is None:
            self._check(answer, failure)
        if answer.status in ("SAT", "OPTIMAL") and answer.true_variables is not None and (optimise or not stop):
            yield answer.true_variables
        if stop:
            raise stop
        if answer.status == "UNKNOWN" or (optimise and answer.status == "SAT"):
            raise GaveUp(
                f"'{self._words[0]}' gave up ({failure}); it met a limit of its own, or cannot read the format"
            )

    def _check(self, answer: Answer, failure: str) -> None:
        name = self._words[0]
        # The protocol's exit statuses end at 30. clasp prints UNKNOWN also when it cannot read the file.
        if answer.status in (None, "UNSUPPORTED") or (answer.status == "UNKNOWN" and self._exit_status > 30):
            other = "cnf" if self.formula.allows_linear else "opb"
            hint = f"if it reads {other}, add --to {other}"
            if self.formula.has_wide_numbers:
                hint = f"the model needs numbers beyond 32 bits, which it may refuse; {hint}, or use --solver exact"
            raise SolverError(f"'{name}' gave no answer ({failure})", hint=hint)
        if answer.status in ("SAT", "OPTIMAL") and answer.true_variables is None and self.formula.variable_count:
            raise SolverError(f"'{name}' found a solution, but printed no v line", hint="drop any flag that hides it")

    def _run(self, path: str) -> tuple[str, str, BaseException | None]:
        """The program's output, how it ended, and the limit or interrupt that stopped it, if one did."""
        stop: BaseException | None = None
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
            words = [path if word == "{}" else word for word in self._words]
            try:
                process = subprocess.Popen(
                    words,
                    stdin=subprocess.DEVNULL,
                    stdout=output,
                    stderr=errors,
                    start_new_session=True,
                    preexec_fn=parent_watch(),
                )
            except OSError as error:
                raise SolverError(f"cannot start '{words[0]}': {error.strerror}") from None
            try:
                self._wait(process)
            except (OutOfTime, KeyboardInterrupt) as reason:
                stop = reason
                _signal_group(process, signal.SIGTERM)
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(_GRACE_SECONDS)
            finally:
                _signal_group(process, signal.SIGKILL)
                self._exit_status = process.wait()
            output.seek(0)
            errors.seek(0)
            printed, complaints = (file.read().decode(errors="replace") for file in (output, errors))
        if stop and process.returncode == -signal.SIGKILL:
            # Its last assignment may be cut off.
            printed = ""
        last_words = (complaints.strip() or printed.strip()).rpartition("\n")[2][:200]
        return printed, f"exit status {process.returncode}" + (last_words and f": {last_words}"), stop

    def _wait(self, process: subprocess.Popen[bytes]) -> None:
        while process.poll() is None:
            self._deadline.check()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(min(self._deadline.remaining(), 1.0))


def _signal_group(process: subprocess.Popen[bytes], number: int) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, number)
