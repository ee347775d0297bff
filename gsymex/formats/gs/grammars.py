"""Parsing with the Lark grammars, and syntax errors in plain words."""

from __future__ import annotations

import os
import re
from functools import cache
from importlib import import_module
from importlib.util import cache_from_source
from typing import Any

from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken

from gsymex.errors import InputError, Place, suggest

_STATEMENT_WORDS = ("bool", "int", "param", "set", "forall", "exists", "minimize", "maximize")
_SPELLINGS = {
    "and": "&&",
    "/\\": "&&",
    "&": "&&",
    "or": "||",
    "\\/": "||",
    "|": "||",
    "not": "!",
    "~": "!",
    "xor": "!=",
    "<>": "!=",
    "≠": "!=",
    "≤": "<=",
    "=<": "<=",
    "≥": ">=",
    "=>": "->",
    "<=>": "<->",
    "=": "==",
    "div": "/",
    "mod": "%",
    "#": "//",
    "\u2019": "'",
    "\u2212": "-",
    "\u2013": "-",
    "\u2026": "..",
}
_CLOSERS = {"RPAR": "')'", "RSQB": "']'", "RBRACE": "'}'"}
_TERMINAL_NAMES = {**_CLOSERS, "SEMICOLON": "';'", "COMMA": "','", "_IN": "'in'", "NAME": "a name"}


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
        if re.match(r"\.[0-9]", self.text[offset : offset + 2]):
            return InputError("only integers are supported", place, "scale the numbers, or write a range as 1..5")
        hint = self._respelling(offset) if grammar_name == "gs" else "the data may hold integers and arrays of them"
        return InputError(f"unexpected character {self.text[offset]!r}", place, hint or "remove it")

    def _bad_token(self, token: Token, expected: set[str], grammar_name: str) -> InputError:
        at_end = token.type == "$END"
        offset = (token.end_pos if at_end else token.start_pos) or 0
        found = "end of the file" if at_end else f"'{token[:40]}'"
        hint = self._likely_fix(token, expected) if grammar_name == "gs" and not at_end else ""
        before = _parser(grammar_name).lex(self.text[:offset])
        previous = next(reversed(list(before)), None)
        if not hint and "SEMICOLON" in expected and previous and (at_end or previous.line != token.line):
            place = Place.at(self.name, self.text, previous.end_pos or 0)
            return InputError(f"missing ';' before {'the ' * at_end}{found}", place, "end each statement with ';'")
        place = Place.at(self.name, self.text, offset)
        return InputError(f"unexpected {found}", place, hint or _expectation(expected, grammar_name))

    def _likely_fix(self, token: Token, expected: set[str]) -> str:
        offset = token.start_pos or 0
        word = re.search(r"(\w+)[ \t]*\Z", self.text[max(0, offset - 40) : offset])
        previous = word[1] if word else ""
        if token.type == "COMPARE" and "COMPARE" not in expected and expected & {"SEMICOLON", *_CLOSERS}:
            return "comparisons do not chain: write a < b && b < c"
        if token.type in ("NAME", "TYPE", "NUMBER") and "PLUS" in expected:
            if previous == "constraint":
                return "a constraint needs no keyword"
            if previous.isdigit() and token.type == "NAME" and token not in _SPELLINGS:
                return f"write {previous} * {token}, or end the statement with ';'"
            if len(previous) > 2 and previous not in _SPELLINGS and (hint := suggest(previous, _STATEMENT_WORDS)):
                return hint
        if previous == "not":
            return "write '!' for 'not'"
        if token == "=" and "COMPARE" not in expected:
            return "a variable takes 'in' and a domain; a constant is declared with 'param'"
        if "NAME" in expected and token.isidentifier():
            in_block = "RBRACE" in expected and "FORALL" in expected
            return "a forall block holds only constraints" if in_block else f"'{token}' is a reserved word"
        return self._respelling(offset)

    def _respelling(self, offset: int) -> str:
        for theirs in sorted(_SPELLINGS, key=len, reverse=True):
            pattern = re.compile(re.escape(theirs) + (r"\b" if theirs.isalpha() else ""))
            starts = [offset] if theirs.isalpha() else range(max(0, offset - len(theirs) + 1), offset + 1)
            if any(pattern.match(self.text, start) for start in starts):
                return f"write '{_SPELLINGS[theirs]}' for '{theirs}'"
        return ""


def _expectation(expected: set[str], grammar_name: str) -> str:
    if expected & {"NUMBER", "INTEGER"}:
        if "TYPE" in expected or ("FORALL" in expected and "SEMICOLON" in expected):
            return "a statement belongs here" + (", or '}'" if "RBRACE" in expected else "")
        return "an expression belongs here" if grammar_name == "gs" else "an integer or an array of them belongs here"
    names = {**_TERMINAL_NAMES, "OPEN_PAREN": "'('", "EQUALS": "'='", "EQUAL": "'='"}
    if "PLUS" in expected:
        names = {**_TERMINAL_NAMES, "_IN": "an operator"}
    options = [text for terminal, text in names.items() if terminal in expected]
    return f"expected {' or '.join(options)}" if options else "check the syntax just before this"
