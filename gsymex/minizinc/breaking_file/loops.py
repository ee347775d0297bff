"""Rolls pieces of MiniZinc that differ only in a running index back into loops."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias


class IndexSet(NamedTuple):
    """The range of an axis, or the values of an enum."""

    lo: int
    hi: int
    # As the model spells it, if it does.
    text: str = ""
    # The enum that an index must belong to, and the names of that enum's values.
    enum: str = ""
    labels: tuple[str, ...] = ()


class IndexExpression(NamedTuple):
    """A constant, plus or minus the variables of loops. Each of those has its name, its sign and its enum."""

    constant: int
    within: IndexSet | None = None
    loops: tuple[tuple[str, int, str], ...] = ()

    def __str__(self) -> str:
        enum = self.within.enum if self.within else ""
        if not self.loops:
            label = self.within.labels[self.constant - 1] if self.within and enum else str(self.constant)
            return label if not enum or re.fullmatch(r"\w+|'[^']*'", label) else f"to_enum({enum}, {self.constant})"
        if not self.constant and len(self.loops) == 1 and self.loops[0][1:] == (1, enum):
            return self.loops[0][0]
        if enum and self.constant == 1 and len(self.loops) == 1 and self.loops[0][1:] == (1, enum):
            return f"enum_next({enum}, {self.loops[0][0]})"
        parts = [(sign, name) for name, sign, _ in self.loops] + [(self.constant, str(abs(self.constant)))]
        text = " ".join(f"{'+-'[sign < 0]} {name}" for sign, name in sorted(parts, key=lambda p: p[0] < 0) if sign)
        text = text.removeprefix("+ ")
        return f"to_enum({enum}, {text})" if enum else text if self.within or text.isidentifier() else f"({text})"


Text: TypeAlias = tuple[str | IndexExpression, ...]


class Comprehension(NamedTuple):
    """A text under the generators that repeat it."""

    body: Text
    # The outermost first. With none, the body stands once.
    generators: tuple[str, ...] = ()


def spelt(text: Text) -> str:
    return "".join(map(str, text))


def rolled(texts: Sequence[Text], names: Sequence[str]) -> list[Comprehension]:
    """Loops that give just these texts, in this order. The innermost ones take the first name."""
    loops = [Comprehension(text) for text in texts]
    for name in names:
        shorter, start = [], 0
        while start < len(loops):
            steps = _steps(loops, start)
            end = start + 1
            while steps and _steps(loops, end - 1) == steps:
                end += 1
            shorter.append(_loop(loops[start], steps, end - start, name) if steps else loops[start])
            start = end
        if len(shorter) == len(loops):
            break
        loops = shorter
    return loops


def _steps(loops: Sequence[Comprehension], at: int) -> list[int] | None:
    """By how much each piece grows from this loop to the next, if nothing else differs."""
    if at + 1 == len(loops):
        return None
    first, second = loops[at], loops[at + 1]
    if first.generators != second.generators or len(first.body) != len(second.body):
        return None
    steps = []
    for piece, following in zip(first.body, second.body):
        if isinstance(piece, IndexExpression) and isinstance(following, IndexExpression) and piece[1:] == following[1:]:
            steps.append(following.constant - piece.constant)
        elif piece == following:
            steps.append(0)
        else:
            return None
    return steps if max(map(abs, steps)) == 1 else None


def _loop(first: Comprehension, steps: Sequence[int], count: int, name: str) -> Comprehension:
    rising = [piece for piece, step in zip(first.body, steps) if step == 1 and isinstance(piece, IndexExpression)]
    lead = min(rising, key=lambda number: (number.within is None, number.constant), default=IndexExpression(1))
    lo, hi, within = lead.constant, lead.constant + count - 1, lead.within
    values, enum = f"{lo}..{hi}", ""
    if within and within.text and (lo, hi) == within[:2]:
        values, enum = within.text, within.enum
    elif within and within.text and (lo, hi + 1) == within[:2]:
        is_range = not within.enum and re.fullmatch(r"\w+ ?\.\. ?[A-Za-z]\w*", within.text)
        if is_range:
            values = f"{within.text} - 1"
        elif within.enum or within.text.isidentifier():
            values, enum = f"{within.text} where {name} < max({within.text})", within.enum
    body = [
        IndexExpression(piece.constant - step * lo, piece.within, (*piece.loops, (name, step, enum)))
        if step and isinstance(piece, IndexExpression)
        else piece
        for piece, step in zip(first.body, steps)
    ]
    return Comprehension(tuple(body), (f"{name} in {values}", *first.generators))
