"""Prints solutions as MiniZinc does, with one process for all of them."""

from __future__ import annotations

import contextlib
import json
import os
import re
import shlex
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from subprocess import Popen
from typing import IO

from gsymex.formats.files import read_text, write_text
from gsymex.formats.flatzinc.values import assignments
from gsymex.minizinc.configuration import write_configuration
from gsymex.minizinc.program import running
from gsymex.minizinc.reading.flatten import Origin, as_flattened
from gsymex.model.written import Solution, Written, leaves, nest
from gsymex.notes import LOG

_END = "% gsymex: end of the solution"
_FLAGS = ("--non-unique", "--soln-sep", _END)
# The output model in an earlier release's pickle prints this, if the model has no output item.
_EMPTY_ITEM = '_output = "";'
# MiniZinc 2.6 writes this for an optional variable, and cannot evaluate it when it reads the file again.
_NOT_EQUAL = re.compile(r"= int_ne\((\w+),(\w+)\);$", re.MULTILINE)

# From the text that a FlatZinc solver prints for a solution to MiniZinc's lines. None once MiniZinc has failed.
_Printer = Callable[[bytes], list[str] | None]


@contextlib.contextmanager
def output_printer(
    written: Written, otherwise: Callable[[Solution], Iterable[str]]
) -> Iterator[Callable[[Solution], Iterable[str]]]:
    """Gives a function from a solution to its lines. An output item that fails must not cost the answer."""
    origin = written.origin
    assert isinstance(origin, Origin)
    names = {declared.name for declared in written.declarations}
    with contextlib.ExitStack() as stack:
        folder = os.path.realpath(stack.enter_context(tempfile.TemporaryDirectory(prefix="gsymex-")))
        errors = stack.enter_context(tempfile.TemporaryFile())
        ways = (_by_output_model(origin, folder, errors), _by_flattening_again(origin, folder))
        printers = map(stack.enter_context, ways)
        printer = next(printers, None)

        def lines_of(solution: Solution) -> Iterable[str]:
            nonlocal printer
            # A count that resumes an old checkpoint lists the variables of another flattening.
            while printer and solution.keys() == names:
                text = "\n".join([*assignments(origin.outputs, with_aliases(written, solution)), "-" * 10, ""])
                if (lines := printer(text.encode())) is not None:
                    return [line for line in lines if line != _EMPTY_ITEM]
                if not (printer := next(printers, None)):
                    errors.seek(0)
                    complaint = errors.read().decode(errors="replace").strip()
                    complaint = complaint.replace(os.path.join(folder, "model.ozn"), "(the output item)")
                    LOG.warn(f"MiniZinc cannot print the solution, so its values follow:\n{complaint}")
            return otherwise(solution)

        yield lines_of


def with_aliases(written: Written, solution: Solution) -> Solution:
    """The solution with the value of each of MiniZinc's own outputs too."""
    assert isinstance(written.origin, Origin)
    outputs = {output.name: output for output in written.origin.outputs}
    sources = {alias.name for alias in written.origin.aliases}
    entries = {
        declared.name: leaves(solution[declared.name], declared.shape[: len(declared.axes) - declared.is_set], "")
        for declared in written.declarations
        if declared.name in sources
    }
    values = {
        output: nest(entries[name], [a.size for a in outputs[output].axes or ()]) if at is None else entries[name][at]
        for output, name, at in written.origin.aliases
    }
    return solution | values


@contextlib.contextmanager
def _by_output_model(origin: Origin, folder: str, errors: IO[bytes]) -> Iterator[_Printer]:
    path = os.path.join(folder, "model.ozn")
    write_text(path, [_NOT_EQUAL.sub(r"= \1 != \2;", origin.output_model)])
    with running("--ozn-file", path, *_FLAGS, errors=errors) as process:
        yield lambda text: _answer(process, process.stdin, text)


@contextlib.contextmanager
def _by_flattening_again(origin: Origin, folder: str) -> Iterator[_Printer]:
    """MiniZinc cannot read every output model that it writes, as for arrays of arrays. It can print them as it solves.

    So it gets a solver that only repeats what comes through a pipe.
    """
    pipe, again = os.path.join(folder, "solutions"), os.path.join(folder, "again.ozn")
    path = write_configuration(folder)
    write_text(json.loads(read_text(path))["executable"], [f"#!/bin/sh\nexec cat {shlex.quote(pipe)}\n"])
    os.mkfifo(pipe)
    files = as_flattened(origin.sources).copy_to(folder)
    with (
        tempfile.TemporaryFile() as errors,
        running("--solver", path, "-a", "--ozn", again, *_FLAGS, *files, errors=errors) as process,
    ):
        writer = _opened_by_a_reader(pipe, process)
        # Only the same output model is sure to mean the same by the names of introduced variables.
        is_same = writer and os.path.isfile(again) and read_text(again) == origin.output_model
        try:
            yield lambda text: _answer(process, writer, text) if is_same else None
        finally:
            with contextlib.suppress(BrokenPipeError):
                if writer:
                    writer.close()


def _opened_by_a_reader(pipe: str, process: Popen[bytes]) -> IO[bytes] | None:
    """The pipe, for writing. None if the process ends before anything reads from it."""
    while process.poll() is None:
        try:
            descriptor = os.open(pipe, os.O_WRONLY | os.O_NONBLOCK)
        except OSError:
            time.sleep(0.01)
        else:
            os.set_blocking(descriptor, True)
            return open(descriptor, "wb")
    return None


def _answer(process: Popen[bytes], to: IO[bytes] | None, text: bytes) -> list[str] | None:
    assert to and process.stdout
    with contextlib.suppress(BrokenPipeError):
        to.write(text)
        to.flush()
    lines: list[str] = []
    for raw in process.stdout:
        if (line := raw.decode(errors="replace").rstrip("\r\n")) == _END:
            return lines
        lines.append(line)
    process.wait()
    return None
