"""Declares the annotations that FlatZinc uses, as it holds no declarations for the model's or the solver's own."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

_TOKEN = re.compile(r'"(?:\\.|[^"\\])*"|\{[^}]*\}|::|[\[\](),]|[^\s\[\](),:;]+')
# These only steer the search, so that it finds the same solutions in another order.
_STEERING = re.compile(r"search|warm_start|restart|relax_and_reconstruct")


class AnnotationCall(NamedTuple):
    """An annotation as it is called."""

    name: str
    # Of its arguments, in MiniZinc's words.
    types: tuple[str, ...]
    # Whether it says something of variables that symmetry breaking may not keep, as assumptions and further goals do.
    may_constrain: bool

    def declaration(self) -> str:
        parameters = ", ".join(f"{type_}: a{number}" for number, type_ in enumerate(self.types))
        return f"annotation {self.name}({parameters});" if parameters else f"annotation {self.name};"


def uses_in(annotations: str, types: Mapping[str, str]) -> set[AnnotationCall]:
    """Those in a text such as `:: a :: b(x, [c])`, nested ones too. `types` has the type of each variable and array."""
    uses: set[AnnotationCall] = set()
    tokens = _TOKEN.findall(annotations)[::-1]

    def until(closing: str) -> Iterator[tuple[str, bool]]:
        while tokens[-1] != closing:
            if tokens[-1] == ",":
                tokens.pop()
            else:
                yield expression()
        tokens.pop()

    def expression() -> tuple[str, bool]:
        """Its type, and whether it has variables that no steering annotation encloses."""
        word = tokens.pop()
        if word == "[":
            entries = set(until("]"))
            entry = max((type_ for type_, _ in entries), key=len, default="var int")
            return f"array [int] of {entry}", any(has_variables for _, has_variables in entries)
        is_call = bool(tokens) and tokens[-1] == "("
        if not is_call and (type_ := types.get(word) or _type_of_literal(word)):
            return type_, "var " in type_
        arguments = []
        if is_call:
            tokens.pop()
            arguments = list(until(")"))
        may_constrain = any(has_variables for _, has_variables in arguments) and not _STEERING.search(word)
        uses.add(AnnotationCall(word, tuple(type_ for type_, _ in arguments), may_constrain))
        return "ann", may_constrain

    while tokens:
        if tokens.pop() == "::":
            expression()
    return uses


def _type_of_literal(word: str) -> str:
    """Nothing for a name."""
    if word.startswith('"'):
        return "string"
    if word in ("true", "false"):
        return "bool"
    if not re.match(r"[-+{0-9]|infinity\b", word):
        return ""
    number = "float" if re.search(r"[0-9](\.[0-9]|[eE])", word) else "int"
    return f"set of {number}" if word.startswith("{") or ".." in word else number
