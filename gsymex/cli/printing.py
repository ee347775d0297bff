"""Results as text and as JSON, and exit statuses."""

from __future__ import annotations

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

from gsymex.cli.legend import legend
from gsymex.cli.terminal import clear_progress
from gsymex.model.written import Declaration, Solution, set_as_json, set_as_text

if TYPE_CHECKING:
    from gsymex import Model, Result

FINAL, LIMIT, BAD_INPUT, SOLVER_FAILED, INTERRUPTED = 0, 1, 2, 3, 130


def print_lines(lines: Iterable[str]) -> None:
    clear_progress()
    sys.stdout.write("".join(f"{line}\n" for line in lines))
    sys.stdout.flush()


def as_json(value: Any) -> str:
    """For whatever holds a solution."""
    return json.dumps(value, default=set_as_json)


@contextmanager
def solution_speller(model: Model, options: Namespace) -> Iterator[Callable[[Solution], Iterable[str]]]:
    """A function that gives a solution's lines: for a .mzn model, those that MiniZinc prints."""
    if model.written.origin is None or options.json or options.quiet:
        over_subsets = {d.name: d for d in model.written.declarations if any(axis.subset_size for axis in d.axes)}
        yield partial(solution_lines, over_subsets=over_subsets)
        return
    from gsymex.minizinc.reading.printing import output_printer

    with output_printer(model.written, solution_lines) as lines_of:
        yield lines_of


def solution_lines(solution: Solution, over_subsets: Mapping[str, Declaration] = {}) -> Iterator[str]:
    for name, value in solution.items():
        comment = legend(over_subsets[name], value) if name in over_subsets else ""
        yield f"{name} = {_value_text(value, len(name) + 3)};{comment}"


def _value_text(value: Any, indent: int) -> str:
    if isinstance(value, set):
        return set_as_text(value)
    if isinstance(value, list) and value and isinstance(value[0], set):
        return f"[{', '.join(map(set_as_text, value))}]"
    if not isinstance(value, list) or not value or not isinstance(value[0], list):
        return json.dumps(value)
    return "[" + (",\n" + " " * (indent + 1)).join(_value_text(part, indent + 1) for part in value) + "]"


def result_json(result: Result) -> dict[str, Any]:
    listed = {} if result.solution_count is None else {"solution_count": result.solution_count}
    return {
        "status": result.status,
        "solution": result.solution,
        "objective": result.objective,
        **listed,
        "complete": result.complete,
        "stats": result.stats,
        "notes": result.notes,
    }


def report(result: Result, options: Namespace, lines_of: Callable[[Solution], Iterable[str]] = solution_lines) -> int:
    from gsymex.backends.result import summary

    if options.json:
        print_lines([as_json(result_json(result))])
    else:
        if result.solution is not None and not options.quiet and result.solution_count is None:
            print_lines(lines_of(result.solution))
        print_lines([summary(result)])
    return FINAL if result.complete else LIMIT
