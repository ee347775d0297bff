"""What the commands print: solutions and results as text or JSON, and notes and progress on standard error."""

from __future__ import annotations

import json
import sys
import time
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any

from gsymex.cli.exit_statuses import FINAL, LIMIT
from gsymex.model.domain import BOOLEAN
from gsymex.model.written import Declaration, Solution, set_as_json, set_as_text
from gsymex.notes import PROGRESS, WARNING
from gsymex.numerals import decimal

if TYPE_CHECKING:
    from gsymex import Model, Result

_SECONDS_BETWEEN_LINES = 0.1
_ERASE_LINE = "\r\x1b[K"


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
        comment = _legend(over_subsets[name], value) if name in over_subsets else ""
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


def _legend(declared: Declaration, value: Any) -> str:
    """A comment that says which subsets the values of an array belong to, as nobody counts places in that order."""
    if not declared.variables:
        return ""
    labels = [
        [set_as_text(set(members)) if axis.subset_size else decimal(members[0]) for members in axis.members]
        for axis in declared.axes
    ]
    places = (parts[0] if len(parts) == 1 else f"[{', '.join(parts)}]" for parts in product(*labels))
    cells = zip(places, declared.cells(value))
    if declared.domain == BOOLEAN:
        return f"  // 1 at {', '.join(place for place, cell in cells if cell) or 'none'}"
    return f"  // {', '.join(f'{place}: {decimal(cell)}' for place, cell in cells)}"


def clear_progress() -> None:
    if sys.stderr.isatty():
        sys.stderr.write(_ERASE_LINE)
        sys.stderr.flush()


class NotePrinter:
    """Prints notes on standard error, and keeps one line of progress beneath them."""

    _last_progress = 0.0

    def __call__(self, level: int, text: str) -> None:
        if level != PROGRESS:
            clear_progress()
            print(f"{'warning' if level >= WARNING else 'note'}: {text}", file=sys.stderr)
        elif time.monotonic() - self._last_progress > _SECONDS_BETWEEN_LINES:
            self._last_progress = time.monotonic()
            print(f"{_ERASE_LINE}{text}", end="", file=sys.stderr, flush=True)
