"""Results by the protocol of the SAT and pseudo-Boolean competitions."""

from __future__ import annotations

from collections.abc import Iterator

from gsymex import InputError, Model, Result
from gsymex.cli.exit_statuses import COMPETITION_ANSWERS
from gsymex.cli.printing import print_lines

_LITERALS_ON_A_LINE = 20


def check_model(model: Model) -> None:
    if not model.written.is_cnf_or_opb:
        raise InputError("--competition is for CNF and OPB models", hint="use --json for output that scripts can read")


def report(model: Model | None, result: Result) -> int:
    """The model is None if a limit came before it was read."""
    answer, status = COMPETITION_ANSWERS.get(result.status, ("UNKNOWN", 0))
    print_lines([f"s {answer}", *(_value_lines(model, result) if model else ())])
    return status


def report_unsupported() -> None:
    print_lines(["s UNSUPPORTED"])


def _value_lines(model: Model, result: Result) -> Iterator[str]:
    if result.solution is None:
        return
    written = model.written
    values = written.values(result.solution)
    if written.format == "cnf":
        words = [*(str(number if value else -number) for number, value in enumerate(values, 1)), "0"]
    else:
        is_numbered = any(declared.axes for declared in written.declarations)
        names = [f"x{index + 1}" for index in range(len(values))] if is_numbered else written.names
        names = [f'"{name}"' if name in written.dialect.quoted_names else name for name in names]
        words = [name if value else f"-{name}" for name, value in zip(names, values)]
    for start in range(0, max(len(words), 1), _LITERALS_ON_A_LINE):
        yield " ".join(["v", *words[start : start + _LITERALS_ON_A_LINE]])
