# cython: language_level=3, annotation_typing=False, auto_pickle=False
# mypy: disable-error-code="import-untyped, untyped-decorator, no-any-return"
"""Parses well-formed .gs text by recursive descent, to the trees that Lark makes from grammar/gs.lark.

Importing Lark takes longer than solving a small model, and it parses slowly. It remains the judge of whatever is
refused here, and its tables explain the mistake.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import cython

from gsymex.formats.gs.trees import Node, Token
from gsymex.formats.gs.words import KEYWORDS, NAME, TYPE, split

# From the loosest to the tightest, with their operators.
_RULES = {
    "conditional": "?",
    "equivalence": "<->",
    "implication": "->",
    "disjunction": "||",
    "conjunction": "&&",
    "comparison": "== != <= >= < > in",
    "span": "..",
    "concatenation": "++",
    "addition": "+ -",
    "product": "* / %",
}
_RULE_NAMES = tuple(_RULES)
_LEVELS = {word: level for level, words in enumerate(_RULES.values()) for word in words.split()}
_CONDITIONAL, _COMPARISON, _SPAN, _CONCATENATION, _ADDITION, _PRODUCT, _UNARY = 0, 5, 6, 7, 8, 9, 10
# Beside names and numbers.
_BODY_OPENERS = frozenset(["(", "[", "!", "forall", "exists", "sum", "true", "false"])
# The C stack has no guard.
_DEEPEST = 500
_blank = object.__new__


class _Refused(Exception):
    pass


def parse(text: str) -> Node | None:
    """None for a syntax error, and for nesting that is too deep for this way of parsing."""
    try:
        return _Parser(text).model()
    except (_Refused, RecursionError):
        return None


@cython.cfunc
def _node(rule: str, children: list[Any]) -> Node:
    node = _blank(Node)
    node.data, node.children = rule, children
    return node


@cython.final
@cython.cclass
class _Parser:
    _words = cython.declare(list)  # type: list[str]
    _starts = cython.declare(list)  # type: list[int]
    _types = cython.declare(set)  # type: set[str]
    _names = cython.declare(set)  # type: set[str]
    _at = cython.declare(cython.Py_ssize_t)  # type: int
    # The word at that position.
    _word = cython.declare(str)  # type: str
    _depth = cython.declare(cython.int)  # type: int

    def __init__(self, text: str) -> None:
        self._words, self._starts = split(text)
        distinct = set(self._words)
        self._types = set(filter(TYPE.fullmatch, distinct))
        self._names = set(filter(NAME.fullmatch, distinct)) - self._types - KEYWORDS
        self._words += ["", ""]
        self._depth = 0
        self._move_to(0)

    def model(self) -> Node:
        statements: list[Node] = []
        while word := self._word:
            if word in self._types:
                statements.append(_node("variables", [self._token(), *self._listed(self._variable, ";")]))
            elif word == "param":
                statements.append(self._params())
            elif self._skips("set"):
                statements.append(_node("sets", self._listed(self._named_set, ";")))
            elif word == "def" and self._words[self._at + 1] in self._names:
                statements.append(self._definition())
            elif word in ("minimize", "maximize"):
                statements.append(_node("objective", [self._token(), self._expression(0)]))
                self._expect(";")
            elif not self._skips(";"):
                statements.append(self._statement())
        return _node("start", statements)

    @cython.cfunc
    @cython.locals(at=cython.Py_ssize_t)
    def _move_to(self, at: int) -> None:
        self._at, self._word = at, self._words[at]

    @cython.cfunc
    def _token(self) -> Token:
        token = Token(self._word)
        token.start_pos = self._starts[self._at]
        self._move_to(self._at + 1)
        return token

    @cython.cfunc
    @cython.returns(cython.bint)
    @cython.locals(word=str)
    def _skips(self, word: str) -> bool:
        if self._word != word:
            return False
        self._move_to(self._at + 1)
        return True

    @cython.cfunc
    def _expect(self, word: str) -> None:
        if not self._skips(word):
            raise _Refused

    @cython.cfunc
    def _required(self, word: str) -> Token:
        if self._word != word:
            raise _Refused
        return self._token()

    @cython.cfunc
    def _descend(self) -> None:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise _Refused

    @cython.cfunc
    def _listed(self, item: Callable[[], Any], closer: str) -> list[Any]:
        """One or more, with commas between them."""
        items = [item()]
        while self._skips(","):
            items.append(item())
        self._expect(closer)
        return items

    @cython.cfunc
    def _optionally_listed(self, item: Callable[[], Any]) -> list[Any]:
        return [] if self._skips(")") else self._listed(item, ")")

    def _name(self) -> Token:
        if self._word not in self._names:
            raise _Refused
        return self._token()

    def _variable(self) -> Node:
        return _node("variable", [self._name(), self._axes(), self._set() if self._skips("in") else None])

    def _params(self) -> Node:
        children: list[Any] = [self._token()]
        while children[-1] != ";":
            head = [self._name(), self._axes()]
            default = [self._token(), self._value()] if self._word == "=" else [None, None]
            children.append(_node("param", [*head, *default]))
            children.append(self._token() if self._word == "," else self._required(";"))
        return _node("params", children)

    def _named_set(self) -> Node:
        return _node("named_set", [self._name(), self._required("="), self._value()])

    def _definition(self) -> Node:
        self._expect("def")
        head = [self._name(), _node("parameters", self._optionally_listed(self._name) if self._skips("(") else [])]
        self._expect("=")
        node = _node("definition", [*head, self._value()])
        self._expect(";")
        return node

    def _axes(self) -> Node:
        return _node("axes", self._listed(self._axis, "]") if self._skips("[") else [])

    def _axis(self) -> Node:
        node = self._set()
        return _node("binder", [node, self._set()]) if self._skips("in") else node

    @cython.cfunc
    def _statement(self) -> Node:
        start, heads = self._at, []
        while self._word == "forall":
            heads.append([self._token(), self._generators()])
        if not heads or self._word != "{":
            self._move_to(start)
            return _node("constraint", [self._expression(0), self._required(";")])
        self._descend()
        body: list[Any] = [self._token()]
        while not self._skips("}"):
            if not self._skips(";"):
                body.append(self._statement())
        for head in reversed(heads):
            body = [_node("block", [*head, *body])]
        self._depth -= 1
        return body[0]

    def _generators(self) -> Node:
        self._expect("(")
        return _node("generators", self._listed(self._generator, ")"))

    def _generator(self) -> Node:
        if self._word != "{":
            return self._generator_of(self._listed(self._name, "in"))
        pattern = self._set()
        self._expect("in")
        return self._generator_of([pattern])

    def _generator_of(self, targets: list[Any]) -> Node:
        return _node("generator", [*targets, self._set(), self._expression(0) if self._skips("where") else None])

    def _set(self) -> Node:
        return self._braces() if self._word == "{" else self._expression(_SPAN)

    def _value(self) -> Node:
        return self._braces() if self._word == "{" else self._expression(0)

    def _member(self) -> Node:
        return self._expression(0)

    def _braces(self) -> Node:
        return self._collection("set_literal", "set_comprehension", self._member, "}")

    @cython.cfunc
    def _collection(self, literal: str, comprehension: str, item: Callable[[], Node], closer: str) -> Node:
        self._descend()
        children: list[Any] = [self._token()]
        while not self._skips(closer):
            children.append(item())
            if len(children) == 2 and self._skips("|"):
                literal, children = comprehension, [*children, *self._listed(self._generator, closer)]
                break
            if self._word != closer:
                self._expect(",")
        self._depth -= 1
        return _node(literal, children)

    @cython.cfunc
    def _expression(self, loosest: int) -> Node:
        return self._continued(self._unary(), _UNARY, loosest)

    @cython.cfunc
    @cython.locals(built=cython.int, loosest=cython.int, level=cython.int, children=list)
    def _continued(self, node: Node, built: int, loosest: int) -> Node:
        """The expression that starts with this node, whose own operators have the level `built`."""
        while loosest <= (level := _LEVELS.get(self._word, -1)) < built:
            self._descend()
            rule, built = _RULE_NAMES[level], level
            children = [node]
            if level == _CONDITIONAL:
                self._expect("?")
                children.append(self._value())
                self._expect(":")
                children.append(self._value())
            elif self._skips("in"):
                rule, children = "membership", [node, self._set()]
            elif level == _COMPARISON:
                children += [self._token(), self._set()]
            elif self._skips(".."):
                children.append(self._expression(_CONCATENATION))
            else:
                while _LEVELS.get(self._word, -1) == level:
                    if level in (_ADDITION, _PRODUCT):
                        children.append(self._token())
                    else:
                        self._move_to(self._at + 1)
                    children.append(self._expression(level + 1))
            node = _node(rule, children)
            self._depth -= 1
        return node

    @cython.cfunc
    def _unary(self) -> Node:
        self._descend()
        node = self._primary()
        while True:
            if self._skips("'"):
                node = _node("complement", [node])
            elif self._skips("["):
                node = _node("subscript", self._indices([node]))
            elif self._skips("**"):
                node = _node("power", [node, self._unary()])
            else:
                self._depth -= 1
                return node

    @cython.cfunc
    @cython.locals(word=str)
    def _primary(self) -> Node:
        word = self._word
        if word in self._names:
            children: list[Any] = [self._token()]
            if self._skips("["):
                return _node("access", self._indices(children))
            if not self._skips("("):
                return _node("name", children)
            if word not in ("min", "max"):
                return _node("call", children + self._optionally_listed(self._value))
            children += self._optionally_listed(self._clause)
            has_body = self._word in self._names or self._word in _BODY_OPENERS or _is_number(self._word)
            return _node("extreme", [*children, self._expression(_PRODUCT) if has_body else None])
        if _is_number(word):
            return _node("number", [self._token()])
        if word == "(":
            node = _node("bracketed", [self._token(), self._value()])
            self._expect(")")
            return node
        if word in ("-", "!"):
            return _node("prefix", [self._token(), self._unary()])
        if word == "[":
            return self._collection("list", "comprehension", self._value, "]")
        if word in ("forall", "exists"):
            return _node("quantifier", [self._token(), self._generators(), self._expression(0)])
        if word in ("true", "false"):
            return _node("truth", [self._token()])
        return self._sum(self._required("sum"))

    @cython.cfunc
    @cython.locals(children=list)
    def _indices(self, children: list[Any]) -> list[Any]:
        children.append(self._index())
        while self._skips(","):
            children.append(self._index())
        self._expect("]")
        return children

    @cython.cfunc
    def _index(self) -> Node:
        if self._word == "{":
            return self._braces()
        if self._word == "..":
            dots = self._token()
            if self._word in (",", "]"):
                return _node("whole", [dots])
            return _node("up_to", [dots, self._expression(_CONCATENATION)])
        node = self._expression(_CONCATENATION)
        if self._word == ".." and self._words[self._at + 1] in (",", "]"):
            return _node("onward", [node, self._token()])
        return self._continued(node, _CONCATENATION, 0)

    def _clause(self) -> Node:
        is_pattern = self._word == "{"
        node = self._value()
        if is_pattern and self._skips("in"):
            return self._generator_of([node])
        return _node("filtered", [node, self._expression(0)]) if self._skips("where") else node

    def _sum(self, word: Token) -> Node:
        self._expect("(")
        if self._word in self._names and self._words[self._at + 1] in (",", "in"):
            generators = [self._generator()]
        else:
            is_pattern = self._word == "{"
            argument = self._value()
            if not is_pattern or not self._skips("in"):
                self._expect(")")
                return _node("call", [word, argument])
            generators = [self._generator_of([argument])]
        while self._skips(","):
            generators.append(self._generator())
        self._expect(")")
        return _node("summation", [word, _node("generators", generators), self._expression(_PRODUCT)])


@cython.cfunc
@cython.returns(cython.bint)
@cython.locals(word=str)
def _is_number(word: str) -> bool:
    return len(word) > 0 and "0" <= word[0] <= "9"
