"""Declares and parses the options that several commands share, such as -D, --up-to, --group, --break and --max-*."""

from __future__ import annotations

import argparse
import json
import os
import signal
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import gsymex
from gsymex import InputError, Model
from gsymex.api.loading import MODEL_FORMATS
from gsymex.backends.lcg.options import DYNAMIC_METHODS
from gsymex.backends.sat.encoding.integers import INTEGER_ENCODINGS
from gsymex.backends.sat.encoding.sums import SUM_ENCODINGS
from gsymex.breaking.options import METHOD_NAMES
from gsymex.budgets import Deadline, OutOfTime
from gsymex.detection.options import DEFAULT_LIMIT, ENGINES
from gsymex.errors import Place
from gsymex.formats.files import format_of
from gsymex.limits import LIMITS
from gsymex.notes import LOG
from gsymex.numerals import integer

if TYPE_CHECKING:
    from pathlib import Path

_PARAM_FORM = "should be like n=8 or w=[1,2,3]"
_LONGEST_ALARM = 1e8
# With its name, each must fit 78 columns.
_METHOD_HELP = {
    "lex": "lex-leader constraints for every element of a small group",
    "shatter": "a lex-leader constraint for each generator",
    "double-lex": "the rows and the columns of each matrix in order",
    "precede": "of two interchangeable values, the first appears first",
    "signature": "variables in order, and values by how often they occur",
    "minimal": "fail a node that some symmetry makes smaller",
    "sbds-1uip": "post the symmetric images of each learnt nogood",
    "sbds-crippled": "the same, only by symmetries under which all choices hold",
    "sbds-choice": "post the images of the choices that led to a failure",
    "sbds": "the same, without learning",
    "resbds": "sbds, which also posts the images of what it pruned",
    "lresbds": "the light form of resbds",
    "ldsb": "prune a refuted choice's images under the symmetries left",
    "dominance": "fail a node that an explored one dominates",
    "restarts": "draw new breaking constraints at each restart",
    "forced": "post a symmetry of the constraints once the search forces it",
}


class _Expression(str):
    """The value of a -D that is not JSON."""


def add_model_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the model").add_argument
    add("model", metavar="MODEL", help="the model, plain or compressed, or - for standard input")
    add("data", metavar="DATA", nargs="*", default=[], help=".json, .dzn or .col files")
    add("-D", dest="params", metavar="NAME=VALUE", type=_param, action="append", default=[], help="set a parameter")
    add("--drop-breaking", action="store_true", help="leave out a .mzn model's symmetry_breaking_constraint items")
    add("-I", "--search-dir", metavar="DIR", action="append", default=[], help="a folder of a .mzn model's includes")
    add("--from", dest="format", metavar="FORMAT", help=f"{', '.join(MODEL_FORMATS)} (default: the model's ending)")


def add_run_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the run").add_argument
    add("--time-limit", metavar="S", type=_seconds, help="seconds for the whole run")
    add("--seed", metavar="N", type=int, default=0, help="for the solver's random choices")


def add_group_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("detecting the group").add_argument
    add("--detect-limit", metavar="S", type=_seconds, default=DEFAULT_LIMIT, help="seconds (default: %(default)g)")
    add("--no-meaning", dest="meaning", action="store_false", help="the parse graph's symmetries only; prove no more")
    engines = f"what finds the graph's automorphisms: {', '.join(ENGINES)}; naming one implies --no-meaning"
    add("--engine", metavar="NAME", default="auto", help=engines)
    add = parser.add_argument_group("choosing the group, in place of the largest that is found").add_argument
    add("--up-to", metavar="SET[,SET...]", type=_set_names, action="extend", help="rename the members of each set")
    add("--group", metavar="FILE", action="append", help="generators, as 'detect --full' prints them")


def chosen_group(options: Namespace) -> list[str | Path] | None:
    if not (options.up_to or options.group):
        return None
    from pathlib import Path

    if "-" in (options.group or ()) and options.model == "-":
        raise InputError("the model and the group cannot both come from standard input")
    return [*(options.up_to or ()), *(name if name == "-" else Path(name) for name in options.group or ())]


def add_job_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("sharing the work").add_argument
    add("--jobs", metavar="N", type=int, default=1, help="processes on this machine")
    add("--scheduler", metavar="ADDRESS", help="a Dask scheduler, whose workers do the work")


def add_breaking_options(parser: ArgumentParser, during_search: bool = False) -> None:
    add = parser.add_argument_group("breaking").add_argument
    add("--break", dest="breaking", metavar="METHOD", default="auto", help="auto (default), none, or a method below")
    add("--lex", metavar="min|max", help="which solution of a class is kept (default: chosen for the model)")
    add("--lex-depth", metavar="N", type=int, help="compare at most N variables in each lex-leader constraint")
    _add_method_help(parser, during_search)


def add_encoding_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("encoding, for SAT and PB solvers").add_argument
    add("--int-encoding", metavar="NAME", default="auto", help=", ".join(["auto", *INTEGER_ENCODINGS]))
    add("--sum-encoding", metavar="NAME", default="auto", help=", ".join(["auto", *SUM_ENCODINGS]))


def load_model(options: Namespace, deadline: Deadline) -> Model:
    for name, value in options.params:
        if isinstance(value, _Expression) and (options.format or format_of(options.model)) != "mzn":
            raise InputError(f"argument -D: '{name}={value}' {_PARAM_FORM}", hint="only a .mzn model takes expressions")
    with stopped_at(deadline, bool(options.time_limit)):
        model = gsymex.load(
            options.model,
            *options.data,
            params=dict(options.params),
            format=options.format,
            limits=chosen_limits(options),
            drop_breaking=options.drop_breaking,
            include=options.search_dir,
        )
    for warning in model.warnings:
        LOG.warn(warning)
    return model


def refuse_overwriting(options: Namespace, output: str) -> None:
    for path in (options.model, *options.data, *(vars(options).get("group") or ())):
        if os.path.exists(output) and os.path.exists(path) and os.path.samefile(path, output):
            raise InputError("the output would overwrite an input", Place(output), "choose another name")


def is_standard_output(path: str) -> bool:
    """Under any name. The null device keeps nothing, and so can be shared."""
    try:
        return os.path.samestat(os.stat(path), os.fstat(1)) and not os.path.samefile(path, os.devnull)
    except OSError:
        return False


def chosen(options: Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(options, name) for name in names}


def preparation(options: Namespace) -> dict[str, Any]:
    return chosen(options, "breaking", "lex", "lex_depth", "int_encoding", "sum_encoding", "engine", "meaning")


def _param(text: str) -> tuple[str, Any]:
    name, equals, value = (part.strip() for part in text.partition("="))
    if not (name and equals and value):
        raise argparse.ArgumentTypeError(f"'{text}' {_PARAM_FORM}")
    plain = value.removeprefix("+")
    try:
        parsed = integer(plain) if plain.isdecimal() else json.loads(plain, parse_int=integer)
    except (ValueError, RecursionError):
        return name, _Expression(value)
    # To MiniZinc, {} is the empty set.
    return name, _Expression(value) if "{}" in value and '"' not in value else parsed


def _set_names(text: str) -> list[str]:
    names = [name.strip() for name in text.split(",")]
    if not all(names) or any(mark in text for mark in "(./\n"):
        raise argparse.ArgumentTypeError(
            f"'{text}' should name sets, as in V or Rows,Columns; a file goes with --group"
        )
    return names


def _seconds(text: str) -> float:
    try:
        if float(text) >= 0:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{text}' should be a number of seconds, 0 or more")


def add_limit_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("limits on the input").add_argument
    for name, (default, counted) in LIMITS.items():
        add(f"--max-{name}", metavar="N", type=int, default=default, help=f"{counted} (default: {default:,})")


def chosen_limits(options: Namespace) -> dict[str, int]:
    return {name: getattr(options, f"max_{name}") for name in LIMITS}


@contextmanager
def stopped_at(deadline: Deadline, is_wanted: bool) -> Iterator[None]:
    """Raises OutOfTime in code that never looks at the clock."""

    def out_of_time(*_: object) -> None:
        raise OutOfTime

    has_alarm = is_wanted and hasattr(signal, "setitimer")
    if has_alarm:
        signal.signal(signal.SIGALRM, out_of_time)
        signal.setitimer(signal.ITIMER_REAL, min(max(deadline.remaining(), 1e-6), _LONGEST_ALARM))
    try:
        yield
    finally:
        if has_alarm:
            signal.setitimer(signal.ITIMER_REAL, 0)


def _add_method_help(parser: ArgumentParser, during_search: bool) -> None:
    """The part of --help that lists the papers' breaking methods, with a line for each."""
    sections = {"that add constraints": [name for name in METHOD_NAMES if name not in ("auto", "none")]}
    if during_search:
        sections["that work during the search of lcg"] = list(DYNAMIC_METHODS)
    for kind, names in sections.items():
        lines = "\n".join(f"{name:14} {_METHOD_HELP[name]}" for name in names)
        parser.add_argument_group(f"the papers' methods for --break {kind}", lines)
