# cython: language_level=3, annotation_typing=False, auto_pickle=False
# mypy: disable-error-code="import-untyped, untyped-decorator, no-any-return"
"""Parses .gs and .dzn text by the LALR(1) tables that Lark has built from `grammar/`.

This loop knows no language. It gives the trees that Lark's own loop does, which is too slow for generated models.
"""

from __future__ import annotations

import json
import os
import re
from array import array
from functools import cache
from importlib import import_module
from typing import Any

import cython

from gsymex.errors import InputError
from gsymex.formats.gs.syntax import Node, Source, Token

_END, _STRAY = "$END", "$STRAY"
_ACCEPTING_STATE = cython.declare(cython.int, 1)
_FIRST_STACK = 64
_blank = cython.declare(object, object.__new__)


def parse(source: Source, grammar: str) -> Node:
    """The syntax tree of a text by the grammar "gs" or "dzn"."""
    return _parser(grammar).parse(source)


@cache
def _parser(grammar: str) -> _Parser:
    with open(os.path.join(import_module("gsymex.grammar").__path__[0], f"{grammar}.json"), "rb") as file:
        return _Parser(grammar, **json.load(file))


@cython.final
@cython.cclass
class _Rule:
    """A production, and how its node is made. `grammar/generate.py` explains the fields."""

    symbol = cython.declare(cython.int)  # type: int
    length = cython.declare(cython.Py_ssize_t)  # type: int
    # Whether it only renames its one symbol, as most rules of precedence do.
    changes_nothing = cython.declare(cython.bint)  # type: bool
    _node = cython.declare(str)  # type: str
    _children = cython.declare(str)  # type: str
    _inlines_single = cython.declare(cython.bint)  # type: bool
    _is_spliced = cython.declare(cython.bint)  # type: bool

    def __init__(self, symbol: int, node: str, children: str, inlines_single: bool) -> None:
        self.symbol, self.length = symbol, len(children) - children.count("n")
        self._node, self._children, self._inlines_single = node, children, inlines_single
        self._is_spliced = node.startswith("_")
        self.changes_nothing = inlines_single and children == "k"

    @cython.cfunc
    @cython.locals(values=list, at=cython.Py_ssize_t, children=list, letter=cython.Py_UCS4)
    def reduced(self, values: list[Any], at: int) -> Any:
        """Its node, from the values that start at this place. For a rule that is spliced in, just the children."""
        children: list[Any] = []
        for letter in self._children:
            if letter == "n":
                children.append(None)
                continue
            if letter == "k":
                children.append(values[at] if type(values[at]) is Node else _token(values[at]))
            elif letter == "s" and children:
                children += values[at]
            elif letter == "s":
                # Repetition is left-recursive, so a copy would take quadratic time.
                children = values[at]
            at += 1
        if self._is_spliced:
            return children
        if self._inlines_single and len(children) == 1:
            return children[0]
        node = _blank(Node)
        node.data, node.children = self._node, children
        return node


@cython.cfunc
def _token(match: Any) -> Token:
    """A shifted token stays the lexer's match until a rule keeps it, as most punctuation is dropped."""
    if type(match) is Token:
        return match
    group = match.lastindex
    token = Token(match[group])
    token.start_pos = match.start(group)
    return token


@cython.final
@cython.cclass
class _Parser:
    _grammar = cython.declare(str)  # type: str
    _symbols = cython.declare(dict)  # type: dict[str, int]
    _rules = cython.declare(list)  # type: list[_Rule]
    # A row for each state, with 0 for an error.
    _actions = cython.declare(cython.int[::1])  # type: Any
    _row_length = cython.declare(cython.Py_ssize_t)  # type: int
    _lexer = cython.declare(object)  # type: re.Pattern[str]
    # By the lexer's group: its terminal, and the words that are terminals of their own.
    _terminals = cython.declare(list)  # type: list[Any]

    def __init__(self, grammar: str, terminals: list[Any], rules: list[Any], states: list[dict[str, int]]) -> None:
        names = sorted({_STRAY, *[rule["symbol"] for rule in rules]}.union(*states))
        self._grammar, self._symbols = grammar, {name: number for number, name in enumerate(names)}
        self._rules = [_Rule(**rule | {"symbol": self._symbols[rule["symbol"]]}) for rule in rules]
        self._actions = array("i", [row.get(name, 0) for row in states for name in names])
        self._row_length = len(names)
        ignored = "|".join([terminal["pattern"] for terminal in terminals if terminal["is_ignored"]])
        tried = [(t["name"], t["pattern"], t["words"]) for t in terminals if not t["is_ignored"]]
        tried += [(_END, r"\Z", {}), (_STRAY, r"[\s\S]", {})]
        choices = "|".join([f"(?P<t{k}>{pattern})" for k, (_, pattern, _) in enumerate(tried)])
        self._lexer = re.compile(f"(?:{ignored})*(?:{choices})")
        self._terminals = [None] * (self._lexer.groups + 1)
        for k, (name, _, words) in enumerate(tried):
            by_word = {word: self._symbols[terminal] for word, terminal in words.items()}
            self._terminals[self._lexer.groupindex[f"t{k}"]] = self._symbols[name], by_word

    @cython.locals(values=list, words=dict, rule=_Rule, states=cython.int[::1], top=cython.Py_ssize_t)
    @cython.locals(symbol=cython.int, action=cython.int)
    def parse(self, source: Source) -> Node:
        # Each state on the stack has the value that led to it. Those above `top` are left over.
        states, top, previous = array("i", [0] * _FIRST_STACK), 0, None
        values: list[Any] = [None] * _FIRST_STACK
        for match in self._lexer.finditer(source.text):
            group: Any = match.lastindex
            symbol, words = self._terminals[group]
            if words:
                symbol = words.get(match[group], symbol)
            while True:
                if top + 1 == len(values):
                    states, values = array("i", list(states) * 2), values * 2
                action = self._action(states[top], symbol)
                if action >= 0:
                    break
                rule = self._rules[-1 - action]
                top += 1 - rule.length
                if not rule.changes_nothing:
                    values[top] = rule.reduced(values, top)
                states[top] = self._action(states[top - 1], rule.symbol)
                if states[top] == _ACCEPTING_STATE:
                    return values[top]
            if not action:
                raise self._error(source, list(states)[: top + 1], symbol, match, previous)
            top += 1
            states[top], values[top], previous = action, match, match
        raise AssertionError("the end of the text is accepted or refused")

    @cython.cfunc
    @cython.returns(cython.int)
    @cython.locals(state=cython.Py_ssize_t, symbol=cython.Py_ssize_t)
    def _action(self, state: int, symbol: int) -> int:
        return self._actions[state * self._row_length + symbol]

    def _error(self, source: Source, states: list[int], symbol: int, match: Any, previous: Any) -> InputError:
        from gsymex.formats.gs.syntax_hints import stray_character, unexpected_token

        if symbol == self._symbols[_STRAY]:
            return stray_character(source, self._grammar, _token(match).start_pos)
        expected = {name for name, other in self._symbols.items() if name.isupper() and self._takes(states, other)}
        return unexpected_token(source, self._grammar, _token(match), previous and _token(previous), expected)

    @cython.locals(rule=_Rule)
    def _takes(self, states: list[int], symbol: int) -> bool:
        """Whether the terminal could come next. An LALR parser may reduce several times before it knows."""
        states = states.copy()
        while (action := self._action(states[-1], symbol)) < 0:
            rule = self._rules[-1 - action]
            del states[len(states) - rule.length :]
            states.append(self._action(states[-1], rule.symbol))
        return action > 0 or states[-1] == _ACCEPTING_STATE
