# cython: language_level=3, annotation_typing=False, auto_pickle=False
# mypy: disable-error-code="import-untyped, untyped-decorator, no-any-return"
"""Splits .gs text into words, as the terminals of grammar/gs.lark do."""

from __future__ import annotations

import re

import cython

TYPE = re.compile(r"bool|int[0-9]*")
NAME = re.compile(r"[^\W\d]\w*")
KEYWORDS = {"param", "set", "where", "in", "forall", "exists", "sum", "minimize", "maximize", "true", "false"}

_PAIRS = frozenset(["->", "==", "!=", "<=", ">=", "||", "&&", "..", "**", "++"])


@cython.locals(text=str, words=list, starts=list, first=cython.Py_UCS4, second=cython.Py_UCS4)
@cython.locals(at=cython.Py_ssize_t, end=cython.Py_ssize_t, size=cython.Py_ssize_t)
def split(text: str) -> tuple[list[str], list[int]]:
    """The words, of which the last is empty, and where each starts. A stray character is a word of no use."""
    words, starts = [], []
    at, size = 0, len(text)
    while at < size:
        first, end = text[at], at + 1
        second = text[end] if end < size else " "
        if first.isspace():
            at = end
            continue
        if first == "/" and second == "/":
            end = text.find("\n", at)
            at = size if end < 0 else end
            continue
        if first == "/" and second == "*":
            end = text.find("*/", at + 2)
            if end >= 0:
                at = end + 2
                continue
            end = size
        elif "0" <= first <= "9":
            while end < size and "0" <= text[end] <= "9":
                end += 1
        elif first == "_" or (first.isalnum() and not first.isdecimal()):
            while end < size and (text[end] == "_" or text[end].isalnum()):
                end += 1
        elif first == "<" and text.startswith("<->", at):
            end = at + 3
        elif second in ">=|&.*+" and text[at : at + 2] in _PAIRS:
            end = at + 2
        words.append(text[at:end])
        starts.append(at)
        at = end
    words.append("")
    starts.append(size)
    return words, starts


def is_name(word: str) -> bool:
    return bool(NAME.fullmatch(word)) and not TYPE.fullmatch(word) and word not in KEYWORDS
