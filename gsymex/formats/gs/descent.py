"""Parses well-formed .gs text by recursive descent, to the trees that Lark makes from grammar/gs.lark.

Importing Lark takes longer than solving a small model, and it parses slowly. It remains the judge of whatever is
refused here, and its tables explain the mistake.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import accumulate
from typing import Any

from gsymex.formats.gs.trees import Node, Token

# Each match is what is skipped, and a word. The empty word is the end, and a stray character is a word of no use.
_WORD = re.compile(
    r"((?:\s+|//[^\n]*|/\*[\s\S]*?\*/)*+)([0-9]+|[^\W\d]\w*|<->|->|[=!<>]=|\|\||&&|\.\.|/\*[\s\S]*|\S|\Z)"
)
_TYPE = re.compile(r"bool|int[0-9]*")
_NAME = re.compile(r"[^\W\d]\w*")
_KEYWORDS = {"param", "set", "where", "in", "forall", "exists", "sum", "minimize", "maximize", "true", "false"}

# From the loosest to the tightest.
_RULES = ("equivalence", "implication", "disjunction", "conjunction", "comparison", "span", "addition", "product")
_COMPARISON, _SPAN, _ADDITION, _PRODUCT, _UNARY = range(4, 9)
_LEVELS = {
    word: level
    for level, words in enumerate(["<->", "->", "||", "&&", "== != <= >= < > in", "..", "+ -", "* / %"])
    for word in words.split()
}


class _Refused(Exception):
    pass


def parse(text: str) -> Node | None:
    """None for a syntax error, and for nesting that is too deep for this way of parsing."""
    try:
        return _Parser(text).model()
    except (_Refused, RecursionError):
        return None


class _Parser:
    def __init__(self, text: str) -> None:
        pieces = _WORD.split(text)
        self._words: list[str] = pieces[2::3]
        self._starts = list(accumulate(map(len, pieces)))[1::3]
        self._at = 0
        distinct = set(self._words)
        self._types = set(filter(_TYPE.fullmatch, distinct))
        self._names = set(filter(_NAME.fullmatch, distinct)) - self._types - _KEYWORDS

    def model(self) -> Node:
        statements: list[Node] = []
        while word := self._words[self._at]:
            if word in self._types:
                statements.append(Node("variables", [self._token(), *self._listed(self._variable, ";")]))
            elif word == "param":
                statements.append(self._params())
            elif self._skips("set"):
                statements.append(Node("sets", self._listed(self._named_set, ";")))
            elif word in ("minimize", "maximize"):
                statements.append(Node("objective", [self._token(), self._expression()]))
                self._expect(";")
            elif not self._skips(";"):
                statements.append(self._statement())
        return Node("start", statements)

    def _token(self) -> Token:
        at = self._at
        token = Token(self._words[at])
        token.start_pos = self._starts[at]
        self._at = at + 1
        return token

    def _required(self, word: str) -> Token:
        if self._words[self._at] != word:
            raise _Refused
        return self._token()

    def _name(self) -> Token:
        if self._words[self._at] not in self._names:
            raise _Refused
        return self._token()

    def _skips(self, word: str) -> bool:
        if self._words[self._at] != word:
            return False
        self._at += 1
        return True

    def _expect(self, word: str) -> None:
        if not self._skips(word):
            raise _Refused

    def _listed(self, item: Callable[[], Any], closer: str) -> list[Any]:
        """One or more, with commas between them."""
        items = [item()]
        while self._skips(","):
            items.append(item())
        self._expect(closer)
        return items

    def _loosely_listed(self, items: list[Any], item: Callable[[], Node], closer: str) -> list[Any]:
        """Any number more, and a comma may follow the last."""
        while not self._skips(closer):
            items.append(item())
            if self._words[self._at] != closer:
                self._expect(",")
        return items

    def _variable(self) -> Node:
        return Node("variable", [self._name(), self._axes(), self._set() if self._skips("in") else None])

    def _params(self) -> Node:
        children: list[Any] = [self._token()]
        while children[-1] != ";":
            head = [self._name(), self._axes()]
            default = [self._token(), self._value()] if self._words[self._at] == "=" else [None, None]
            children.append(Node("param", [*head, *default]))
            children.append(self._token() if self._words[self._at] == "," else self._required(";"))
        return Node("params", children)

    def _named_set(self) -> Node:
        return Node("named_set", [self._name(), self._required("="), self._set()])

    def _axes(self) -> Node:
        return Node("axes", self._listed(self._set, "]") if self._skips("[") else [])

    def _statement(self) -> Node:
        start, heads = self._at, []
        while self._words[self._at] == "forall":
            heads.append([self._token(), self._generators()])
        if not heads or self._words[self._at] != "{":
            self._at = start
            return Node("constraint", [self._expression(), self._required(";")])
        body: list[Any] = [self._token()]
        while not self._skips("}"):
            if not self._skips(";"):
                body.append(self._statement())
        for head in reversed(heads):
            block = Node("block", [*head, *body])
            body = [block]
        return block

    def _generators(self) -> Node:
        self._expect("(")
        return Node("generators", self._listed(self._generator, ")"))

    def _generator(self) -> Node:
        names = Node("names", self._listed(self._name, "in"))
        return Node("generator", [names, self._set(), self._expression() if self._skips("where") else None])

    def _set(self) -> Node:
        if self._words[self._at] == "{":
            return Node("set_literal", self._loosely_listed([self._token()], self._expression, "}"))
        return self._expression(_SPAN)

    def _argument(self) -> Node:
        return self._set() if self._words[self._at] == "{" else self._value()

    def _value(self) -> Node:
        if self._words[self._at] != "[":
            return self._expression()
        children: list[Any] = [self._token()]
        if self._words[self._at] != "]":
            children.append(self._value())
            if self._skips("|"):
                return Node("comprehension", [*children, *self._listed(self._generator, "]")])
            if self._words[self._at] != "]":
                self._expect(",")
        return Node("list", self._loosely_listed(children, self._value, "]"))

    def _expression(self, loosest: int = 0) -> Node:
        words = self._words
        node, built = self._unary(), _UNARY
        while loosest <= (level := _LEVELS.get(words[self._at], -1)) < built:
            rule, built = _RULES[level], level
            children: list[Any] = [node]
            if level == _COMPARISON and self._skips("in"):
                rule, children = "membership", [node, self._set()]
            while rule != "membership" and _LEVELS.get(words[self._at]) == level:
                if level in (_COMPARISON, _ADDITION, _PRODUCT):
                    children.append(self._token())
                else:
                    self._at += 1
                children.append(self._expression(level + 1))
                if level in (_COMPARISON, _SPAN):
                    break
            node = Node(rule, children)
        return node

    def _unary(self) -> Node:
        words = self._words
        word = words[self._at]
        if word in self._names:
            children = [self._token()]
            if self._skips("["):
                node = Node("access", children + self._listed(self._expression, "]"))
            elif self._skips("("):
                node = Node("call", children if self._skips(")") else children + self._listed(self._argument, ")"))
            else:
                node = Node("name", children)
        elif "0" <= word < ":":
            node = Node("number", [self._token()])
        elif word == "(":
            node = Node("bracketed", [self._token(), self._expression()])
            self._expect(")")
        elif word in ("-", "!"):
            node = Node("prefix", [self._token(), self._unary()])
        elif word in ("forall", "exists"):
            node = Node("quantifier", [self._token(), self._generators(), self._expression()])
        elif word in ("true", "false"):
            node = Node("truth", [self._token()])
        else:
            node = self._sum(self._required("sum"))
        while words[self._at] == "'":
            self._at += 1
            node = Node("complement", [node])
        return node

    def _sum(self, word: Token) -> Node:
        ahead = [*self._words[self._at : self._at + 3], "", ""]
        if ahead[1] != "[" and ahead[2] != ")":
            return Node("summation", [word, self._generators(), self._expression(_PRODUCT)])
        self._expect("(")
        argument = self._value() if ahead[1] == "[" else Node("name", [self._name()])
        self._expect(")")
        return Node("call", [word, argument])
