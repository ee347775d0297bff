"""Writes the steps of a proof as DSR, which is DRAT with a witness on some lines."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import assert_never

from gsymex.model.clauses import Clauses
from gsymex.proofs.steps import Deleted, Implied, Simplified, Step, Witnessed, line

_PIECE = 10_000


def dsr_lines(steps: Iterable[Step]) -> Iterator[str]:
    for step in steps:
        if isinstance(step, Witnessed):
            yield _witnessed(step)
        elif isinstance(step, Implied):
            yield line(step.clause)
        elif isinstance(step, Deleted):
            yield f"d {line(step.clause)}"
        elif isinstance(step, Simplified):
            yield from _simplified(step)
        else:
            assert_never(step)


def _witnessed(step: Witnessed) -> str:
    """The clause; its first literal again, and the literals made true; that literal once more, and the pairs."""
    pivot, pairs = step.clause[0], step.substitution()
    pairs.pop(abs(pivot), None)
    # The pivot was false, so what takes its place becomes a constant. The pivot then stands only where it divides.
    images = list(pairs.values())
    made_true = [-sign * list(pairs)[images.index(sign * pivot)] for sign in (1, -1) if sign * pivot in images]
    for literal in made_true:
        del pairs[abs(literal)]
    if not pairs:
        return line([*step.clause, pivot, *made_true] if made_true else step.clause)
    numbers = array("i", [*step.clause, pivot, *made_true, pivot, *chain.from_iterable(pairs.items())])
    return Clauses(numbers, array("i", [0, len(numbers)]), 0).text(0, 1)


def _simplified(step: Simplified) -> Iterator[str]:
    added, removed = step.clauses.changes(step.values)
    yield "".join([f"{unit} 0\n" for unit in step.units])
    yield from (added.text(start, start + _PIECE) for start in range(0, len(added), _PIECE))
    for start in range(0, len(removed), _PIECE):
        yield "d " + removed.text(start, start + _PIECE)[:-1].replace("\n", "\nd ") + "\n"
