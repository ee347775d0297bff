"""Parsing with the Lark grammars, and syntax errors in plain words."""

from __future__ import annotations

import os
import re
from functools import cache
from importlib import import_module
from importlib.util import cache_from_source
from typing import Any

from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken

from gsymex.errors import InputError, Place
from gsymex.formats.gs.mistakes import Mistake

_CLOSERS = {"RPAR": "')'", "RSQB": "']'", "RBRACE": "'}'"}
_TERMINAL_NAMES = {**_CLOSERS, "SEMICOLON": "';'", "COMMA": "','", "_IN": "'in'", "COLON": "':'", "NAME": "a name"}


@cache
def _parser(name: str) -> Lark:
    folder = import_module("gsymex.grammar").__path__[0]
    path = os.path.join(folder, f"{name}.lark")
    # Building the tables takes longer than solving a small model, so they are kept where Python keeps bytecode.
    tables = cache_from_source(path).removesuffix(".pyc") + ".tables"
    with open(path, encoding="utf-8") as file:
        return Lark(file.read(), parser="lalr", lexer="basic", cache=os.path.isdir(os.path.dirname(tables)) and tables)


class GrammarParser:
    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = text

    def parse(self, grammar_name: str) -> Any:
        try:
            return _parser(grammar_name).parse(self.text)
        except UnexpectedCharacters as error:
            raise self._bad_character(error.pos_in_stream or 0, grammar_name) from None
        except UnexpectedToken as error:
            raise self._bad_token(error.token, error.accepts or error.expected, grammar_name) from None

    def _bad_character(self, offset: int, grammar_name: str) -> InputError:
        place = Place.at(self.name, self.text, offset)
        if self.text.startswith("/*", offset):
            return InputError("this comment never ends", place, "close it with */")
        if re.match(r"\.[0-9]", self.text[offset : offset + 2]) and self.text[offset - 1] != ".":
            return InputError("only integers are supported", place, "scale the numbers, or write a range as 1..5")
        hint = "the data may hold integers and arrays of them"
        if grammar_name == "gs":
            hint = Mistake(self.text, offset, set()).hint()
        return InputError(f"unexpected character {self.text[offset]!r}", place, hint or "remove it")

    def _bad_token(self, token: Token, expected: set[str], grammar_name: str) -> InputError:
        at_end = token.type == "$END"
        offset = (token.end_pos if at_end else token.start_pos) or 0
        found = "end of the file" if at_end else f"'{token[:40]}'"
        hint = Mistake(self.text, len(self.text) if at_end else offset, expected).hint() if grammar_name == "gs" else ""
        before = _parser(grammar_name).lex(self.text[:offset])
        previous = next(reversed(list(before)), None)
        if at_end and "RBRACE" in expected and _starts_statement(expected):
            return InputError("this block never ends", Place.at(self.name, self.text, offset), "close it with '}'")
        is_unended = "SEMICOLON" in expected and not _starts_statement(expected)
        if not hint and is_unended and previous and (at_end or previous.line != token.line):
            place = Place.at(self.name, self.text, previous.end_pos or 0)
            return InputError(f"missing ';' before {'the ' * at_end}{found}", place, "end each statement with ';'")
        place = Place.at(self.name, self.text, offset)
        return InputError(f"unexpected {found}", place, hint or _expectation(expected, grammar_name))


def _starts_statement(expected: set[str]) -> bool:
    """An expression or a ';' may also follow min(...) and max(...), but there an operator may too."""
    return {"FORALL", "SEMICOLON"} <= expected and "PLUS" not in expected


def _expectation(expected: set[str], grammar_name: str) -> str:
    if expected & {"NUMBER", "INTEGER"} and "PLUS" not in expected:
        if _starts_statement(expected):
            return "a statement belongs here" + (", or '}'" if "RBRACE" in expected else "")
        return "an expression belongs here" if grammar_name == "gs" else "an integer or an array of them belongs here"
    names = {**_TERMINAL_NAMES, "OPEN_PAREN": "'('", "EQUALS": "'='", "EQUAL": "'='"}
    if "PLUS" in expected:
        names = {**_TERMINAL_NAMES, "_IN": "an operator"}
    options = [text for terminal, text in names.items() if terminal in expected]
    return f"expected {' or '.join(options)}" if options else "check the syntax just before this"
