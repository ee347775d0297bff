"""Parses .gs and .dzn text with Lark, by the grammars in `grammar/`."""

from __future__ import annotations

import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from importlib.util import cache_from_source
from typing import Any, cast

import lark

from gsymex.errors import InputError
from gsymex.formats.gs.syntax import CONNECTIVE_RULES, Node, SourceText, Token

# The binary operators that the grammar leaves in flat lists, each with its node, from the loosest to the tightest.
_OPERATORS = [
    *((rule, [operator]) for rule, operator in CONNECTIVE_RULES.items()),
    ("concatenation", ["++"]),
    ("addition", ["+", "-"]),
    ("product", ["*", "/", "%"]),
]
_PRECEDENCE = {operator: level for level, (_, operators) in enumerate(_OPERATORS) for operator in operators}
_NUMERAL = re.compile("[0-9]+")


def parse(source: SourceText, grammar: str) -> Node:
    """The syntax tree of a text by the grammar "gs" or "dzn"."""
    try:
        return cast(Node, _parser(grammar).parse(source.text))
    except lark.UnexpectedCharacters as error:
        from gsymex.formats.gs.syntax_hints import stray_character

        raise stray_character(source, grammar, error.pos_in_stream or 0) from None
    except lark.UnexpectedToken as error:
        raise _unexpected(source, grammar, error) from None


def _unexpected(source: SourceText, grammar: str, error: Any) -> InputError:
    """The error names the first word that cannot stand, also where a token holds several."""
    from gsymex.formats.gs.syntax_hints import unexpected_token

    found, parser = error.token, error.interactive_parser
    word, offset = found.rstrip(), found.start_pos
    if found.type == "$END":
        offset = len(source.text)
    elif found.type == "NUMERALS":
        word = "["
    elif found.type == "ENTRY":
        word = word.partition("[")[0]
        if "NAME" in parser.accepts():
            parser.feed_token(lark.Token("NAME", word))
            word, offset = "[", offset + len(word)
    previous_end = 0
    for token in _parser(grammar).lex(source.text[:offset]):
        previous_end = (token.start_pos or 0) + len(token.rstrip())
    return unexpected_token(source, grammar, _token(word, offset), previous_end, parser.accepts())


@cache
def _parser(grammar: str) -> lark.Lark:
    """Building the tables takes longer than a small run, so Lark keeps them in a file, if it can be locked."""
    path = os.path.join(import_module("gsymex.grammar").__path__[0], f"{grammar}.lark")
    with open(path, encoding="utf-8") as file:
        text = file.read()
    build = partial(lark.Lark, text, parser="lalr", lexer="basic", transformer=_NodeBuilder())
    if sys.platform == "win32":
        return build()
    import fcntl

    name = f"{grammar}.{zlib.crc32(text.encode()):08x}.lark-{lark.__version__}.{sys.implementation.cache_tag}.tables"
    for folder in _cache_folders(path):
        with suppress(OSError), open(os.path.join(folder, name), "ab") as tables:
            # Lark writes in place, where two runs that start together would mix their tables.
            fcntl.flock(tables, fcntl.LOCK_EX)
            return build(cache=tables.name)
    return build()


def _cache_folders(grammar_path: str) -> Iterator[str]:
    """Where Python keeps bytecode, and then the user's cache. Tables are pickles, so no stranger may write there."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    bytecode, personal = os.path.dirname(cache_from_source(grammar_path)), os.path.join(home, "gsymex")
    for folder, mode in ((bytecode, 0o755), (personal, 0o700)):
        with suppress(OSError):
            if os.path.isabs(folder):
                os.makedirs(folder, mode, exist_ok=True)
                status = os.stat(folder)
                is_private = status.st_uid == os.getuid() and not status.st_mode & 0o022
                if is_private or (folder == bytecode and not status.st_mode & 0o002):
                    yield folder


def _token(text: str, offset: int) -> Token:
    token = Token(text)
    token.start_pos = offset
    return token


def _own_token(token: Any) -> Token:
    """Lark's tokens are large, slow to compare, and unequal if they are one word as two terminals."""
    return _token(token.rstrip(), token.start_pos)


def _numbers(token: Any, start: int = 0) -> list[Node]:
    """The numerals in a token from this character on."""
    offset = token.start_pos
    return [Node("number", [_token(m[0], offset + m.start())]) for m in _NUMERAL.finditer(token.value, start)]


def _name_and_numbers(entry: Any) -> list[Any]:
    name = entry.value.partition("[")[0]
    return [_token(name, entry.start_pos), *_numbers(entry, len(name))]


def _by_precedence(items: list[Any]) -> Node:
    """The tree of operands with operators between them."""
    levels = [_PRECEDENCE[operator] for operator in items[1::2]]
    loosest, children = min(levels), items
    if max(levels) > loosest:
        children, start = [], 0
        for end in [2 * k + 1 for k, level in enumerate(levels) if level == loosest] + [len(items)]:
            children.append(items[start] if end == start + 1 else _by_precedence(items[start:end]))
            children += items[end : end + 1]
            start = end + 1
    rule, operators = _OPERATORS[loosest]
    return Node(rule, children if len(operators) > 1 else children[::2])


class _NodeBuilder(lark.Transformer[Any, Node]):
    """Makes a node of each rule as Lark reduces it. The shortcuts for numerals give the nodes of the general rules."""

    # The terminals that are compared and looked up. Commas and the integers of .dzn are not worth the copy.
    NAME = NUMBER = TRUE = FALSE = staticmethod(_own_token)
    TYPE = PARAM = EXTREME = FORALL = EXISTS = SUM = MINIMIZE = MAXIMIZE = staticmethod(_own_token)
    CONNECTIVE = COMPARE = CONCATENATE = PLUS = MINUS = TIMES = BANG = EQUALS = DOTS = staticmethod(_own_token)
    SEMICOLON = OPEN_BRACE = OPEN_BRACKET = OPEN_PAREN = staticmethod(_own_token)
    logic = arithmetic = staticmethod(_by_precedence)

    def __default__(self, data: str, children: list[Any], meta: Any) -> Node:
        return Node(str(data), children)

    def entry(self, children: list[Any]) -> Node:
        return Node("access", _name_and_numbers(children[0]))

    def numeral_access(self, children: list[Any]) -> Node:
        return Node("access", [children[0], *_numbers(children[1])])

    def numeral_subscript(self, children: list[Any]) -> Node:
        return Node("subscript", [children[0], *_numbers(children[1])])

    def numeral_list(self, children: list[Any]) -> Node:
        return Node("list", [_token("[", children[0].start_pos), *_numbers(children[0])])

    def sizes(self, children: list[Any]) -> Node:
        return Node("axes", _numbers(children[0]))

    def sized_variable(self, children: list[Any]) -> Node:
        name, *sizes = _name_and_numbers(children[0])
        return Node("variable", [name, Node("axes", sizes), *children[1:]])

    def sized_param(self, children: list[Any]) -> Node:
        return Node("param", self.sized_variable(children).children)
