"""Picks the command, parses its arguments, and fits the hints of errors to the options that it has."""

from __future__ import annotations

import argparse
import os
import re
from collections.abc import Callable, Container
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any, NoReturn

import gsymex
from gsymex import InputError
from gsymex.errors import suggest

# Each command's module has SUMMARY, EXAMPLE, add_options(parser), and run(options), which returns the exit status.
COMMANDS = ("detect", "compile", "solve", "count", "decode", "minizinc-setup", "flatzinc")
# What stands in quotes is a whole command line, or the user's text.
_OPTION = re.compile(r"'[^']*'|(?<![\w-])--([a-z][a-z-]*)")
_BETWEEN_WAYS = re.compile(r"(; or |; |, or )")


def _module(command: str) -> ModuleType:
    return import_module(f"gsymex.cli.{command.replace('-', '_')}")


def _formatter(prog: str) -> argparse.HelpFormatter:
    """argparse makes one for each option, and would import shutil, with its compressors, to learn the width."""
    columns = os.environ.get("COLUMNS", "")
    width = int(columns) if columns.isdecimal() else os.get_terminal_size().columns if os.isatty(1) else 0
    return argparse.RawDescriptionHelpFormatter(prog, width=(width or 80) - 2)


class _CommandParser(argparse.ArgumentParser):
    """Raises InputError, and keeps its options' names for hints, as argparse has no public list of them."""

    def __init__(self, **settings: Any) -> None:
        self.known_options: list[str] = []
        super().__init__(**settings)

    def _noting(self, add: Callable[..., argparse.Action], *names: str, **settings: Any) -> argparse.Action:
        action = add(*names, **settings)
        self.known_options += action.option_strings
        return action

    def add_argument(self, *names: str, **settings: Any) -> argparse.Action:
        return self._noting(super().add_argument, *names, **settings)

    def add_argument_group(self, *words: Any, **settings: Any) -> Any:
        group: Any = super().add_argument_group(*words, **settings)
        group.add_argument = partial(self._noting, group.add_argument)
        return group

    def error(self, message: str) -> NoReturn:
        hint = f"see '{self.prog} --help'"
        if message.startswith("unrecognized arguments: -"):
            hint = suggest(message.split()[2].partition("=")[0], self.known_options, hint)
        raise InputError(message, hint=hint)


def parse_arguments(words: list[str]) -> argparse.Namespace:
    if words and words[0] in COMMANDS:
        # A parser of its own lets files and options come in any order.
        return _command_parser(words[0]).parse_intermixed_args(words[1:])
    top = _CommandParser(
        prog="gsymex",
        description=gsymex.__doc__.partition(". ")[0] + "." if gsymex.__doc__ else None,
        epilog="commands:\n" + "\n".join(f"  {name:15} {_module(name).SUMMARY}" for name in COMMANDS),
        formatter_class=_formatter,
    )
    top.add_argument("--version", action="version", version=f"gsymex {gsymex.__version__}")
    top.add_argument("command", help="'gsymex COMMAND --help' describes each")
    top.parse_args(words[:1])
    raise InputError(f"unknown command '{words[0]}'", hint=suggest(words[0], COMMANDS, "see 'gsymex --help'"))


def _command_parser(command: str) -> _CommandParser:
    module = _module(command)
    parser = _CommandParser(
        prog=f"gsymex {command}",
        description=f"{module.SUMMARY[0].upper()}{module.SUMMARY[1:]}.",
        epilog=f"example:\n  {module.EXAMPLE}",
        formatter_class=_formatter,
        allow_abbrev=False,
    )
    parser.set_defaults(run=module.run)
    add = parser.add_argument
    add("--json", action="store_true", help="end the output with one JSON object")
    add("-q", "--quiet", action="store_true", help="no solutions and no progress: the summary only")
    module.add_options(parser)
    parser.set_defaults(known_options=parser.known_options)
    return parser


def fitted_hint(hint: str, options: Container[str]) -> str:
    """An error's hint with each option as this command spells it, and without the ways out that need one it lacks.

    The library, which words the hints, does not know which command called it.
    """

    def spelt(match: re.Match[str]) -> str:
        return f"--gsymex-{match[1]}" if match[1] and f"--gsymex-{match[1]}" in options else match[0]

    pieces = ["", *_BETWEEN_WAYS.split(_OPTION.sub(spelt, hint))]
    kept = ""
    for joint, way in zip(pieces[::2], pieces[1::2]):
        if all(not match[1] or match[0] in options for match in _OPTION.finditer(way)):
            kept += joint + way if kept else way
    return kept
