"""Prints solutions as MiniZinc does, with one process for all of them."""

from __future__ import annotations

import contextlib
import os
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator
from subprocess import Popen

from gsymex.formats.files import write_text
from gsymex.formats.flatzinc.solutions import assignments
from gsymex.minizinc.program import running
from gsymex.minizinc.reading.flatten import Origin
from gsymex.model.written import Solution, Written, leaves, nest
from gsymex.notes import LOG

_END = "% gsymex: end of the solution"
# The output model in an earlier release's pickle prints this, if the model has no output item.
_EMPTY_ITEM = '_output = "";'
# MiniZinc 2.6 writes this for an optional variable, and cannot evaluate it when it reads the file again.
_NOT_EQUAL = re.compile(r"= int_ne\((\w+),(\w+)\);$", re.MULTILINE)


@contextlib.contextmanager
def output_printer(
    written: Written, otherwise: Callable[[Solution], Iterable[str]]
) -> Iterator[Callable[[Solution], Iterable[str]]]:
    """Gives a function from a solution to its lines. An output item that fails must not cost the answer."""
    origin = written.origin
    assert isinstance(origin, Origin)
    names = {declared.name for declared in written.declarations}
    with tempfile.TemporaryDirectory(prefix="gsymex-") as folder, tempfile.TemporaryFile() as errors:
        path = os.path.join(folder, "model.ozn")
        write_text(path, [_NOT_EQUAL.sub(r"= \1 != \2;", origin.output_model)])
        with running("--ozn-file", path, "--non-unique", "--soln-sep", _END, errors=errors) as process:

            def lines_of(solution: Solution) -> Iterable[str]:
                # A count that resumes an old checkpoint lists the variables of another flattening.
                if process.returncode is None and solution.keys() == names:
                    if (
                        lines := _answer(process, assignments(origin.outputs, with_aliases(written, solution)))
                    ) is not None:
                        return [line for line in lines if line != _EMPTY_ITEM]
                    process.wait()
                    errors.seek(0)
                    complaint = errors.read().decode(errors="replace").strip().replace(path, "(the output item)")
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


def _answer(process: Popen[bytes], values: Iterable[str]) -> list[str] | None:
    assert process.stdin and process.stdout
    with contextlib.suppress(BrokenPipeError):
        process.stdin.write("\n".join([*values, "-" * 10, ""]).encode())
        process.stdin.flush()
    lines: list[str] = []
    for raw in process.stdout:
        if (line := raw.decode(errors="replace").rstrip("\r\n")) == _END:
            return lines
        lines.append(line)
    return None
