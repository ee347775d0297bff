"""Splits MiniZinc source into its top-level items. MiniZinc itself judges them, so nothing here is an error."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

# A run of numbers is one token, as data is mostly that.
_TOKEN = re.compile(
    r"""(?:\s+|%[^\n]*|/\*.*?\*/)*+
    ( \w+ | '[^'\n]*' | (?:,\s*-?[0-9]+\b){8,} | :: | [=<>!]= | . | \Z )""",
    re.VERBOSE | re.DOTALL,
)
_IN_STRING = re.compile(r'\\\(|\\.|"|\Z', re.DOTALL)
_KEYWORDS = ("include", "constraint", "solve", "output", "predicate", "function", "test", "annotation", "type", "enum")
_RESERVED = re.compile(
    f"{'|'.join(_KEYWORDS)}|ann|any|array|bool|case|default|diff|div|else|elseif|endif|false|float|if|in|int|intersect"
    "|let|list|maximize|minimize|mod|not|of|op|opt|par|record|satisfy|set|string|subset|superset|symdiff|then|true"
    "|tuple|union|var|where|xor"
)
_PASTED = r"[\xa0\u2000-\u200b\u202f\u3000]|\x1b\[[0-9;]*[mK]"
_DEPTH = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


class Lexeme(NamedTuple):
    """A name, a number, a string or a sign, with its place in the text."""

    text: str
    start: int
    # Of the brackets around it; a bracket is outside itself.
    depth: int


class ModelItem(NamedTuple):
    """One top-level item of a model, cut into its parts."""

    # The keyword that starts it, "declaration" or "assignment".
    kind: str
    # Without quotes.
    name: str
    # A declaration's type, what follows its name, and what follows its equals sign.
    type: list[Lexeme]
    annotations: list[Lexeme]
    value: list[Lexeme]
    start: int
    # Of the equals sign; the end if there is none.
    equals: int
    # Past its semicolon.
    end: int

    def has_in_type(self, *words: str) -> bool:
        return any(token.text in words and not token.depth for token in self.type)


def tokens(text: str) -> Iterator[Lexeme]:
    position = depth = 0
    while True:
        word, start, position = _next(text, position)
        if not word:
            return
        change = _DEPTH.get(word, 0)
        yield Lexeme(word, start, depth + min(change, 0))
        depth += change


def items(text: str) -> Iterator[ModelItem]:
    run: list[Lexeme] = []
    for token in tokens(text):
        if token.text != ";" or token.depth:
            run.append(token)
        elif run:
            yield _item(run, token.start + 1)
            run = []
    if run:
        yield _item(run, len(text))


def _next(text: str, position: int) -> tuple[str, int, int]:
    match = _TOKEN.match(text, position)
    assert match
    end = [*_string_marks(text, match.end())][-1][1] if match[1] == '"' else match.end()
    return text[match.start(1) : end], match.start(1), end


def _string_marks(text: str, position: int) -> Iterator[tuple[str, int]]:
    """Where each interpolated expression starts and ends, and at last the end of the string. They may be nested."""
    open_brackets = [0]
    while open_brackets:
        match = _TOKEN.match(text, position) if open_brackets[-1] else _IN_STRING.search(text, position)
        assert match
        word, position = match[match.lastindex or 0], match.end()
        if not word:
            break
        if word == '"':
            open_brackets = [*open_brackets, 0] if open_brackets[-1] else open_brackets[:-1]
        else:
            open_brackets[-1] += {"\\(": 1, "(": 1, ")": -1}.get(word, 0)
            if word == "\\(" or (word == ")" and not open_brackets[-1]):
                yield word, position - (word == ")")
    yield "", position


def without_interpolations(text: str, strings: Iterable[Lexeme]) -> str:
    """The text with a call of `show` in place of each expression that the strings interpolate."""
    pieces, done = [], 0
    for word, position in (mark for token in strings for mark in _string_marks(text, token.start + 1)):
        if word == "\\(":
            pieces += [text[done : position - 2], '" ++ show(']
            done = position
        elif word == ")":
            pieces += [text[done:position], ') ++ "']
            done = position + 1
    return "".join([*pieces, text[done:]])


def _item(tokens: list[Lexeme], end: int) -> ModelItem:
    outer = ["" if token.depth else token.text for token in tokens] + ["", ""]
    if outer[0] in _KEYWORDS:
        kind = outer[0]
        at = outer.index(":") + 1 if kind == "function" and ":" in outer else 1
    elif outer[1] == "=":
        kind, at = "assignment", 0
    else:
        at = outer.index(":") + 1 if ":" in outer else len(tokens) - 1
        kind = "function" if outer[at + 1] == "(" else "declaration"
    if kind == "output":
        return ModelItem(kind, "", [], [], tokens[1:], tokens[0].start, end, end)
    equals = outer.index("=", at) if "=" in outer[at:] else len(tokens)
    return ModelItem(
        kind,
        outer[at].strip("'\""),
        tokens[: max(0, at - 1)],
        tokens[at + 1 : equals],
        tokens[equals + 1 :],
        tokens[0].start,
        tokens[equals].start if equals < len(tokens) else end,
        end,
    )


def split(tokens: Sequence[Lexeme], *separators: str) -> list[list[Lexeme]]:
    """The runs of tokens between the separators that stand outside all further brackets."""
    runs = groupby(tokens, lambda token: token.text in separators and token.depth == tokens[0].depth)
    return [list(run) for is_separator, run in runs if not is_separator]


def bracketed(tokens: Sequence[Lexeme], at: int) -> list[Lexeme]:
    """What stands within the bracket that opens at this place."""
    end = at + 1
    while end < len(tokens) and tokens[end].depth > tokens[at].depth:
        end += 1
    return list(tokens[at + 1 : end])


def calls(tokens: Sequence[Lexeme]) -> Iterator[tuple[str, int]]:
    """The name and the number of arguments of each call. One with generators, as in `sum (i in S) (x[i])`, has one."""
    for at, (token, following) in enumerate(pairwise(tokens), 1):
        if following.text == "(" and (token.text.isidentifier() or token.text.startswith("'")):
            inside = bracketed(tokens, at)
            after = at + len(inside) + 2
            has_generators = after < len(tokens) and tokens[after].text == "("
            yield token.text.strip("'"), 1 if has_generators else len(split(inside, ","))


def called_names(tokens: Sequence[Lexeme]) -> set[str]:
    return {token.text.strip("'") for token, following in pairwise(tokens) if following.text == "("}


def spelt(tokens: Sequence[Lexeme]) -> str:
    """The text of the tokens, with one space wherever there was a gap."""
    ends = [tokens[0].start, *(token.start + len(token.text) for token in tokens)]
    return "".join(f" {token.text}" if token.start > end else token.text for token, end in zip(tokens, ends))


def words(tokens: Iterable[Lexeme]) -> set[str]:
    """The names among the tokens, and within the strings among them."""
    texts = [token.text for token in tokens]
    return {*re.findall(r"\w+", " ".join(texts)), *(text.strip("'") for text in texts if text.startswith("'"))}


def without_pasted_marks(text: str) -> str:
    """Web pages leave other spaces, and terminals their colour codes. Strings keep theirs."""
    if not re.search(_PASTED, text):
        return text
    kept = r"""("(?:[^"\\\n]|\\.)*"|'[^'\n]*'|%[^\n]*)"""
    return re.sub(f"{kept}|{_PASTED}", lambda found: found[1] or (" " if len(found[0]) == 1 else ""), text)


def blanked(text: str, spans: list[tuple[int, int]]) -> str:
    """Everything else keeps its line and column, for the sake of error messages."""
    pieces, done = [], 0
    for start, end in sorted(spans):
        pieces += [text[done:start], re.sub(r"[^\n]", " ", text[start:end])]
        done = end
    return "".join([*pieces, text[done:]])


def quoted(name: str) -> str:
    return name if re.fullmatch(r"_?[A-Za-z][A-Za-z0-9_]*", name) and not _RESERVED.fullmatch(name) else f"'{name}'"
